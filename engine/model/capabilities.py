"""What a kind can do. Other code asks this, and never what the kind is called."""

from enum import Flag, auto
from typing import NamedTuple


class Can(Flag):
    NOTHING = 0
    CONSUME = auto()
    """It is a demand for power, heat or hydrogen."""
    LIST_CONSUMERS = auto()
    """Its demand is that of consumers in the electrical load analysis."""
    PROPEL = auto()
    """Its demand drives the ship."""
    SAIL = auto()
    """Its thrust from the wind relieves the propellers."""
    HARVEST = auto()
    """It turns sun, wind or the sea into power."""
    BURN_FUEL = auto()
    """An engine or a boiler, such as a conventional plant has."""
    BUY_POWER = auto()
    """A grid or a shore connection."""
    STORE_POWER = auto()
    """It gives back the electrical energy that it was charged with."""
    STORE_HYDROGEN = auto()
    ELECTROLYSE = auto()
    HEAT_BY_POWER = auto()
    """An electric boiler or a heat pump."""
    TIE_BUSES = auto()
    """A breaker that joins two sections of a switchboard."""
    COUPLE_SHAFT = auto()
    """A shaft generator or a motor, between a shaft and a switchboard."""
    BE_FORESEEN = auto()
    """Its demand or output is known ahead, as from a tide table. So is that of consumers and propulsion."""
    DESCRIBE_RESOURCE = auto()
    """It gives the weather, waves, tide or sea temperature from which others harvest."""


class Size(NamedTuple):
    """How much of it is installed, and what each unit of that takes aboard if the table of footprints has no row."""

    amount: float
    unit: str
    equipment: str = ""
    """Its row in the table of footprints."""
    mass_kg: float = 0.0
    volume_m3: float = 0.0
    deck_area_m2: float = 0.0
