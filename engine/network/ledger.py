"""The energy ledger: the kernel's totals, booked by component and by name."""

from collections import namedtuple
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from .kernel.state.equipment import LinkRecord, Port, StoreRecord, UnitRecord
from .kernel.state.records import Bus, Control, dtype_of
from .network import Network
from .primitives import Link, Merit, Need, Primitive, Sink, Source, Store, Unit
from .records import START_REASONS, STOP_REASONS, Designs, Records

INFLOWS = ("supplied", "from_bus", "released", "excess")
OUTFLOWS = ("to_bus", "served", "exported", "curtailed", "dumped", "loss", "stored")

Figures = dict[str, float]

STATES = (
    *("peak_kw", "peak_served_kw", "start_kwh", "end_kwh"),
    *("age_hours", "replacements", "calendar_fade_fraction", "cycle_fade_fraction"),
)
"""The figures that tell of a moment. All others add up from step to step."""

_BOOKED = {
    "controls": (Control, "target_load has_reserve is_search_cut_short reserve_short_kwh reserve_short_hours"),
    "buses": (Bus, "error_kwh dark_hours unformed_hours"),
    "ports": (Port, "energy_kwh short_kwh short_hours peak_kw priced_kwh billed_kw"),
    "stores": (
        StoreRecord,
        "is_battery level_kwh charged_kwh discharged_kwh loss_kwh used_kwh unmet_kwh unmet_hours usable_kwh_h"
        " calendar_exponent cycle_exponent calendar_wear cycle_wear age_h replacements",
    ),
    "units": (UnitRecord, "energy_kwh dumped_kwh fuel_kg hours starts stops"),
    "links": (
        LinkRecord,
        "forward_in_kwh forward_out_kwh reverse_in_kwh reverse_out_kwh excess_kwh dumped_kwh no_load_kwh"
        " auxiliary_kwh auxiliary_unserved_kwh hours starts peak_kw",
    ),
}
"""Reading a whole record takes several times as long as reading these fields of it."""


class Entry(NamedTuple):
    """For each component, `INFLOWS` add up to `OUTFLOWS`; for each bus, `to_bus` to `from_bus`.

    `unserved` stands outside both balances.
    """

    component: str
    item: str
    energy_kwh: float
    bus: str = ""


class Booking(NamedTuple):
    """One primitive with its record in the kernel."""

    owner: str
    part: Primitive
    record: Any
    figures: Figures


class Books(NamedTuple):
    bookings: list[Booking]
    figures: dict[str, Figures]
    """Totals by component."""
    control: Any
    balance_error_kwh: float
    """The imbalance of every bus at every step, without regard to sign, added up."""
    dark_hours: dict[str, float]
    """For each AC bus that had load while nothing could form its grid."""
    unformed_hours: dict[str, float]
    """For each AC bus whose load was served while nothing that forms its grid was running."""

    def entries(self) -> list[Entry]:
        energies: dict[tuple[str, str, str], float] = {}
        for booking in self.bookings:
            for item, energy_kwh, bus in _items(booking):
                if energy_kwh > 0.0:
                    energies[booking.owner, item, bus] = energies.get((booking.owner, item, bus), 0.0) + energy_kwh
        return [Entry(owner, item, energy_kwh, bus) for (owner, item, bus), energy_kwh in energies.items()]


class Totals:
    """What the books need of the kernel's records, read for all the designs at once."""

    def __init__(self, designs: Designs, start_levels_kwh: Sequence[Sequence[float]]) -> None:
        self._tables = [_read(getattr(designs, table), table) for table in _BOOKED]
        self._start_levels_kwh = start_levels_kwh

    def books(self, network: Network, design: int = 0) -> Books:
        """`network` is that design's own."""
        rows = [map(make, table[design]) for make, table in self._tables]
        return _close(network, iter(self._start_levels_kwh[design]), *rows)


def close_books(
    network: Network, designs: Designs, start_levels_kwh: Sequence[Sequence[float]], design: int = 0
) -> Books:
    return Totals(designs, start_levels_kwh).books(network, design)


def _close(network: Network, start_levels: Iterator[float], *rows: Iterator[Any]) -> Books:
    (control,), buses, ports, stores, units, links = rows
    bookings: list[Booking] = []
    totals: dict[str, Figures] = {}
    for owner, part in network.parts:
        if isinstance(part, Source):
            figures = _source(part, record := next(ports))
        elif isinstance(part, Sink):
            figures = _sink(part, record := next(ports))
        elif isinstance(part, Store):
            figures = _store(part, record := next(stores), next(start_levels))
        elif isinstance(part, Unit):
            figures = _unit(record := next(units), next(ports) if part.heat_bus else None)
        else:
            figures = _link(part, record := next(links), next(ports) if part.heat_bus else None)
        bookings.append(Booking(owner, part, record, figures))
        totals[owner] = _added(totals[owner], figures) if owner in totals else figures
    error_kwh, dark_hours, unformed_hours = 0.0, {}, {}
    for name, bus in zip(network.carriers, buses, strict=True):
        error_kwh += bus.error_kwh
        if bus.dark_hours:
            dark_hours[name] = bus.dark_hours
        if bus.unformed_hours:
            unformed_hours[name] = bus.unformed_hours
    return Books(bookings, totals, control, error_kwh, dark_hours, unformed_hours)


@cache
def _booked(table: str) -> tuple[np.dtype[np.void], Callable[[tuple[Any, ...]], Any]]:
    """A view of the table's records with only the fields that the books need, and the maker of such a row."""
    record, names = _BOOKED[table][0], _BOOKED[table][1].split()
    return dtype_of(record)[names], partial(tuple.__new__, _row_type(names))


def _row_type(names: list[str]) -> Any:
    return namedtuple("Row", names)


def _read(records: Records, table: str) -> tuple[Callable[[tuple[Any, ...]], Any], Sequence[Sequence[Any]]]:
    fields, make = _booked(table)
    return make, records.view(fields).reshape(len(records), -1).tolist() if records.size else [[]] * len(records)


def _added(one: Figures, other: Figures) -> Figures:
    """Of a component's two loads, the one that is shed first is short whenever the other is."""
    return one | {
        key: max(one.get(key, 0.0), value) if key == "unserved_hours" else one.get(key, 0.0) + value
        for key, value in other.items()
    }


def _source(source: Source, port: Any) -> Figures:
    curtailed = port.short_kwh if source.merit == Merit.FREE else 0.0
    output = port.energy_kwh
    figures = {
        "energy_kwh": output + curtailed,
        "curtailed_kwh": curtailed,
        "output_kwh": output,
        "peak_kw": port.peak_kw,
    }
    if source.tariff is not None:
        figures["energy_cost"] = port.priced_kwh * source.tariff.per_kwh
        if source.tariff.per_kw:
            figures["demand_cost"] = port.billed_kw * source.tariff.per_kw
    return figures


def _sink(sink: Sink, port: Any) -> Figures:
    if sink.need == Need.EXPORT:
        price = sink.tariff.per_kwh if sink.tariff else 0.0
        return {"export_kwh": port.energy_kwh, "export_revenue": port.priced_kwh * price}
    return {
        "load_kwh": port.energy_kwh + port.short_kwh,
        "served_kwh": port.energy_kwh,
        "unserved_kwh": port.short_kwh,
        "unserved_hours": port.short_hours,
        "peak_served_kw": port.peak_kw,
    }


def _store(store: Store, record: Any, start_kwh: float) -> Figures:
    moved_kwh = record.charged_kwh + record.discharged_kwh + record.used_kwh
    figures = {
        "charged_kwh": record.charged_kwh,
        "discharged_kwh": record.discharged_kwh,
        "loss_kwh": max(record.loss_kwh, 0.0),
        "start_kwh": start_kwh,
        "end_kwh": record.level_kwh,
        "change_kwh": record.level_kwh - start_kwh,
        "cycles": moved_kwh / (2 * store.capacity_kwh) if store.capacity_kwh else 0.0,
    }
    if store.use_kw is not None:
        figures["load_kwh"] = record.used_kwh + record.unmet_kwh
        figures.update(served_kwh=record.used_kwh, unserved_kwh=record.unmet_kwh, unserved_hours=record.unmet_hours)
    if store.ageing is not None:
        figures["calendar_fade_fraction"] = record.calendar_wear**record.calendar_exponent
        figures["cycle_fade_fraction"] = max(record.cycle_wear, 0.0) ** record.cycle_exponent
        figures.update(replacements=float(record.replacements), age_hours=record.age_h)
    return figures


def _unit(record: Any, heat: Any) -> Figures:
    starts = record.starts.tolist()
    figures = {
        "energy_kwh": record.energy_kwh,
        "curtailed_kwh": 0.0,
        "output_kwh": record.energy_kwh - record.dumped_kwh,
        "dumped_kwh": record.dumped_kwh,
        "running_hours": record.hours,
        "starts": sum(starts),
        "fuel_kg": record.fuel_kg,
    }
    for code, (name, _) in START_REASONS.items():
        if starts[code]:
            figures[f"starts_for_{name}"] = starts[code]
    for code, stops in enumerate(record.stops.tolist()):
        if stops:
            figures[f"stops_for_{STOP_REASONS[code][0]}"] = stops
    if heat is not None:
        figures["heat_kwh"] = heat.energy_kwh
    return figures


def _link(link: Link, record: Any, heat: Any) -> Figures:
    taken = record.forward_in_kwh + record.reverse_in_kwh + record.no_load_kwh
    given = record.forward_out_kwh + record.reverse_out_kwh
    figures = {
        "input_kwh": taken,
        "output_kwh": given,
        "loss_kwh": max(taken + record.excess_kwh - given - (heat.energy_kwh if heat else 0.0), 0.0),
        "peak_kw": record.peak_kw,
        "running_hours": record.hours,
        "starts": record.starts,
    }
    if link.two_way:
        figures["reverse_kwh"] = record.reverse_out_kwh
    if link.pumps_heat:
        figures["ambient_heat_kwh"] = record.excess_kwh
    elif record.excess_kwh:
        figures["excess_kwh"] = record.excess_kwh
    if record.dumped_kwh:
        figures["dumped_kwh"] = record.dumped_kwh
    if link.auxiliary_kw:
        figures.update(auxiliary_kwh=record.auxiliary_kwh, auxiliary_unserved_kwh=record.auxiliary_unserved_kwh)
    if heat is not None:
        figures["heat_kwh"] = heat.energy_kwh
    return figures


def _items(booking: Booking) -> Iterator[tuple[str, float, str]]:
    _, part, record, figures = booking
    for item in ("curtailed", "dumped", "loss", "excess", "served", "unserved"):
        yield item, figures.get(f"{item}_kwh", 0.0), ""
    if isinstance(part, Source | Unit):
        yield "supplied", figures["energy_kwh"] + figures.get("heat_kwh", 0.0), ""
        yield "to_bus", figures["output_kwh"], part.bus
    elif isinstance(part, Sink):
        yield "from_bus", record.energy_kwh, part.bus
        yield "exported", figures.get("export_kwh", 0.0), ""
    elif isinstance(part, Store):
        yield "from_bus", record.charged_kwh, part.bus
        yield "to_bus", record.discharged_kwh, part.bus
        yield "stored", figures["change_kwh"], ""
        yield "released", -figures["change_kwh"], ""
    else:
        yield "supplied", figures.get("ambient_heat_kwh", 0.0), ""
        yield "from_bus", record.forward_in_kwh + record.no_load_kwh, part.from_bus
        yield "to_bus", record.forward_out_kwh - record.dumped_kwh, part.to_bus
        yield "from_bus", record.reverse_in_kwh, part.to_bus
        yield "to_bus", record.reverse_out_kwh, part.from_bus
        yield "from_bus", record.auxiliary_kwh, part.auxiliary_bus
        yield "served", record.auxiliary_kwh, ""
        yield "unserved", record.auxiliary_unserved_kwh, ""
    if isinstance(part, Unit | Link):
        yield "to_bus", figures.get("heat_kwh", 0.0), part.heat_bus
