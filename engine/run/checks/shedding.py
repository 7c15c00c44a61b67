"""Load that was shed because of a setting, as is found by running the plant again with another.

Within a step the load comes first, but the stores may be emptied before a peak that needs them: by heaters, by fuel
cells, or by a load that a stopped set could have shared.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from threading import Event
from typing import Any, NamedTuple

from ...core.arrays import Floats
from ...core.figures import formatted
from ...core.problems import Problem, warning
from ...network.dispatch import Dispatch
from ...network.ledger import Books
from ...network.network import Network
from ...network.primitives import ELECTRIC, HEAT, HYDROGEN, POWER, Heating, Link, Merit, Primitive, Source, Store, Unit
from ...network.traces import Traces
from ..summary import energy_summary

_ROUNDING_KWH = 1e-3
_NEARLY_EMPTY = 0.05
"""Of a battery's capacity, above what it keeps."""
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
        left_kwh = _shed_in_a_run(remedy.network, cancel)
        if left_kwh < shed_kwh - _ROUNDING_KWH:
            yield from _warnings(remedy, left_kwh, shed_kwh)


def shedding_from_spent_batteries(
    network: Network, books: Books, traces: Traces, cancel: Event | None
) -> Iterator[Problem]:
    """The rules do not look ahead, so batteries may carry a load alone that later needs them and the sets together."""
    shed_kwh = least_kwh = _shed_kwh(network, books)
    if shed_kwh <= _ROUNDING_KWH or not _spent_beside_spare_sets(network, books, traces):
        return
    best = None
    for remedy in _with_sets_online(network):
        if (left_kwh := _shed_in_a_run(remedy.network, cancel)) < least_kwh - _ROUNDING_KWH:
            best, least_kwh = remedy, left_kwh
        if least_kwh <= _ROUNDING_KWH:
            break
    if best is not None:
        yield from _warnings(best, least_kwh, shed_kwh)


def _warnings(remedy: _Remedy, left_kwh: float, shed_kwh: float) -> Iterator[Problem]:
    outcome = f"{formatted(left_kwh)} kWh of electrical load would go unserved, not {formatted(shed_kwh)} kWh."
    for component in dict.fromkeys(remedy.components):
        yield warning(remedy.check, remedy.field, f"{remedy.advice}, {outcome}", component)


def _shed_in_a_run(network: Network, cancel: Event | None) -> float:
    dispatch = Dispatch(network, cancel)
    dispatch.run_for_totals()
    return _shed_kwh(network, dispatch.totals.books(network))


def _spent_beside_spare_sets(network: Network, books: Books, traces: Traces) -> bool:
    """Whether a battery ran down, and was ever short of full while a set could have given more."""
    room_kw: dict[str, Floats | float] = {}
    for owner, part in network.parts:
        if isinstance(part, Unit) and part.rated_kw:
            there = 1.0 if part.availability is None else part.availability
            room_kw[owner] = room_kw.get(owner, 0.0) + part.rated_kw * there
    for owner, part, record, figures in books.bookings if room_kw else ():
        if isinstance(part, Store) and record.is_battery and figures["discharged_kwh"]:
            level_kwh = traces[f"{owner}.level_kwh"]
            if level_kwh.min() <= max(part.floor_kwh, part.kept_kwh) + _NEARLY_EMPTY * part.capacity_kwh:
                has_room = level_kwh < part.ceiling_kwh
                if any((has_room & (traces[f"{id_}.output_kw"] < kw)).any() for id_, kw in room_kw.items()):
                    return True
    return False


def _with_sets_online(network: Network) -> Iterator[_Remedy]:
    """The smaller change first. Under load following a running set still leaves the load to the batteries."""
    sets = [(owner, part) for owner, part in network.parts if isinstance(part, Unit) and part.rated_kw]
    optional = list(dict.fromkeys(owner for owner, part in sets if not part.always_on))
    parts = [
        (owner, replace(part, always_on=part.rated_kw > 0) if isinstance(part, Unit) else part)
        for owner, part in network.parts
    ]
    online, management, check = replace(network, parts=parts), network.management, "batteries-spent-early"
    shaving = replace(online, management=replace(management, target_load=1.0, stays_for_load=True, charge_to_soc=0.0))
    peak_shaving = "power_management.strategy at “Peak shaving” and power_management.target_load at 100 %"
    if optional:
        advice = "is off, so the batteries are spent while sets stand by, and later fall short. With "
        advice += f"{' and '.join(f'{owner}.always_on' for owner in optional)} set"
        if management.target_load:
            yield _Remedy(online, check, optional[:1], "always_on", advice)
        if management.target_load < 1:
            yield _Remedy(shaving, check, optional[:1], "always_on", f"{advice}, {peak_shaving}")
    elif management.target_load < 1:
        advice = f"spends the batteries while the sets have power to spare. With {peak_shaving}"
        yield _Remedy(shaving, check, _SECTION, "strategy", advice)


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
