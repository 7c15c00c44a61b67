"""What a design check finds."""

from typing import NamedTuple

from ....core.arrays import Floats
from ....model.component import Context
from ....model.schedule import mode_numbers

FAILED_CHECK, RUNS_DRY = "design-check", "tank-runs-dry"
"""The names of the warnings that tell of a failure."""

_ROUNDING = 1e-9


class Test(NamedTuple):
    """One of the checks."""

    key: str
    """Of its margin in the summary."""
    title: str
    unit: str
    is_ceiling: bool = False


SERVED = Test("served_margin_kwh", "Load left unserved", "kWh", is_ceiling=True)
SET_LOSS = Test("set_loss_margin_kw", "Power left after losing a set", "kW")
ENGINE_LOSS = Test("engine_loss_margin_kw", "Power left after losing a main engine", "kW")
SECTION_LOSS = Test("section_loss_margin_kw", "Power left after losing a section", "kW")
LINK_LOSS = Test("link_loss_margin_kw", "Power left after losing a link", "kW")
DRIVE_LOSS = Test("drive_loss_margin_kw", "Propulsion left after losing a drive", "kW")
BUS_LOSS = Test("bus_loss_margin_kw", "Power left after losing another bus", "kW")
TANK_LOSS = Test("tank_loss_margin_kw", "Power left after losing a tank", "kW")
EMERGENCY_POWER = Test("emergency_margin_kw", "Emergency power", "kW")
EMERGENCY_HOURS = Test("emergency_margin_hours", "Emergency endurance", "h")
LOW_LOAD = Test("low_load_margin_hours", "Hours at low load", "h", is_ceiling=True)
C_RATE = Test("c_rate_margin", "Battery rate", "C", is_ceiling=True)
ARRIVAL = Test("arrival_margin_fraction", "Charge on arrival, above the floor", "%")
END_OF_LIFE = Test("end_of_life_margin_kwh", "Energy left at end of life", "kWh")
MISSED_CHARGE = Test("missed_charge_margin_kwh", "Energy left after a missed charge", "kWh")
HEAVY_WEATHER = Test("heavy_weather_margin_kwh", "Energy left in heavy weather", "kWh")
RETURN = Test("return_margin_kwh", "Energy to reach port after losing a battery", "kWh")
AGED_FAILURE = Test("aged_failure_margin_kw", "Power left after a failure at end of life", "kW")
BATTERY_LIFE = Test("battery_life_margin_years", "Battery life", "years")
CHARGING = Test("charging_margin_min", "Charging time at the quay", "min", is_ceiling=True)
ENDURANCE = Test("endurance_margin_days", "Endurance", "days")
BUNKERS = Test("bunker_margin_t", "Fuel between bunkerings", "t", is_ceiling=True)
MASS = Test("mass_margin_t", "Mass", "t", is_ceiling=True)
VOLUME = Test("volume_margin_m3", "Volume", "m³", is_ceiling=True)
DECK_AREA = Test("deck_area_margin_m2", "Deck area", "m²", is_ceiling=True)


class Verdict(NamedTuple):
    test: Test
    value: float
    limit: float
    subject: str = ""
    """The id of the component that it concerns, or whose loss is the worst."""
    step: int | None = None
    """The worst moment."""
    note: str = ""
    """A sentence more on a failure."""

    @property
    def margin(self) -> float:
        """At least 0 passes."""
        margin = float(self.limit - self.value if self.test.is_ceiling else self.value - self.limit)
        return 0.0 if abs(margin) <= _ROUNDING * max(self.limit, 1.0) else margin

    @property
    def relative_margin(self) -> float:
        return self.margin / max(self.limit, abs(self.value), abs(self.margin), _ROUNDING)


class Skipped(NamedTuple):
    test: Test
    reason: str


def moment_of(verdict: Verdict, context: Context) -> str:
    """With the operating mode."""
    if verdict.step is None:
        return ""
    mode = context.calendar.modes[mode_numbers(context.calendar, context.axis)[verdict.step]]
    return f"{context.axis.moment(verdict.step):%Y-%m-%d %H:%M}, {mode}"


def least_at(values: Floats) -> int:
    """The first of the least, so that rounding does not pick among equals."""
    least = values[last := values.argmin()]
    return int((values[: last + 1] <= least + _ROUNDING * max(abs(least), 1.0)).argmax())


def most_at(values: Floats) -> int:
    """The first of the greatest, in the same way."""
    most = values[last := values.argmax()]
    return int((values[: last + 1] >= most - _ROUNDING * max(abs(most), 1.0)).argmax())
