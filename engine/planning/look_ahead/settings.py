"""What the planner is told beside the network."""

from collections.abc import Mapping
from enum import Enum
from typing import NamedTuple

from ...core.arrays import Floats


class Subject(Enum):
    """What a forecast is of."""

    LOAD = 1
    SOLAR = 2
    WIND = 3
    """And every other renewable power that is not known ahead."""
    OTHER_DEMAND = 4
    """For heat or hydrogen."""
    OTHER_SUPPLY = 5
    AVAILABILITY = 6

    @property
    def is_demand(self) -> bool:
        return self in (Subject.LOAD, Subject.OTHER_DEMAND)


class WearCurve(NamedTuple):
    """What a battery with an ageing model costs to use."""

    depths_kwh: Floats
    prices: Floats
    """These two are the successive slices of a day's cycle, and the rising price of a kWh in each."""
    holding_per_kwh_h: float
    """For the faster calendar ageing of a fuller battery."""


class Settings(NamedTuple):
    """`model.power_management` explains the first seven."""

    forecast: str
    horizon_h: float
    replan_h: float
    prices_known_h: float
    error: float
    error_lasts_h: float
    seed: int
    given_kw: Mapping[Subject, Floats]
    """The user's own forecasts, by step."""
    foreseen: frozenset[str]
    """The components whose demand or output is known ahead, as from a timetable."""
    scheduled: Mapping[int, Floats | float]
    """By the number of a part that also has outages, its availability without them."""

    wear_curves: Mapping[str, WearCurve]
    stack_costs_per_h: Mapping[str, float]
    """By fuel cell, what a running hour of one stack costs in wear."""
    margin_soc: float = 0.0
    """What a battery is planned to keep above its floor, such as a ship's charge on arrival."""

    @property
    def is_perfect(self) -> bool:
        return self.forecast == "perfect"
