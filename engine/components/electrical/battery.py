"""A battery."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar

import numpy as np

from ...accounting.economics import HOURS_A_YEAR, CostBasis, worn_life_years
from ...climate.align import align
from ...core.arrays import Floats
from ...core.cache import cached
from ...core.fields import ASSUMED, Choice, Curve, Efficiency, Flag, Fraction, Number, Points, TimeSeries
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, warning
from ...core.quantities import CURRENCY
from ...core.series import Series
from ...model.capabilities import Can, Size
from ...model.component import Account, Context, ElectricBus, sized
from ...model.equipment import Equipment
from ...network.ledger import Figures
from ...network.primitives import Ageing, Store
from ...planning.look_ahead.settings import WearCurve
from ..common.costing import OUESSANT, ReplacementFraction, capital, life, price, upkeep
from ..common.storage import GIVEN_START, CyclicStart, floor_above_ceiling
from . import battery_ageing as ageing
from .circuit_data.supply_data import BatteryData

_FITTED, _DATASHEET = ("ageing", ("lfp", "nmc")), ("ageing", ("datasheet",))


def _rate(label: str) -> Number:
    return Number(
        label,
        "The most power at the bus for each kWh of capacity.",
        unit="C",
        maximum=100,
        group="Power",
        source=ASSUMED,
    )


class Battery(BatteryData, Equipment):
    """Charged by spare power, and discharged before a genset starts, unless Power management says otherwise.

    It is replaced at its life in years, or sooner when its cycles or its fade end it.
    """

    kind: ClassVar[str] = "battery"
    title: ClassVar[str] = "Battery"
    category: ClassVar[str] = "Storage"
    symbol: ClassVar[str] = "battery"
    capabilities: ClassVar[Can] = Can.STORE_POWER
    meanings: ClassVar[Meanings] = {
        "ageing_cost": Meaning("Ageing cost", CURRENCY),
        "life_years": Meaning("Life", "years"),
    }

    bus: ElectricBus = ""
    capacity_kwh: Annotated[float, Number("Capacity", "From 0 to 100 % state of charge.", unit="kWh")] = 200.0
    charge_c_rate: Annotated[float, _rate("Charge rate")] = 1.0
    discharge_c_rate: Annotated[float, _rate("Discharge rate")] = 1.0
    power_limit_kw: Annotated[
        float | None,
        Number(
            "Power limit",
            "Of its own converter, both ways. Empty: only the rates limit it.",
            unit="kW",
            optional=True,
            group="Power",
        ),
    ] = None
    taper_from_soc: Annotated[
        float | None,
        Fraction(
            "Charging tapers from",
            "Above this state of charge, the charge limit falls in a straight line. Empty: it holds to the ceiling.",
            optional=True,
            group="Power",
            folded=True,
        ),
    ] = None
    taper_end_share: Annotated[
        float,
        Fraction(
            "Charge limit when full",
            "Where it tapers: at 100 % state of charge, as a share of the full limit.",
            minimum=0.01,
            group="Power",
            folded=True,
            source=ASSUMED,
        ),
    ] = 0.1
    charge_efficiency: Annotated[
        float, Efficiency("Charge efficiency", "From the bus to the store.", group="Losses", source=ASSUMED)
    ] = 0.95
    discharge_efficiency: Annotated[
        float, Efficiency("Discharge efficiency", "From the store to the bus.", group="Losses", source=ASSUMED)
    ] = 0.95
    self_discharge_per_month: Annotated[
        float,
        Fraction("Self-discharge a month", "The share of its charge that it loses, down to the floor.", group="Losses"),
    ] = 0.0
    min_soc: Annotated[
        float, Fraction("SOC floor", "It is not discharged below this.", group="Operation", source=ASSUMED)
    ] = 0.1
    max_soc: Annotated[float, Fraction("SOC ceiling", "It is not charged above this.", group="Operation")] = 1.0
    reserve_soc: Annotated[
        float,
        Fraction(
            "Kept for disasters",
            "Below this it discharges only when load would go unserved, and the grid refills it. At the ceiling, it is"
            " a standby or mobile battery.",
            group="Operation",
        ),
    ] = 0.0
    grid_forming: Annotated[
        bool,
        Flag(
            "Forms the grid",
            "Its inverter can set an AC island's voltage and frequency. Off: it only follows another source.",
            group="Operation",
            folded=True,
        ),
    ] = True
    gives_reserve: Annotated[
        bool,
        Flag(
            "Counts as reserve", "Its spare power counts towards the operating and spinning reserve.", group="Operation"
        ),
    ] = True
    reserve_holds_min: Annotated[
        float,
        Number(
            "Reserve must last",
            "It counts with the power that it could hold this long.",
            unit="min",
            minimum=1,
            maximum=1440,
            when=("gives_reserve", (True,)),
            group="Operation",
            source=ASSUMED,
        ),
    ] = 30.0
    wear_cost_per_kwh: Annotated[
        float | None,
        Number(
            "Wear cost",
            "Look-ahead cycles it only for a gain above this. Empty: its replacement cost over its cycle life.",
            unit=f"{CURRENCY}/kWh",
            optional=True,
            group="Operation",
        ),
    ] = None
    cyclic_start: CyclicStart = False
    initial_soc: Annotated[
        float,
        Fraction(
            "SOC at the start",
            "Raised to the floor or the reserve, or lowered to the ceiling, if need be.",
            group="Operation",
            when=GIVEN_START,
        ),
    ] = 0.5
    starts_below_reserve: Annotated[
        bool,
        Flag(
            "May start below its reserve",
            "On: it starts as given, and is then charged to the level kept for disasters, which is paid for.",
            group="Operation",
            when=GIVEN_START,
            folded=True,
        ),
    ] = False
    ageing: Annotated[
        str,
        Choice(
            "Ageing",
            "With a model, capacity fades as the run goes, and the fade sets the life.",
            choices=(
                ("none", "None: fixed lives"),
                ("lfp", "LFP, 250 Ah prismatic cell"),
                ("nmc", "NMC, 50 Ah pouch cell"),
                ("datasheet", "Datasheet curves"),
            ),
            group="Ageing",
            source="LFP and NMC: Gasper et al. (2023), by way of NREL's BLAST-Lite",
        ),
    ] = "none"
    degradation_per_year: Annotated[
        float,
        Fraction(
            "Fade a year",
            "Capacity lost in each year until it is replaced, for the later years of the cash flow. Leave it at 0 if"
            " an ageing model runs through the project's whole life.",
            maximum=0.2,
            group="Ageing",
        ),
    ] = 0.0
    end_of_life_health: Annotated[
        float,
        Fraction(
            "End of life",
            "It is replaced when this share of its capacity is left.",
            minimum=0.3,
            maximum=0.99,
            when=("ageing", ("lfp", "nmc", "datasheet")),
            group="Ageing",
            source=ASSUMED,
        ),
    ] = 0.8
    cell_temperature_c: Annotated[
        float,
        Number(
            "Cell temperature",
            "Steady, unless there is a series.",
            unit="°C",
            minimum=-20,
            maximum=60,
            when=_FITTED,
            group="Ageing",
            source=ASSUMED,
        ),
    ] = 25.0
    cell_temperature: Annotated[
        Series | None,
        TimeSeries("Cell temperature series", "Measured or estimated.", unit="degC", when=_FITTED, group="Ageing"),
    ] = None
    cycle_life_curve: Annotated[
        Points,
        Curve(
            "Cycle life",
            "At your temperature and rate. Beyond its ends, a life passes the same energy as at the nearest point.",
            x=Fraction("Depth", "Of each cycle.", minimum=0.01),
            y=Number("Cycles", "To the end of life.", minimum=10),
            when=_DATASHEET,
            group="Ageing",
            source=ASSUMED,
        ),
    ] = ((0.2, 25_000.0), (0.5, 8_000.0), (0.8, 4_000.0), (1.0, 3_000.0))
    calendar_life_curve: Annotated[
        Points,
        Curve(
            "Calendar life",
            "At your temperature, if it were never cycled.",
            x=Fraction("State of charge", "At which it is kept."),
            y=Number("Life", "To the end of life.", unit="years", minimum=0.1, maximum=1e6),
            when=_DATASHEET,
            group="Ageing",
            source=ASSUMED,
        ),
    ] = ((0.0, 40.0), (1.0, 20.0))
    capital_per_kwh: Annotated[float, capital("kWh", OUESSANT)] = 350.0
    capital_per_kw: Annotated[
        float, price("Capital cost of power", "For its converter: each kW that it can charge or discharge.", "kW", "")
    ] = 0.0
    upkeep_per_kwh_year: Annotated[float, upkeep("kWh", OUESSANT)] = 10.0
    life_years: Annotated[float, life(OUESSANT)] = 15.0
    life_cycles: Annotated[
        float,
        Number(
            "Cycle life",
            "It is replaced after this many full cycles, counted at the bus, if that comes sooner.",
            unit="cycles",
            minimum=10,
            when=("ageing", ("none",)),
            group="Costs",
            source=OUESSANT,
        ),
    ] = 3000.0
    replacement_fraction: ReplacementFraction = 1.0

    def rating(self) -> str:
        return sized(self.capacity_kwh, "kWh")

    def size(self) -> Size:
        return Size(self.capacity_kwh, "kWh", "battery")

    def problems(self, context: Context) -> Iterator[Problem]:
        yield from floor_above_ceiling("min_soc", self.min_soc, self.max_soc)
        yield from floor_above_ceiling("reserve_soc", self.reserve_soc, self.max_soc)
        if self.ageing in ageing.FASTEST_TESTED_CHARGE:
            (coldest, warmest), cell_c = ageing.TESTED_C, self._cell_c(context)
            if np.min(cell_c) < coldest or np.max(cell_c) > warmest:
                field = "cell_temperature_c" if self.cell_temperature is None else "cell_temperature"
                message = (
                    f"leaves the {coldest:g} to {warmest:g} °C at which the cell was tested, so its fade is a guess."
                )
                yield warning("outside-tested-range", field, message)
            fastest = ageing.FASTEST_TESTED_CHARGE[self.ageing]
            if self._limit_kw(self.charge_c_rate) > fastest * self.capacity_kwh:
                message = f"is above the {fastest:g} C at which the cell was tested, so fast charging may age it more."
                yield warning("outside-tested-range", "charge_c_rate", message)

    def yearly_change(self) -> float:
        return -self.degradation_per_year

    def lower(self, context: Context) -> Iterator[Store]:
        capacity, kept = self.capacity_kwh, self.reserve_soc if self.reserve_soc > self.min_soc else 0.0
        yield Store(
            bus=self.bus,
            capacity_kwh=capacity,
            floor_kwh=self.min_soc * capacity,
            ceiling_kwh=self.max_soc * capacity,
            initial_kwh=max(self.initial_soc, 0.0 if self.starts_below_reserve else kept) * capacity,
            cyclic=self.cyclic_start,
            charge_kw=self._limit_kw(self.charge_c_rate),
            discharge_kw=self._limit_kw(self.discharge_c_rate),
            charge_efficiency=self.charge_efficiency,
            discharge_efficiency=self.discharge_efficiency,
            retention_per_h=(1 - self.self_discharge_per_month) ** (12 / HOURS_A_YEAR),
            kept_kwh=kept * capacity,
            emergency_kw=self._limit_kw(self.discharge_c_rate),
            forms_grid=self.grid_forming,
            reserve_h=self.reserve_holds_min / 60 if self.gives_reserve else math.inf,
            ageing=self._ageing(context),
            **self._taper(),
            **(self._wear(context) if context.project.power_management.looks_ahead else {}),
        )

    def account(self, totals: Figures, context: Context) -> Account:
        model = self._ageing(context)
        if model is None:
            life_years = worn_life_years(self.life_cycles, totals["cycles"] * context.per_year, self.life_years)
        else:
            life_years = ageing.life_years(model, totals, context.axis.hours)
        bought, yearly = self._capital(), self.capacity_kwh * self.upkeep_per_kwh_year
        costs = CostBasis(bought, bought * self.replacement_fraction, life_years, yearly)
        return Account(
            {"life_years": life_years, "ageing_cost": costs.replacement / life_years / context.per_year}, costs=costs
        )

    def wear_curve(self, context: Context) -> WearCurve | None:
        """For look-ahead, where an ageing model says how wear depends on depth and on the state of charge."""
        model, usable = self._ageing(context), self.max_soc - self.min_soc
        if model is None or self.wear_cost_per_kwh is not None or not (self.capacity_kwh and usable > 0):
            return None
        per_kwh = self._capital() * self.replacement_fraction / self.capacity_kwh
        depths = usable * np.array([0.0, 0.3, 0.5, 0.65, 0.8, 0.9, 1.0])
        a_cycle = [0.0, *(per_kwh * depth / ageing.cycle_life(model, depth) for depth in depths[1:].tolist())]
        prices = np.maximum.accumulate(np.diff(a_cycle) / np.diff(depths))
        empty, full = (ageing.life_used_an_hour(model, soc) for soc in (self.min_soc, self.max_soc))
        return WearCurve(np.diff(depths) * self.capacity_kwh, prices, per_kwh * (full - empty) / usable)

    def _capital(self) -> float:
        power_kw = self._limit_kw(max(self.charge_c_rate, self.discharge_c_rate))
        return self.capacity_kwh * self.capital_per_kwh + power_kw * self.capital_per_kw

    def _wear(self, context: Context) -> dict[str, Any]:
        """A replacement spread over the cycle life. With fixed lives, cycles within the life in years are free."""
        if self.wear_cost_per_kwh is not None or not self.capacity_kwh:
            return {"wear_per_kwh": self.wear_cost_per_kwh or 0.0}
        model = self._ageing(context)
        life_kwh = self.capacity_kwh * (self.life_cycles if model is None else ageing.cycle_life(model))
        free_kw = life_kwh / (self.life_years * HOURS_A_YEAR) if model is None else 0.0
        return {"wear_per_kwh": self._capital() * self.replacement_fraction / life_kwh, "wear_free_kw": free_kw}

    def _taper(self) -> dict[str, Any]:
        if self.taper_from_soc is None or self.taper_from_soc >= self.max_soc:
            return {}
        at_ceiling = float(np.interp(self.max_soc, (self.taper_from_soc, 1.0), (1.0, self.taper_end_share)))
        return {"taper_from_kwh": self.taper_from_soc * self.capacity_kwh, "taper_end_share": at_ceiling}

    def _limit_kw(self, c_rate: float) -> float:
        return min(c_rate * self.capacity_kwh, math.inf if self.power_limit_kw is None else self.power_limit_kw)

    def _cell_c(self, context: Context) -> float | Floats:
        return (
            self.cell_temperature_c if self.cell_temperature is None else _aligned(self.cell_temperature, context.axis)
        )

    def _ageing(self, context: Context) -> Ageing | None:
        if self.ageing == "none":
            return None
        ends = (1 - self.end_of_life_health, self.life_years * HOURS_A_YEAR)
        if self.ageing == "datasheet":
            return ageing.datasheet(self.cycle_life_curve, self.calendar_life_curve, *ends)
        return (ageing.lfp if self.ageing == "lfp" else ageing.nmc)(self._cell_c(context), *ends)


_aligned = cached(align)
