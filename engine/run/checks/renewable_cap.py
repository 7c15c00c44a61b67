"""Whether a run kept the cap on the renewable share."""

from collections.abc import Iterator

from ...core.figures import formatted
from ...core.problems import Problem, warning
from ...network.network import Network
from ...network.traces import Traces
from ...planning.firm_power import firm_given_kw, firm_needed_kw

_ROUNDING_KW = 1e-3


def renewable_cap_problems(network: Network, traces: Traces) -> Iterator[Problem]:
    """A surplus that is sent against another flow can take over some of that flow's load."""
    if network.management.renewable_cap >= 1:
        return
    beyond_kw = firm_needed_kw(network, traces) - firm_given_kw(network, traces)
    if (is_beyond := beyond_kw > _ROUNDING_KW).any():
        hours, kwh = (float(values.sum()) * network.axis.step_h for values in (is_beyond, beyond_kw[is_beyond]))
        message = (
            f"is passed for {formatted(hours)} h, in which renewable power carries {formatted(kwh)} kWh more than it"
            " allows, since a surplus on its way through the links displaces other power. Fuel and bought power may"
            " be understated by that much."
        )
        problem = warning("renewable-cap-passed", "max_renewable_share", message, "power_management")
        yield problem._replace(step=int(is_beyond.argmax()))
