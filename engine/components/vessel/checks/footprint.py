"""The mass, volume and deck area of a plant."""

from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple

from ....core.declaration import Declared
from ....core.fields import Choice, Number, Text
from ....model.capabilities import Size
from ....model.component import Context
from ...common.ashore import is_ashore

_EQUIPMENT = {
    "genset": ("Genset", "kW"),
    "main_engine": ("Main engine", "kW"),
    "shaft_machine": ("Shaft generator or motor", "kW"),
    "gearbox": ("Gearbox", "kW"),
    "battery": ("Battery", "kWh"),
    "fuel_cell": ("Fuel cell", "kW"),
    "reformer": ("Reformer", "kg/h"),
    "electrolyser": ("Electrolyser", "kW"),
    "hydrogen_tank": ("Hydrogen tank", "kg"),
    "fuel_tank": ("Fuel tank", "m³"),
    "converter": ("Converter", "kW"),
    "transformer": ("Transformer", "kW"),
    "pv": ("PV array", "kW"),
}


class Footprint(Declared):
    """What equipment takes for each unit of its size, with its auxiliaries and access."""

    equipment: Annotated[
        str,
        Choice(
            "Equipment",
            "Its kind, and the unit of its size.",
            choices=tuple((kind, f"{label}, per {unit}") for kind, (label, unit) in _EQUIPMENT.items()),
        ),
    ] = "genset"
    only: Annotated[str, Text("Only", "The id of one component. Empty: all others of its kind.")] = ""
    mass_kg: Annotated[float, Number("Mass", "For each unit of size.", unit="kg", maximum=1e6)] = 0.0
    volume_m3: Annotated[float, Number("Volume", "For each unit of size.", unit="m³", maximum=1e6)] = 0.0
    deck_area_m2: Annotated[float, Number("Deck area", "For each unit of size.", unit="m²", maximum=1e6)] = 0.0


ASSUMED_FOOTPRINTS = tuple(
    Footprint(equipment=kind, mass_kg=mass_kg, volume_m3=volume_m3, deck_area_m2=area_m2)
    for kind, mass_kg, volume_m3, area_m2 in (
        ("genset", 12, 0.025, 0.01),
        ("main_engine", 9, 0.018, 0.007),
        ("shaft_machine", 4, 0.005, 0.003),
        ("gearbox", 2, 0.002, 0.001),
        ("battery", 10, 0.014, 0.006),
        ("fuel_cell", 6, 0.015, 0.007),
        ("reformer", 200, 0.6, 0.3),
        ("electrolyser", 15, 0.04, 0.02),
        ("hydrogen_tank", 20, 0.09, 0.035),
        ("fuel_tank", 900, 1, 0),
        ("converter", 1, 0.002, 0.001),
        ("transformer", 3, 0.004, 0.002),
        ("pv", 70, 0, 5),
    )
)


class Item(NamedTuple):
    id: str
    size: float
    unit: str
    mass_t: float
    volume_m3: float
    deck_area_m2: float


def items(rows: Sequence[Footprint], context: Context) -> Iterator[Item]:
    own, usual = {row.only: row for row in rows if row.only}, {row.equipment: row for row in rows if not row.only}
    for id_, part in context.components.items():
        if (size := part.size()) is None or is_ashore(part, context):
            continue
        each: Footprint | Size = own.get(id_) or usual.get(size.equipment) or size
        if each is not size or not size.equipment:
            taken = (size.amount * each.mass_kg / 1000, size.amount * each.volume_m3, size.amount * each.deck_area_m2)
            yield Item(id_, size.amount, size.unit, *taken)
