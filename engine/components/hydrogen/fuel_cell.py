"""A hydrogen fuel cell."""

import math
from collections.abc import Iterator
from typing import Annotated, ClassVar

from ...accounting.economics import worn_life_years
from ...core.constants import LHV_KWH_PER_KG, LHV_KWH_PER_MOL, LHV_VOLTS
from ...core.fields import ASSUMED, BusReference, Choice, Curve, Efficiency, Flag, Fraction, Modes, Number, Points
from ...core.problems import Problem, error
from ...model.capabilities import Size
from ...model.component import SUMI, Account, Context, counted, sized
from ...model.equipment import Equipment
from ...network.ledger import Figures
from ...network.primitives import ELECTRIC, HYDROGEN, Link
from ..common.combustion_fields import HeatRecoveryBus
from ..common.costing import ReplacementFraction, capital, cost_of, running_life, upkeep
from ..common.curves import LOAD, by_output, falling_input, mean_efficiency
from ..electrical.circuit_data.supply_data import InverterData

_CURVE, _CELLS, _FIT = (("model", (model,)) for model in ("curve", "cell", "linear-fit"))
_LOWEST_WORKING_VOLTS = 0.4
_MOST_DEGRADATION = 0.6
# The fit jumps to its intercept on any hydrogen. The kernel needs a slope, so the jump takes this share of the flow.
_JUMP_SHARE = 1e-6


def _cell(label: str, help: str, unit: str, minimum: float, maximum: float = 1e12) -> Number:
    return Number(label, help, unit=unit, minimum=minimum, maximum=maximum, when=_CELLS, group="Model", source=SUMI)


class FuelCell(InverterData, Equipment):
    """Makes electricity from hydrogen, after batteries, unless its tank is drawn on first, and before gensets.

    `cell` lowers the cell voltage in a straight line with current density, at a fixed stack voltage. `linear-fit` gives
    a slope times the hydrogen that reacts, plus an intercept while it runs; in dim hours that is more than the hydrogen
    holds, which the ledger books as excess.
    """

    kind: ClassVar[str] = "fuel_cell"
    title: ClassVar[str] = "Fuel cell"
    category: ClassVar[str] = "Hydrogen"
    symbol: ClassVar[str] = "fuel_cell"

    from_bus: Annotated[str, BusReference("Hydrogen bus", "Where it draws hydrogen.", carriers=(HYDROGEN,))] = ""
    to_bus: Annotated[str, BusReference("Electrical bus", "Where it delivers.", carriers=ELECTRIC)] = ""
    rated_kw: Annotated[float, Number("Rating", "The most electricity that one stack delivers.", unit="kW")] = 50.0
    count: Annotated[
        int,
        Number(
            "Stacks",
            "Identical. They share the load, and some stop when it is below their minimum.",
            maximum=64,
            whole=True,
        ),
    ] = 1
    model: Annotated[
        str,
        Choice(
            "Model",
            "How hydrogen becomes power.",
            choices=(("curve", "Efficiency curve"), ("cell", "Cell voltage"), ("linear-fit", "Linear fit")),
            group="Model",
        ),
    ] = "curve"
    efficiency_curve: Annotated[
        Points,
        Curve(
            "Efficiency curve",
            "It is level beyond its ends.",
            x=LOAD,
            y=Efficiency("Efficiency", "On the lower heating value of all the hydrogen drawn."),
            when=_CURVE,
            group="Model",
            source="Assumption: a present-day PEM system",
        ),
    ] = ((0.1, 0.45), (0.25, 0.54), (0.5, 0.53), (0.75, 0.5), (1.0, 0.45))
    utilisation: Annotated[
        float,
        Efficiency(
            "Hydrogen utilisation",
            "The share that reacts; the rest is lost.",
            when=("model", ("cell", "linear-fit")),
            group="Model",
            source=SUMI,
        ),
    ] = 0.8
    stack_voltage_v: Annotated[float, _cell("Stack voltage", "With the power, it gives the current.", "V", 0.5)] = 205.0
    cell_area_cm2: Annotated[
        float, _cell("Cell area", "Of all cells in parallel. Enlarge it with the rating.", "cm²", 1)
    ] = 225.0
    no_load_voltage_v: Annotated[float, _cell("Cell voltage at no load", "Of the straight line.", "V", 0.4, 1.23)] = (
        0.782
    )
    resistance_ohm_cm2: Annotated[
        float, _cell("Cell resistance", "The fall in volts for each A/cm².", "Ω·cm²", 0, 10)
    ] = 0.33
    fit_kwh_per_mol: Annotated[
        float,
        Number(
            "Slope",
            "For each mole that reacts.",
            unit="kWh/mol",
            minimum=0.001,
            maximum=0.066,
            when=_FIT,
            group="Model",
            source=SUMI,
        ),
    ] = 0.039
    fit_intercept_kw: Annotated[
        float, Number("Intercept", "Added while it runs.", unit="kW", when=_FIT, group="Model", source=SUMI)
    ] = 0.105
    auxiliary_kw: Annotated[
        float, Number("Auxiliaries", "Pumps and fans: a load for each stack that runs.", unit="kW", group="Operation")
    ] = 0.0
    auxiliary_bus: Annotated[
        str,
        BusReference(
            "Auxiliaries' bus",
            "Empty: its own electrical bus.",
            carriers=ELECTRIC,
            required=False,
            unset="its own bus",
            group="Operation",
        ),
    ] = ""
    modes: Annotated[tuple[str, ...], Modes("May run in", "Empty: in every operating mode.", group="Operation")] = ()
    min_load: Annotated[float, Fraction("Minimum load", "As a share of the rating.", group="Operation")] = 0.0
    holds_minimum: Annotated[
        bool,
        Flag(
            "Holds its minimum",
            "Asked for less, it gives its minimum, and the rest is stored or dumped. Off: it stays off instead.",
            group="Operation",
        ),
    ] = True
    ramp_per_min: Annotated[
        float | None,
        Fraction(
            "Ramp limit a minute",
            "Up and down, as a share of the rating. It needs steps of about a minute to show. Empty: none.",
            minimum=1e-4,
            maximum=100,
            optional=True,
            group="Operation",
        ),
    ] = None
    grid_forming: Annotated[
        bool,
        Flag(
            "Forms the grid",
            "Its inverter can set an AC island's voltage and frequency. Off: it only follows another source.",
            group="Operation",
            folded=True,
        ),
    ] = True
    degradation_per_1000_h: Annotated[
        float,
        Fraction(
            "Degradation",
            "The efficiency lost in 1,000 running hours, as a share of the new stack's: 2 µV/h of 0.7 V is 0.29 %. A"
            " stack is renewed at its running life.",
            maximum=0.2,
            group="Ageing",
        ),
    ] = 0.0
    hours_run: Annotated[
        float,
        Number("Hours already run", "By each stack at the start, for its degradation.", unit="h", group="Ageing"),
    ] = 0.0
    heat_bus: HeatRecoveryBus = ""
    heat_share: Annotated[
        float,
        Fraction("Heat recovered", "As a share of its loss, if there is a heat bus.", group="Heat", source=ASSUMED),
    ] = 0.6
    capital_per_kw: Annotated[float, capital("kW")] = 2000.0
    upkeep_per_kw_year: Annotated[float, upkeep("kW")] = 50.0
    life_hours: Annotated[float, running_life(ASSUMED)] = 30_000.0
    replacement_fraction: ReplacementFraction = 1.0

    def rating(self) -> str:
        return counted(self.count, sized(self.rated_kw, "kW"))

    def size(self) -> Size:
        return Size(self.rated_kw * self.count, "kW", "fuel_cell")

    @property
    def wear_cost_per_h(self) -> float:
        """Of one running stack: its replacement over its running life."""
        return self.rated_kw * self.capital_per_kw * self.replacement_fraction / self.life_hours

    def cell_voltage_v(self, power_kw: float) -> float:
        return (
            self.no_load_voltage_v
            - self.resistance_ohm_cm2 * 1000 * power_kw / self.stack_voltage_v / self.cell_area_cm2
        )

    def problems(self, context: Context) -> Iterator[Problem]:
        if (lost := self.degradation_per_1000_h * self.life_hours / 1000) > _MOST_DEGRADATION:
            message = f"would take {lost:.0%} of the efficiency by the end of the running life. Lower one of them."
            yield error("impossible-degradation", "degradation_per_1000_h", message)
        if self.model == "curve":
            yield from falling_input("efficiency_curve", self.efficiency_curve)
        elif self.model == "cell" and self.cell_voltage_v(self.rated_kw) < _LOWEST_WORKING_VOLTS:
            message = (
                f"at the rating a cell would fall to {self.cell_voltage_v(self.rated_kw):.2f} V."
                " Enlarge the cell area or the stack voltage."
            )
            yield error("cells-too-small", "cell_area_cm2", message)
        elif self.model == "linear-fit" and 0 < self.rated_kw <= self.fit_intercept_kw:
            yield error("impossible-curve", "fit_intercept_kw", "must be less than the rating.")

    def lower(self, context: Context) -> list[Link]:
        input_kw, output_kw = (
            self._fit() if self.model == "linear-fit" else by_output(self.rated_kw, self._efficiency())
        )
        if not self.count:  # one stack of no size keeps its entry in the result
            input_kw = output_kw = (0.0, 0.0)
        stack = Link(
            from_bus=self.from_bus,
            to_bus=self.to_bus,
            input_kw=input_kw,
            output_kw=output_kw,
            availability=context.availability(self.modes),
            efficiency_limit=1.0 if self.model == "curve" else self.utilisation,
            auxiliary_kw=self.auxiliary_kw,
            auxiliary_bus=self.auxiliary_bus or self.to_bus,
            minimum_kw=self.min_load * self.rated_kw,
            holds_minimum=self.holds_minimum,
            ramp_kw_per_s=math.inf if self.ramp_per_min is None else self.ramp_per_min * self.rated_kw / 60,
            heat_bus=self.heat_bus,
            heat_share=self.heat_share,
            degradation_per_h=self.degradation_per_1000_h / 1000,
            life_h=self.life_hours,
            run_before_h=self.hours_run,
            forms_grid=self.grid_forming,
        )
        return [stack] * max(self.count, 1)

    def account(self, totals: Figures, context: Context) -> Account:
        life_years = worn_life_years(self.life_hours, totals["running_hours"] * context.per_year / max(self.count, 1))
        costs = cost_of(
            self.rated_kw * self.count,
            self.capital_per_kw,
            self.upkeep_per_kw_year,
            life_years,
            self.replacement_fraction,
        )
        used = {"hydrogen_used_kg": totals["input_kwh"] / LHV_KWH_PER_KG}
        return Account({**used, "mean_efficiency": mean_efficiency(totals)}, used, costs)

    def _efficiency(self) -> Points:
        if self.model == "curve":
            return self.efficiency_curve
        return tuple(
            (load, self.utilisation * self.cell_voltage_v(load * self.rated_kw) / LHV_VOLTS)
            for load in (0.0, 0.25, 0.5, 0.75, 1.0)
        )

    def _fit(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        if not self.rated_kw:
            return (0.0, 0.0), (0.0, 0.0)
        slope = self.fit_kwh_per_mol * self.utilisation / LHV_KWH_PER_MOL
        full_kw = (self.rated_kw - self.fit_intercept_kw) / slope
        jump_kw = _JUMP_SHARE * full_kw
        return (0.0, jump_kw, full_kw), (0.0, self.fit_intercept_kw + slope * jump_kw, self.rated_kw)
