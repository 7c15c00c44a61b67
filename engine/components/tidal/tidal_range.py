"""A tidal barrage or lagoon."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from ...accounting.economics import CostBasis
from ...core.arrays import Floats
from ...core.cache import cached
from ...core.charts import Cell, Chart, Table
from ...core.constants import SEAWATER_KG_PER_M3
from ...core.fields import Points
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, error, warning
from ...core.time_axis import DAY_S, TimeAxis
from ...model.capabilities import Can
from ...model.component import (
    Account,
    Context,
    Finished,
    Outcome,
    OwnSeries,
    Review,
    counted,
    sized,
)
from ...network.ledger import Figures
from ...network.primitives import Sink, Source
from ..common.ocean_checks import SPRINGS_AND_NEAPS_H, low_capacity_factor
from ..common.renewable import renewable_account
from ..common.weather import restepped
from ..electrical.circuit_data.supply_data import InverterData
from .basins import basin
from .basins import charts as views
from .basins.machines import Bulb, ByPowerCurve
from .tidal_fields import missing_site, site_of
from .tidal_range_fields import TidalRangeFields
from .tide import Tide
from .tides import harmonics as tides
from .tides.charts import moment_s
from .tides.measured import Signal

_STEP_S = 120
_MOST_IDLE = 0.5
_LEAST_CAPACITY_FACTOR = 0.05
_SLOWEST_SHARE = 0.7
"""Of the hill chart's lowest unit speed, at the tide's greatest range."""


class _Run(NamedTuple):
    """The period, in the basin's own steps."""

    basin_run: basin.BasinRun
    sea_m: Floats
    own: TimeAxis


class _Means(NamedTuple):
    generated_kw: Floats
    pumping_kw: Floats
    levels_m: dict[str, Floats]
    figures: dict[str, float]
    idle_share: float


class TidalRange(InverterData, TidalRangeFields):
    """A basin behind a wall, with sluices and low-head turbines. It has one level, and does not alter the tide.

    It runs for the most energy, whatever the load. Its pumps are a load on its bus.
    """

    kind: ClassVar[str] = "tidal_range"
    title: ClassVar[str] = "Tidal barrage or lagoon"
    category: ClassVar[str] = "Ocean"
    symbol: ClassVar[str] = "tidal_range"
    capabilities: ClassVar[Can] = Can.HARVEST | Can.BE_FORESEEN
    dimensions: ClassVar[tuple[str, ...]] = ("diameter_m", "sluice_area_m2")
    size_fields: ClassVar[tuple[str, ...]] = ("turbines",)
    charts_follow_cursor: ClassVar[bool] = True
    reviews: ClassVar[Literal["", "totals", "series"]] = "totals"
    meanings: ClassVar[Meanings] = {
        "basin_level_m": Meaning("Basin level", "m"),
        "generating_fraction": Meaning("Time generating", "%"),
        "ideal_energy_kwh": Meaning("Ideal energy", "kWh"),
        "low_basin_level_m": Meaning("Low basin level", "m"),
        "net_energy_kwh": Meaning("Net energy", "kWh"),
    }

    def _machine(self) -> Bulb | ByPowerCurve:
        if self.turbine == "power-curve":
            return ByPowerCurve(self.power_curve, self.overall_efficiency, self.flow_curve)
        hill_chart = self.unit_flow_curve, self.efficiency_curve
        return Bulb(self.diameter_m, self.speed_rpm, self.rated_kw, *hill_chart, self.other_efficiency)

    @property
    def _area_about_mean_level(self) -> Points:
        return tuple((level_m - self.mean_level_above_datum_m, area) for level_m, area in self.area_curve)

    def rating(self) -> str:
        return counted(self.turbines, sized(self._machine().rated_kw / 1000, "MW"))

    def as_scheme(self, site: Tide) -> basin.Scheme:
        runner_m2 = np.pi / 4 * self.diameter_m**2
        pumps = basin.Pumps(self.pump_speed_m_per_s * runner_m2, self.pump_efficiency, self.pump_head_m)
        return basin.Scheme(
            self._area_about_mean_level,
            self._machine(),
            self.turbines,
            self.flood_efficiency if self.scheme == "two-way" else 1.0,
            self.sluice_area_m2 * self.sluice_discharge_coefficient,
            runner_m2 * self.idling_discharge_coefficient,
            self.scheme != "flood",
            self.scheme != "ebb",
            self.start_head_m,
            self.stop_head_m,
            site.density_kg_per_m3,
            self.heads == "optimised",
            pumps if self.is_active("pump_head_m") else None,
            self.high_basin_share if self.scheme == "two-basins" else 1.0,
        )

    def _inputs(self, context: Context) -> tuple[basin.Scheme, Signal, TimeAxis]:
        site = site_of(context, Tide, self.sea)
        level = site.level(context)
        return self.as_scheme(site)._replace(ripple_m=level.ripple), level, context.axis

    def problems(self, context: Context) -> Iterator[Problem]:
        if missing := missing_site(context, Tide, self.sea):
            yield from missing
            return
        if self.heads == "fixed" and self.stop_head_m >= self.start_head_m:
            yield error("stop-above-start", "stop_head_m", "must be below the start head.")
        if not self._machine().rated_kw:
            yield error("impossible-curve", "power_curve", "has no power at any head.")
        site = site_of(context, Tide, self.sea)
        if isinstance(machine := self._machine(), ByPowerCurve) and self.flow_curve is not None:
            efficiency, head_m = machine.best_efficiency(site.density_kg_per_m3)
            if efficiency > 1:
                message = (
                    f"passes too little water for the power curve: at a head of {head_m:.2g} m the turbine would give"
                    " more than the water holds. Give both curves for one turbine, in m³/s and kW."
                )
                yield error("impossible-curve", "flow_curve", message)
        reach_m = sum(map(abs, site.harmonics(context).amplitudes))
        if self.heads == "fixed" and self.start_head_m > 2 * reach_m:
            message = (
                f"is above this tide's greatest range of about {2 * reach_m:.2g} m. Lower it, or optimise the heads."
            )
            yield warning("head-never-reached", "start_head_m", message)
        if self._area_about_mean_level[0][0] >= 0 and self.area_curve[0][1] != self.area_curve[-1][1]:
            message = "has no level below mean sea level. If it is on chart datum, give the mean sea level above that."
            yield warning("area-curve-datum", "area_curve", message)
        if (
            self.turbine == "hill-chart"
            and reach_m
            and not self._machine().at(np.array(reach_m), SEAWATER_KG_PER_M3, 1)[1]
        ):
            message = f"is too high for this runner: it gives nothing at a head of {reach_m:.2g} m. Lower it."
            yield warning("no-power", "speed_rpm", message)
        elif self.turbine == "hill-chart" and reach_m:
            slowest_rpm = _SLOWEST_SHARE * self.efficiency_curve[0][0] * np.sqrt(2 * reach_m) / self.diameter_m
            if self.speed_rpm < slowest_rpm:
                message = (
                    "is so low for this runner that it works off the hill chart, where its efficiency is not known."
                    f" Raise it to at least {slowest_rpm:,.0f} rpm."
                )
                yield warning("off-the-hill-chart", "speed_rpm", message)
        if context.project.economics.enabled and self.civil_capital == self.default("civil_capital"):
            own_km2, usual_km2 = (max(y for _, y in curve) for curve in (self.area_curve, self.default("area_curve")))
            if not 0.5 < own_km2 / usual_km2 < 2:
                message = (
                    f"is the default for a basin of {usual_km2:.3g} km², and this has {own_km2:.3g}. Give its own."
                )
                yield warning("price-of-another-basin", "civil_capital", message)

    def lower(self, context: Context) -> Iterator[Source | Sink]:
        means = _means(*self._inputs(context))
        yield Source(bus=self.bus, power_kw=1.0, profile=means.generated_kw, forms_grid=self.grid_forming)
        if self.is_active("pump_head_m"):
            yield Sink(bus=self.bus, power_kw=1.0, profile=means.pumping_kw, auxiliary=True)

    def own_series(self, context: Context) -> Iterator[OwnSeries]:
        return (OwnSeries(name, "m", values) for name, values in _means(*self._inputs(context)).levels_m.items())

    def account(self, totals: Figures, context: Context) -> Account:
        total_kw = self.turbines * self._machine().rated_kw
        machines = total_kw * self.capital_per_kw
        costs = CostBasis(
            machines + self.civil_capital,
            machines * self.replacement_fraction,
            self.life_years,
            total_kw * self.upkeep_per_kw_year,
        )
        account = renewable_account(totals, context, total_kw, self.co2_kg_per_kwh, costs)
        return account._replace(figures={**account.figures, **_means(*self._inputs(context)).figures})

    def review(self, outcome: Outcome, context: Context) -> Review:
        figures = outcome.figures[context.id_of(self)]
        return Review(figures, problems=tuple(self._running_problems(figures, context)))

    def _running_problems(self, figures: Mapping[str, float], context: Context) -> Iterator[Problem]:
        if figures.get("unserved_kwh", 0.0) > 1e-6 * figures["pumping_kwh"]:
            message = (
                f"lacks {figures['unserved_kwh'] / figures['pumping_kwh']:.0%} of its power, so the energy is"
                " overstated: it assumes that the pumps ran. Add a supply to the bus, or turn pumping off."
            )
            yield warning("pumps-unserved", "pumping", message)
        if not self.turbines or context.axis.hours < SPRINGS_AND_NEAPS_H:
            return
        idle_share = _means(*self._inputs(context)).idle_share
        if self.heads == "fixed" and self.scheme != "two-basins" and idle_share > _MOST_IDLE:
            message = f"is not reached on {idle_share:.0%} of the tides. Lower it, or optimise the heads."
            yield warning("tides-let-pass", "start_head_m", message)
        else:
            share = figures["net_energy_kwh"] / (figures["rated_kw"] * context.axis.hours)
            remedy = "Take fewer or smaller turbines for this basin and tide, or check the heads and the pumping."
            yield from low_capacity_factor(share, context.axis, "turbines", remedy, _LEAST_CAPACITY_FACTOR)

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        inputs = self._inputs(context)
        (basin_run, sea_m, own), means = _run(*inputs), _means(*inputs)
        around_s = moment_s(context.axis, int(means.generated_kw.argmax()) if step is None else step)
        yield from views.operation_charts(inputs[0], basin_run, sea_m, own, around_s)
        figures = means.figures
        body: list[list[Cell]] = [
            ["Generated", (figures["net_energy_kwh"] + figures["pumping_kwh"]) / 1000, "MWh"],
            ["Used for pumping", figures["pumping_kwh"] / 1000, "MWh"],
            ["Net", figures["net_energy_kwh"] / 1000, "MWh"],
            ["Ideal for this scheme, without pumps", figures["ideal_energy_kwh"] / 1000, "MWh"],
            ["Time spent generating", 100 * figures["generating_fraction"], "%"],
            ["Highest level in the basin", basin_run.level_m.max(), "m"],
            [
                "Lowest level in the basin",
                (basin_run.low_level_m if self.scheme == "two-basins" else basin_run.level_m).min(),
                "m",
            ],
        ]
        yield Table("The period", ["Figure", "Value", "Unit"], body)
        yield from views.plant_charts(inputs[0], sea_m)


@cached
def _sea(level: Signal, own: TimeAxis) -> Floats:
    """With a day before the period, in which the basin finds its rhythm, and one after, to look ahead to."""
    return level.on_axis(TimeAxis(own.start_s - DAY_S, own.step_s, own.steps + 2 * DAY_S // own.step_s, own.zone))


@cached
def _run(scheme: basin.Scheme, level: Signal, axis: TimeAxis) -> _Run:
    own = tides.fine_axis(axis.with_step(max(axis.step_s, _STEP_S)), _STEP_S)
    sea_m, period = _sea(level, own), slice(DAY_S // own.step_s, -DAY_S // own.step_s)
    basin_run = basin.simulate_basin(scheme, sea_m, own.step_s)
    return _Run(basin.BasinRun(*(values[period] for values in basin_run)), sea_m[period], own)


@cached
def _means(scheme: basin.Scheme, level: Signal, axis: TimeAxis) -> _Means:
    basin_run, sea_m, own = _run(scheme, level, axis)
    generated_kw, pumping_kw = np.maximum(basin_run.power_kw, 0.0), np.maximum(-basin_run.power_kw, 0.0)
    levels = {"basin_level_m": basin_run.level_m} | (
        {"low_basin_level_m": basin_run.low_level_m} if scheme.high_share < 1 else {}
    )
    figures = {
        "net_energy_kwh": float(basin_run.power_kw.sum() * own.step_h),
        "pumping_kwh": float(pumping_kw.sum() * own.step_h),
        "ideal_energy_kwh": basin.ideal_kwh(scheme, sea_m),
        "generating_fraction": float(np.mean(basin_run.power_kw > 0)),
    }
    mean = partial(restepped, own=own, axis=axis)
    levels = {name: mean(values) for name, values in levels.items()}
    return _Means(mean(generated_kw), mean(pumping_kw), levels, figures, basin.idle_share(scheme, basin_run, sea_m))
