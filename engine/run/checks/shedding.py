"""Load that was shed because of a setting, as is found by running the plant again with another.

Within a step the load comes first, but heaters and fuel cells may empty the stores before a peak that needs them.
"""

from collections.abc import Iterator
from dataclasses import replace
from threading import Event

from ...core.figures import formatted
from ...core.problems import Problem, warning
from ...network.dispatch import Dispatch
from ...network.ledger import Books
from ...network.network import Network
from ...network.primitives import HEAT, HYDROGEN, POWER, Heating, Link, Primitive, Unit
from ..summary import energy_summary

_ROUNDING_KWH = 1e-3


def avoidable_shedding(network: Network, books: Books, cancel: Event | None) -> Iterator[Problem]:
    is_capped = network.management.renewable_cap < 1
    if not is_capped and {HEAT, HYDROGEN}.isdisjoint(network.carriers.values()):
        return
    if (shed_kwh := _shed_kwh(network, books)) < _ROUNDING_KWH:
        return

    def outcome(cautious: Network) -> str:
        dispatch = Dispatch(cautious, cancel)
        dispatch.run_for_totals()
        left_kwh = _shed_kwh(cautious, dispatch.totals.books(cautious))
        if left_kwh > shed_kwh - _ROUNDING_KWH:
            return ""
        return f"{formatted(left_kwh)} kWh of electrical load would go unserved, not {formatted(shed_kwh)} kWh."

    heaters = [one.owner for one in books.bookings if _is_heater(one.part, network) and one.figures["input_kwh"]]
    if heaters and (found := outcome(_with_heaters_on_surplus(network))):
        for heater in dict.fromkeys(heaters):
            message = f"lets it take power that the stores later lack. With the heaters on surplus only, {found}"
            yield warning("heat-from-batteries", "use", message, heater)
    if _burns_hydrogen_before_units(network, books):
        found = outcome(replace(network, management=replace(network.management, hydrogen_last=True)))
        if found:
            message = f"is off, so the stores are spent while sets stand by, and later fall short. With it on, {found}"
            yield warning("hydrogen-spent-early", "hydrogen_after_gensets", message, "power_management")
    if is_capped and (found := outcome(replace(network, management=replace(network.management, renewable_cap=1.0)))):
        message = f"holds back power that nothing else could give. Without the cap, {found}"
        yield warning("shed-by-the-renewable-cap", "max_renewable_share", message, "power_management")


def _shed_kwh(network: Network, books: Books) -> float:
    return energy_summary(network, books, {})["unserved_kwh"] or 0.0


def _is_heater(part: Primitive, network: Network) -> bool:
    if not isinstance(part, Link) or part.heating == Heating.SURPLUS_ONLY:
        return False
    return network.carriers[part.to_bus] == HEAT and network.carriers[part.from_bus] in POWER


def _with_heaters_on_surplus(network: Network) -> Network:
    parts = [
        (owner, replace(part, heating=Heating.SURPLUS_ONLY) if isinstance(part, Link) else part)
        for owner, part in network.parts
    ]
    return replace(network, parts=parts)


def _burns_hydrogen_before_units(network: Network, books: Books) -> bool:
    if network.management.hydrogen_last or not any(isinstance(part, Unit) for _, part in network.parts):
        return False
    return any(
        isinstance(part, Link) and network.carriers[part.from_bus] == HYDROGEN and figures["output_kwh"]
        for _, part, _, figures in books.bookings
    )
