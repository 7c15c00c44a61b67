"""Load that was shed because of a setting, as is found by running the plant again with another.

Within a step the load comes first, but heaters and fuel cells may empty the stores before a peak that needs them.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from threading import Event
from typing import Any, NamedTuple

from ...core.figures import formatted
from ...core.problems import Problem, warning
from ...network.dispatch import Dispatch
from ...network.ledger import Books
from ...network.network import Network
from ...network.primitives import ELECTRIC, HEAT, HYDROGEN, POWER, Heating, Link, Merit, Primitive, Source, Store, Unit
from ..summary import energy_summary

_ROUNDING_KWH = 1e-3
_SECTION = ("power_management",)


class _Remedy(NamedTuple):
    network: Network
    check: str
    components: Iterable[str]
    field: str
    advice: str


def avoidable_shedding(network: Network, books: Books, cancel: Event | None) -> Iterator[Problem]:
    if not any(one.figures.get("unserved_hours") for one in books.bookings):
        return
    shed_kwh = _shed_kwh(network, books)
    for remedy in _remedies(network, books) if shed_kwh > _ROUNDING_KWH else ():
        dispatch = Dispatch(remedy.network, cancel)
        dispatch.run_for_totals()
        left_kwh = _shed_kwh(remedy.network, dispatch.totals.books(remedy.network))
        if left_kwh < shed_kwh - _ROUNDING_KWH:
            outcome = f"{formatted(left_kwh)} kWh of electrical load would go unserved, not {formatted(shed_kwh)} kWh."
            for component in dict.fromkeys(remedy.components):
                yield warning(remedy.check, remedy.field, f"{remedy.advice}, {outcome}", component)


def _remedies(network: Network, books: Books) -> Iterator[_Remedy]:
    def managed(**settings: Any) -> Network:
        return replace(network, management=replace(network.management, **settings))

    def with_parts(is_changed: Callable[[Primitive], bool], **fields: Any) -> Network:
        parts = [(owner, replace(part, **fields) if is_changed(part) else part) for owner, part in network.parts]
        return replace(network, parts=parts)

    is_heater = partial(_is_heater, network=network)
    if heaters := [one.owner for one in books.bookings if is_heater(one.part) and one.figures["input_kwh"]]:
        advice = "lets it take power that the stores later lack. With the heaters on surplus only"
        yield _Remedy(
            with_parts(is_heater, heating=Heating.SURPLUS_ONLY), "heat-from-batteries", heaters, "use", advice
        )
    if _burns_hydrogen_before_units(network, books):
        advice = "is off, so the stores are spent while sets stand by, and later fall short. With it on"
        yield _Remedy(managed(hydrogen_last=True), "hydrogen-spent-early", _SECTION, "hydrogen_after_gensets", advice)
    if network.management.renewable_cap < 1:
        advice = "holds back power that nothing else could give. Without the cap"
        yield _Remedy(managed(renewable_cap=1.0), "shed-by-the-renewable-cap", _SECTION, "max_renewable_share", advice)
    grids = [owner for owner, part in network.parts if _is_grid_that_never_charges(part)]
    if grids and any(isinstance(one.part, Store) and one.record.is_battery for one in books.bookings):
        charging = with_parts(_is_grid_that_never_charges, merit=Merit.BEFORE_STORAGE, fills=ELECTRIC)
        advice = "charges no battery. With “First, and charges batteries”"
        yield _Remedy(charging, "batteries-never-charged", grids, "use", advice)


def _is_grid_that_never_charges(part: Primitive) -> bool:
    """What lies above a peak limit does not refill, and is meant to be the last resort."""
    return isinstance(part, Source) and part.is_grid and part.refills and not part.fills


def _shed_kwh(network: Network, books: Books) -> float:
    return energy_summary(network, books, {})["unserved_kwh"] or 0.0


def _is_heater(part: Primitive, network: Network) -> bool:
    if not isinstance(part, Link) or part.heating == Heating.SURPLUS_ONLY:
        return False
    return network.carriers[part.to_bus] == HEAT and network.carriers[part.from_bus] in POWER


def _burns_hydrogen_before_units(network: Network, books: Books) -> bool:
    if network.management.hydrogen_last or not any(isinstance(part, Unit) for _, part in network.parts):
        return False
    return any(
        isinstance(part, Link) and network.carriers[part.from_bus] == HYDROGEN and figures["output_kwh"]
        for _, part, _, figures in books.bookings
    )
