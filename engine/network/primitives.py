"""The five things that every component kind lowers onto. Power is in kW; hydrogen counts at its lower heating value."""

import math
from dataclasses import dataclass
from enum import IntEnum, auto

from ..core.arrays import Floats

AC, DC, SHAFT, HYDROGEN, HEAT = "ac", "dc", "shaft", "hydrogen", "heat"
ELECTRIC = (AC, DC)
POWER = (AC, DC, SHAFT)
"""Demand for these is what the summary calls load."""


class Merit(IntEnum):
    """The order in which supplies are called on."""

    MUST_RUN = auto()
    NEGATIVE_PRICE = auto()
    """Under a plan: power that the plant is paid to take."""
    FREE = auto()
    """Sun, wind and the like: what is not used is curtailed."""
    RECOVERED = auto()
    BEFORE_STORAGE = auto()
    QUAY_BATTERY = auto()
    """A battery ashore, which spares and charges those aboard."""
    TANK_FIRST = auto()
    """Hydrogen that is drawn on before the batteries."""
    LOADED_UNIT = auto()
    """A running unit up to the load that the strategy or the plan aims at."""
    PLANNED = auto()
    """Under a plan: a bought supply up to the planned power."""
    BATTERY = auto()
    SHORE = auto()
    """A ship's shore connection that is used after her batteries, but before her hydrogen."""
    BEFORE_TANK = auto()
    TANK = auto()
    BACKUP = auto()
    LAST_SUPPLY = auto()
    BELOW_PLAN = auto()
    """Under a plan: what a store was meant to keep."""
    UNIT = auto()
    """The rest of a running unit's rating."""
    ABOVE_CAP = auto()
    """Under a plan: a bought supply above its cap."""
    STANDBY = auto()
    """A stopped unit. A trial that draws on one shows that more must run."""
    ABOVE_LIMIT = auto()
    """Under a plan: a bought supply above the limit that units start to hold."""
    EMERGENCY = auto()
    """What a store keeps back, released only when load would go unserved."""


class Need(IntEnum):
    """The order in which demands are met."""

    AUXILIARY = auto()
    CRITICAL = auto()
    LOAD = auto()
    OVERDUE = auto()
    """Deferred load that can wait no longer."""
    HYDROGEN = auto()
    HEAT = auto()
    MINIMUM_LOAD = auto()
    """What an electrolyser draws to hold its minimum for a demand."""
    RESERVE = auto()
    REFILL = auto()
    """What a battery keeps back, after an emergency has drawn on it."""
    PLANNED_FILL = auto()
    PLANNED_EXPORT = auto()
    DEFERRABLE = auto()
    BATTERY = auto()
    SPARE_MINIMUM_LOAD = auto()
    """An electrolyser's minimum where it only fills a tank, for which no battery is drawn on and no unit starts."""
    TANK = auto()
    RELIEF = auto()
    """The heat of boilers and stores, which a surplus of power can replace."""
    HEAT_STORE = auto()
    EXPORT = auto()


class Heating(IntEnum):
    """Which power a link may turn into heat. Any of them takes a surplus."""

    BEFORE_BOILERS = auto()
    AFTER_BOILERS = auto()
    SURPLUS_ONLY = auto()


@dataclass(slots=True, kw_only=True)
class Tariff:
    """What energy through a source or a sink is worth."""

    per_kwh: float = 0.0
    profile: Floats | None = None
    """Multiplies `per_kwh`."""
    per_kw: float = 0.0
    """Charged on the peak of each billing period."""
    periods: Floats | None = None
    """The share of its billing period that the run covers, with the sign changing from one period to the next."""


@dataclass(slots=True, kw_only=True)
class Source:
    """Offers `power_kw`, times `profile` where there is one."""

    bus: str
    power_kw: float
    profile: Floats | None = None
    merit: Merit = Merit.FREE
    order: float = 0.0
    """Breaks ties within a merit, lowest first. Equals share in proportion to what they offer."""
    fills: tuple[str, ...] = (*ELECTRIC, HYDROGEN)
    """The carriers whose stores it may fill."""
    renewable_share: float = 1.0
    solar: bool = False
    """Reserve is held against it at the rate for sun; against any other free source, at the rate for wind."""
    is_grid: bool = False
    forms_grid: bool = False
    """For a free source. Any other forms the grid."""
    refills: bool = False
    """It refills what a battery keeps for disasters, even if it charges no further."""
    tariff: Tariff | None = None


@dataclass(slots=True, kw_only=True)
class Sink:
    """Asks for `power_kw`, times `profile` where there is one."""

    bus: str
    power_kw: float
    profile: Floats | None = None
    need: Need = Need.LOAD
    """`CRITICAL`, `LOAD` or `EXPORT`. It counts on a bus that carries power; other carriers have their own rank."""
    auxiliary: bool = False
    """The plant's own use, such as pumping: it counts as load, but not as product in the cost of energy."""
    surplus_only: bool = False
    """Takes from another carrier only what would otherwise be left over."""
    tariff: Tariff | None = None


@dataclass(slots=True, kw_only=True)
class Ageing:
    """Capacity fades by `calendar wear ** calendar_exponent + cycle wear ** cycle_exponent`.

    Calendar wear grows each hour by `calendar_rate * exp(calendar_temperature_factor * stress(SOC))`. A half cycle of
    depth d at C-rate c adds `half_cycle_wear(d)` where that is given. Otherwise it adds
    `d / 2 * (cycle_temperature_factor * s) ** (1 / cycle_exponent)`, with the stress
    `s = (cycle_constant + cycle_by_depth * d + cycle_by_rate * c) * d ** depth_power * c ** rate_power`.
    """

    end_of_life_fade: float
    longest_life_h: float
    calendar_exponent: float
    calendar_rate: float
    soc: tuple[float, ...]
    stress: tuple[float, ...]
    calendar_temperature_factor: float | Floats = 1.0
    cycle_exponent: float = 1.0
    cycle_temperature_factor: float | Floats = 1.0
    cycle_constant: float = 0.0
    cycle_by_depth: float = 0.0
    cycle_by_rate: float = 0.0
    depth_power: float = 0.0
    rate_power: float = 0.0
    depth: tuple[float, ...] = ()
    half_cycle_wear: tuple[float, ...] = ()


@dataclass(slots=True, kw_only=True)
class Store:
    """Power limits hold at the bus."""

    bus: str
    capacity_kwh: float
    floor_kwh: float
    ceiling_kwh: float
    initial_kwh: float
    cyclic: bool
    charge_kw: float
    discharge_kw: float
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    retention_per_h: float = 1.0
    merit: Merit = Merit.BATTERY
    fills: tuple[str, ...] = ()
    """The carriers, other than its own, whose stores it may fill."""
    availability: Floats | None = None
    kept_kwh: float = 0.0
    """The level below which it discharges only in an emergency, and is charged before any other store."""
    kept_profile: Floats | None = None
    """Multiplies `kept_kwh`."""
    emergency_kw: float = 0.0
    """Its limit for discharge in an emergency, ordinary discharge included."""
    use_kw: Floats | None = None
    """A load drawn from the store itself. Any supply then charges it to the level that it keeps."""
    reserve_h: float = 0.0
    """It counts as reserve with the power that it could hold this long; never, if infinite."""
    taper_from_kwh: float = math.inf
    taper_end_share: float = 1.0
    """Above `taper_from_kwh` the charge limit falls in a straight line, to this share of `charge_kw` at the ceiling."""
    forms_grid: bool = True
    ageing: Ageing | None = None
    wear_per_kwh: float = 0.0
    wear_free_kw: float = 0.0
    """For a planner: what a kWh of discharge costs in wear, above a mean power that costs none."""


@dataclass(slots=True, kw_only=True)
class Unit:
    """A machine that is either stopped or running between its minimum and its rating."""

    bus: str
    rated_kw: float
    minimum_kw: float
    output_kw: tuple[float, ...]
    fuel_kg_per_h: tuple[float, ...]
    """At each of `output_kw`, which rises from 0 to the rating."""
    order: float = 0.0
    always_on: bool = False
    availability: Floats | None = None
    least_run_s: float = 0.0
    least_stop_s: float = 0.0
    cost_per_kg: float = 0.0
    cost_per_h: float = 0.0
    start_cost: float = 0.0
    hours_to_failure: float = math.inf
    """After this many running hours it stops for good. At zero it fails to start."""
    heat_bus: str = ""
    heat_per_kwh: float = 0.0
    """Heat offered to `heat_bus` for each kWh of output."""


@dataclass(slots=True, kw_only=True)
class Link:
    """Turns input at one bus into output at another, along straight lines between points that rise from (0, 0)."""

    from_bus: str
    to_bus: str
    input_kw: tuple[float, ...]
    output_kw: tuple[float, ...]
    two_way: bool = False
    availability: Floats | None = None
    efficiency_limit: float = 1.0
    """What physics allows. Output beyond it is booked as excess."""
    auxiliary_kw: float = 0.0
    """A load on `auxiliary_bus` while the link carries power."""
    auxiliary_bus: str = ""
    minimum_kw: float = 0.0
    """Of output, for a one-way link."""
    holds_minimum: bool = True
    """Asked for less, it gives its minimum, and the rest is stored or dumped. Otherwise it stays off."""
    ramp_kw_per_s: float = math.inf
    """Of output, up and down, for a one-way link."""
    heat_bus: str = ""
    heat_share: float = 0.0
    """The share of its loss that is offered to `heat_bus`."""
    no_load_kw: float = 0.0
    """Lost at `from_bus` while the link is closed and that bus is live."""
    gain: Floats | None = None
    """Divides the input that each output takes."""
    heating: Heating = Heating.BEFORE_BOILERS
    """For a link into a heat bus."""
    pumps_heat: bool = False
    """What it gives beyond its input comes from the surroundings, and is no excess."""
    degradation_per_h: float = 0.0
    life_h: float = math.inf
    """Its efficiency falls by `degradation_per_h` for each running hour, until it is renewed after `life_h` of them."""
    run_before_h: float = 0.0
    is_converter: bool = False
    """Power electronics: a grid on one side is formed from the other only in a direction in which power can flow."""
    forms_grid: bool = True


Primitive = Source | Sink | Store | Unit | Link


@dataclass(slots=True, kw_only=True)
class Rule:
    """What must be running at a bus and the buses tied to it, while `active` is above zero."""

    bus: str
    active: Floats | None = None
    least_sets: int = 0
    reserve_kw: float = 0.0
    cover_largest: bool = False


@dataclass(slots=True, kw_only=True, frozen=True)
class Management:
    """How units are started, loaded and stopped. The defaults are plain load following."""

    target_load: float = 0.0
    """A running unit is loaded to this share of its rating before stores discharge, and charges them up to it."""
    stays_for_load: bool = False
    """A running unit keeps its load even if the stores could take it all."""
    charge_to_soc: float = 0.0
    start_load: float = 1.0
    stop_load: float = 1.0
    start_delay_s: float = 0.0
    mode_changes: Floats | None = None
    """1 in the steps in which the operating mode changes, when units start without the delay."""
    stop_delay_s: float = 0.0
    changeover_s: float = 0.0
    """Units are started only to save cost once that has been the cheaper way for this long."""
    rotation_h: float = math.inf
    """A running unit hands over to an equal that has run this much less."""
    battery_run_s: float = 0.0
    """Units that started for empty batteries run on until those can carry the load for this long."""
    needs_former: bool = False
    """An AC island that nothing can form is dark."""
    keeps_former_online: bool = False
    renewable_cap: float = 1.0
    """The most of the load that free sources may carry."""
    hydrogen_last: bool = False
    """Stored and bought hydrogen is turned into power only after every unit."""
    planned: bool = False
    """A controller sets what `plan.py` describes."""
    reserve_of_load: float = 0.0
    reserve_of_solar: float = 0.0
    reserve_of_wind: float = 0.0
    rules: tuple[Rule, ...] = ()
