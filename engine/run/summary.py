"""The energy figures for the whole project."""

from collections.abc import Mapping

from ..network.ledger import Books
from ..network.network import Network
from ..network.primitives import HEAT, HYDROGEN, POWER, Link, Need, Sink, Source, Store, Unit

Summary = dict[str, float | None]

_LOAD = ("load_kwh", "served_kwh", "unserved_kwh")
_WASTE = ("curtailed_kwh", "dumped_kwh", "loss_kwh")
_ALWAYS = dict.fromkeys((*_LOAD, *_WASTE, "fuel_kg", "fuel_l", "genset_hours", "genset_starts", "co2_kg"), 0.0)


def energy_summary(network: Network, books: Books, contributions: Mapping[str, float]) -> Summary:
    """Load is electrical and shaft load, auxiliaries included. `contributions` are the components' own, added up."""
    totals = {**_ALWAYS, **contributions}

    def add(key: str, value: float) -> None:
        totals[key] = totals.get(key, 0.0) + value

    critical_kwh = stored_kwh_h = 0.0
    for _, part, record, figures in books.bookings:
        for key in _WASTE:
            totals[key] += figures.get(key, 0.0)
        if isinstance(part, Link):
            if part.auxiliary_kw:
                add("load_kwh", record.auxiliary_kwh + record.auxiliary_unserved_kwh)
                add("served_kwh", record.auxiliary_kwh)
                add("unserved_kwh", record.auxiliary_unserved_kwh)
                add("auxiliary_kwh", record.auxiliary_kwh)
        elif "load_kwh" in figures and network.carriers[part.bus] in POWER:
            for key in _LOAD:
                totals[key] += figures[key]
            if isinstance(part, Sink) and part.auxiliary:
                add("auxiliary_kwh", figures["served_kwh"])
            elif isinstance(part, Sink) and part.need == Need.CRITICAL:
                add("critical_unserved_kwh", figures["unserved_kwh"])
                critical_kwh += figures["load_kwh"]
        if isinstance(part, Store):
            add("store_change_kwh", figures["change_kwh"])
            stored_kwh_h += record.usable_kwh_h * part.discharge_efficiency if record.is_battery else 0.0

    load = totals["load_kwh"]
    totals["unserved_fraction"] = totals["unserved_kwh"] / load if load else 0.0
    fossil_kwh, converted_kwh = _fossil_and_converted_kwh(network, books, totals)
    totals["renewable_fraction"] = _share_left(fossil_kwh, totals["served_kwh"])
    if converted_kwh is not None:
        totals["renewable_fraction_of_use"] = _share_left(fossil_kwh, totals["served_kwh"] + converted_kwh)
    totals["reserve_hours"] = stored_kwh_h / (critical_kwh or load) if load else 0.0
    if books.control.has_reserve:
        totals["reserve_short_hours"] = books.control.reserve_short_hours
    for key, hours in (("dark_hours", books.dark_hours), ("unformed_hours", books.unformed_hours)):
        if hours:
            totals[key] = max(hours.values())
    totals["balance_error_kwh"] = books.balance_error_kwh
    return totals  # type: ignore[return-value]


def _share_left(fossil_kwh: float, used_kwh: float) -> float:
    return min(max(1 - fossil_kwh / used_kwh, 0.0), 1.0) if used_kwh else 0.0


def _fossil_and_converted_kwh(
    network: Network, books: Books, totals: Mapping[str, float]
) -> tuple[float, float | None]:
    """Fossil power; and the power that is turned into heat or hydrogen for a demand, if the plant can do that.

    Fossil power is that of the grid, and of engines and fuel cells in the proportion that their fuel was fossil. The
    hydrogen that fuel cells burn is storage, and no demand.
    """
    carriers, converted = network.carriers, list[float]()
    fossil = -totals.get("renewable_fuel_output_kwh", 0.0)
    fossil_hydrogen = all_hydrogen = from_hydrogen = to_hydrogen = burnt = delivered = 0.0
    for _, part, _, figures in books.bookings:
        if isinstance(part, Unit):
            fossil += figures["energy_kwh"] if carriers[part.bus] in POWER else 0.0
        elif isinstance(part, Link):
            taken, given = carriers[part.from_bus], carriers[part.to_bus]
            if taken in POWER and given == HEAT:
                converted.append(figures["input_kwh"])
            elif given == HYDROGEN and taken != HYDROGEN:
                to_hydrogen += figures["input_kwh"]
                all_hydrogen += figures["output_kwh"]
            elif taken == HYDROGEN and given != HYDROGEN:
                burnt += figures["input_kwh"]
                from_hydrogen += figures["output_kwh"]
        elif isinstance(part, Source):
            if carriers[part.bus] in POWER:
                fossil += figures["output_kwh"] * (1 - part.renewable_share)
            elif carriers[part.bus] == HYDROGEN:
                fossil_hydrogen += figures["output_kwh"] * (1 - part.renewable_share)
                all_hydrogen += figures["output_kwh"]
        elif carriers[part.bus] == HYDROGEN:
            delivered += figures.get("served_kwh", 0.0)
    if all_hydrogen:
        fossil += from_hydrogen * fossil_hydrogen / all_hydrogen
    if delivered:
        converted.append(to_hydrogen * delivered / (delivered + burnt))
    return fossil, sum(converted) if converted else None
