"""What every wave device has: a site, a farm, a power matrix, and the year that follows from them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from typing import Annotated, ClassVar, NamedTuple, Self, cast

import numpy as np

from ...accounting.economics import CostBasis
from ...core.arrays import Floats
from ...core.cache import cached
from ...core.charts import Cell, Chart, Table
from ...core.errors import InputError
from ...core.fields import ASSUMED, Field, Fraction, Number, Reference
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, error, warning
from ...core.quantities import CURRENCY
from ...core.time_axis import TimeAxis
from ...model.capabilities import Can
from ...model.component import Account, Component, Context, ElectricBus, Finished, counted, sized
from ...model.equipment import OWNERSHIP
from ...network.ledger import Figures
from ...network.primitives import Source
from ..common.costing import ASSUMED_PRICE, ReplacementFraction, capital, cost_of, life
from ..common.marine_costs import Farm, WaveDesign, wave_farm
from ..common.marine_pricing import BY_DESIGN, ENTERED, MarinePricing
from ..common.ocean_checks import low_capacity_factor
from ..common.renewable import LifeCycleCO2, renewable_account
from ..common.weather import restepped
from ..electrical.circuit_data.supply_data import InverterData
from .charts.site import flux_at, matrix_chart, occurrence
from .physics.locking import wave_lock
from .physics.seas import Seas, Water, bilinear, interpolated_power, sea_state_grid
from .physics.spectra import wavelength
from .wave_climate import SeaRecord, WaveClimate
from .wave_fields import FARM, GROUPS, WATER_FORCES

WARNING_SHARE = 0.1
"""Of the yield. More than this from seas that lie beyond a validity limit gives a warning."""
_STEEPEST, _HIGHEST_OVER_DEPTH = 0.06, 0.4
_LEAST_CAPACITY_FACTOR, _OFTEN_SHUT_DOWN = 0.07, 0.2
_ALSO_NOT_PHYSICS = ("name", "notes", "enabled", "bus", "sea")


class ValidityLimit(NamedTuple):
    """The sea states in which one of a model's assumptions does not hold."""

    field: str
    where: str
    """Completes "in seas where …"."""
    seas: np.ndarray
    """True or false, by height and period."""


class Performance(NamedTuple):
    """Of one device, by height and period."""

    power_kw: Floats
    validity_limits: tuple[ValidityLimit, ...] = ()
    gross_kw: Floats | None = None
    """Before the standing loss and the rating, whose corners would spoil an interpolation."""
    standing_kw: float = 0.0


class SiteYield(NamedTuple):
    """One device at its site."""

    record: SeaRecord
    seas: Seas
    performance: Performance
    power_kw: Floats
    """On the record's axis."""
    shares_beyond: tuple[float, ...]
    """The share of the yield that comes from beyond each validity limit."""


class WaveDevice(InverterData, MarinePricing):
    category: ClassVar[str] = "Ocean"
    symbol: ClassVar[str] = "wave"
    capabilities: ClassVar[Can] = Can.HARVEST
    size_fields: ClassVar[tuple[str, ...]] = ("count",)
    dimensions: ClassVar[tuple[str, ...]] = (
        "diameter_m", "draft_m", "width_m", "length_m", "thickness_m", "plate_diameter_m", "stroke_m",
        "force_kilonewton", "turbine_diameter_m", "reservoir_length_m", "harbour_length_m", "reflector_width_m",
        "flywheel_inertia_t_m2",
    )  # fmt: skip
    charts_follow_cursor: ClassVar[bool] = True
    meanings: ClassVar[Meanings] = {
        "capture_width_m": Meaning("Capture width", "m"),
        "storm_hours": Meaning("Time above the cut-out height", "h"),
    }

    bus: ElectricBus = ""
    sea: Annotated[str, Reference("Waves", "Empty: the project's first.", kind="wave_climate", required=False)] = ""
    count: Annotated[int, Number("Number", "Of identical devices.", maximum=1000, whole=True)] = 1
    cut_out_height_m: Annotated[
        float,
        Number("Cut-out height", "It shuts down in higher seas.", unit="m", minimum=0.5, maximum=15, source=ASSUMED),
    ] = 6.0
    array_losses: Annotated[
        float,
        Fraction("Array losses", "From shading each other. A single device has none.", group=FARM, source=ASSUMED),
    ] = 0.05
    cable_losses: Annotated[float, Fraction("Cable losses", "On the way to the bus.", group=FARM, source=ASSUMED)] = (
        0.02
    )
    availability: Annotated[
        float, Fraction("Availability", "The share of the time in working order.", group=FARM, source=ASSUMED)
    ] = 0.95
    co2_kg_per_kwh: LifeCycleCO2 = 0.0
    structure_mass_t: Annotated[
        float | None,
        Number(
            "Structure mass",
            "Of one device, without ballast. It sets the price. Empty: estimated from its size.",
            unit="t",
            maximum=1e6,
            optional=True,
            group="Costs",
            when=BY_DESIGN,
        ),
    ] = None
    capital_per_kw: Annotated[float, capital("kW", when=ENTERED)] = 3000.0
    farm_capital: Annotated[
        float,
        Number(
            "Farm cost",
            "Once, for cable and landfall.",
            unit=CURRENCY,
            group="Costs",
            source=ASSUMED_PRICE,
            when=ENTERED,
        ),
    ] = 0.0
    upkeep_fraction: Annotated[
        float,
        Fraction("O&M", "Each year, as a share of the capital cost.", group="Costs", source=ASSUMED, when=ENTERED),
    ] = 0.04
    life_years: Annotated[float, life()] = 25.0
    replacement_fraction: ReplacementFraction = 1.0

    @classmethod
    def fields(cls) -> Mapping[str, Field]:
        return _in_groups(cls)

    @property
    def device_kw(self) -> float:
        raise NotImplementedError

    def performance(self, seas: Seas) -> Performance:
        raise NotImplementedError

    def power_at(self, seas: Seas, performance: Performance, height_m: Floats, period_s: Floats) -> Floats:
        gross_kw = performance.power_kw if performance.gross_kw is None else performance.gross_kw
        return np.clip(
            interpolated_power(seas, gross_kw, height_m, period_s) - performance.standing_kw, 0.0, self.device_kw
        )

    def structure_capital(self, water: Water) -> float:
        """Of one device at the prices entered, beyond what follows its rating."""
        return 0.0

    def design(self, water: Water) -> WaveDesign:
        raise NotImplementedError

    def heights_met(self, record: SeaRecord, from_deg: Floats | None) -> Floats:
        """Those of head-on seas that would give the same power."""
        return record.height_m

    def direction_problems(self, site: WaveClimate, site_yield: SiteYield) -> Iterable[Problem]:
        return ()

    def sketch(self, water: Water) -> Iterable[Chart]:
        return ()

    def own_figures(self, water: Water) -> Iterable[list[Cell]]:
        return ()

    def own_charts(self, sea: Seas) -> Iterable[Chart]:
        """In the one sea state of `sea`."""
        return ()

    def site_problems(self, water: Water) -> Iterable[Problem]:
        """What is wrong with it at this site, found without computing."""
        return ()

    def rating(self) -> str:
        return counted(self.count, sized(self.device_kw, "kW"))

    @property
    def delivered_share(self) -> float:
        return self.availability * (1 - self.cable_losses) * (1 - self.array_losses * (self.count > 1))

    def climate(self, context: Context) -> WaveClimate | None:
        sites = (site for id_, site in context.components.items() if self.sea in ("", id_))
        return next((site for site in sites if isinstance(site, WaveClimate)), None)

    def site_yield(self, context: Context) -> SiteYield:
        site = self.climate(context)
        assert site is not None
        return _site_yield(self._physics(), site, context.axis)

    def problems(self, context: Context) -> Iterator[Problem]:
        site = self.climate(context)
        if site is None:
            yield error("missing-waves", "sea", "needs waves, and the project has none. Add a Waves component.")
            return
        yield from (site_problems := list(self.site_problems(site.water)))
        if any(problem.severity == "error" for problem in (*site_problems, *site.problems(context))):
            return
        try:
            site_yield = self.site_yield(context)
        except InputError as refused:
            yield error("unusable-input", refused.field or "", refused.message)
            return
        for limit, share in zip(site_yield.performance.validity_limits, site_yield.shares_beyond, strict=True):
            if share > WARNING_SHARE and self.count:
                message = f"{share:.0%} of the yield comes from seas where {limit.where}"
                yield warning("beyond-the-wave-model", limit.field, message)
        if self.count:
            yield from _direction_problems(self._physics(), site, context.axis)
            yield from self._rating_problems(site_yield, context.axis)
            yield from self.pricing_problems(context)

    def _rating_problems(self, site_yield: SiteYield, axis: TimeAxis) -> Iterator[Problem]:
        field = "rated_kw" if "rated_kw" in self.fields() else ""
        remedy = (
            f"It gives at most {sized(site_yield.power_kw.max(), 'kW')}. Check its size against the waves' period, or"
            " lower the rating, which sets the price and the standing losses."
        )
        if (stormy := np.mean(site_yield.record.height_m > self.cut_out_height_m)) > _OFTEN_SHUT_DOWN:
            field, remedy = "cut_out_height_m", f"It is shut down for {stormy:.0%} of the time. Raise the limit."
        share = site_yield.power_kw.mean() / self.device_kw
        return low_capacity_factor(share, axis, field, remedy, _LEAST_CAPACITY_FACTOR)

    def lower(self, context: Context) -> Iterator[Source]:
        site = self.climate(context)
        assert site is not None
        profile = _profile(self._physics(), site, context.axis)
        yield Source(bus=self.bus, power_kw=self.count * self.device_kw * self.delivered_share, profile=profile)

    def farm(self, context: Context) -> Farm:
        water = self.site_yield(context).seas.water
        design = self.design(water)
        if self.structure_mass_t is not None:
            design = design._replace(mass_kg=1e3 * self.structure_mass_t)
        return wave_farm(design, self.device_kw, water.depth_m, self.count)

    def costs(self, context: Context) -> CostBasis:
        if self.pricing == "design":
            designed = self.design_costs(context, self.count, self.device_kw)
            return designed.basis(self.life_years, self.replacement_fraction)
        each = self.device_kw * self.capital_per_kw + self.structure_capital(self.site_yield(context).seas.water)
        bought = self.count * each + self.farm_capital * (self.count > 0)
        return cost_of(bought, 1.0, self.upkeep_fraction, self.life_years, self.replacement_fraction)

    def account(self, totals: Figures, context: Context) -> Account:
        costs = self.costs(context)
        account = renewable_account(totals, context, self.count * self.device_kw, self.co2_kg_per_kwh, costs)
        return account._replace(figures={**account.figures, **self._site_figures(context)})

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        site = self.climate(context)
        if site is None:
            return
        site_yield = self.site_yield(context)
        record, seas, power_kw = site_yield.record, site_yield.seas, site_yield.performance.power_kw
        shares = occurrence(seas, record.height_m, record.period_s)
        row, column = np.unravel_index((shares * (power_kw + 1e-9)).argmax(), shares.shape)
        shown = (seas.heights_m[row], seas.periods_s[column]) if step is None else record.at(context.axis, step)
        yield from self.sketch(seas.water)
        yield matrix_chart(seas, power_kw, shares, shown, self.cut_out_height_m)
        yield self._figure_table(site_yield, context)
        yield from self.own_charts(seas.at(max(shown[0], 0.01), max(shown[1], 1.0)))
        delivered_kwh = self.count * self.delivered_share * float(site_yield.power_kw.mean()) * context.axis.hours
        yield self.cost_table(context, self.design_costs(context, self.count, self.device_kw), delivered_kwh)

    def _site_figures(self, context: Context) -> Mapping[str, float | None]:
        site = self.climate(context)
        assert site is not None
        return _site_figures(self._physics(), site, context.axis)

    def _figure_table(self, site_yield: SiteYield, context: Context) -> Table:
        mean_kw, figures = float(site_yield.power_kw.mean()), self._site_figures(context)
        delivered_mwh = self.count * self.delivered_share * mean_kw * context.axis.hours / 1e3
        rows: list[list[Cell]] = [
            ["Yield of the farm", delivered_mwh, "MWh"],
            ["Farm losses", 100 * (1 - self.delivered_share), "%"],
            ["Mean power of one device", mean_kw, "kW"],
            ["Capacity factor of one", 100 * mean_kw / self.device_kw, "%"],
            ["Electrical capture width", figures["capture_width_m"], "m"],
            ["Shut down by storms", figures["storm_hours"], "h"],
            *self.own_figures(site_yield.seas.water),
        ]
        validity_limits = zip(site_yield.performance.validity_limits, site_yield.shares_beyond, strict=True)
        notes = [
            f"{share:.0%} of the yield comes from seas where {limit.where}"
            for limit, share in validity_limits
            if share > WARNING_SHARE
        ]
        caption = " ".join(["Over the simulated period, before any curtailment.", *notes])
        return Table("Figures", ["Figure", "Value", "Unit"], rows, caption=caption)

    def _physics(self) -> Self:
        """Equal for devices that differ only in number, losses and costs, so that those recompute nothing."""
        return cast(Self, _only_physics(self))


@lru_cache(maxsize=64)
def _only_physics(device: WaveDevice) -> WaveDevice:
    return device.model_copy(update=_defaults_apart_from_physics(type(device)))


@cache
def _defaults_apart_from_physics(kind: type[WaveDevice]) -> dict[str, object]:
    apart = [name for name, field in kind.fields().items() if field.group in (FARM, "Emissions", "Costs", OWNERSHIP)]
    return {name: kind.default(name) for name in (*apart, *_ALSO_NOT_PHYSICS, "count")}


def steep_seas(seas: Seas) -> ValidityLimit:
    """Where the waves themselves are no longer linear."""
    heights, depth_m = seas.heights, seas.water.depth_m
    steep = (heights / wavelength(seas.periods_s, depth_m) > _STEEPEST) | (heights > _HIGHEST_OVER_DEPTH * depth_m)
    return ValidityLimit("sea", "the waves are too steep, or too high for the depth, for linear theory.", steep)


@cache
def _in_groups(kind: type[WaveDevice]) -> dict[str, Field]:
    """A device's own fields come before those that all share, and its sizes before the rest of its hull."""
    fields = Component.fields.__func__(kind)  # type: ignore[attr-defined]
    own = vars(kind).get("__annotations__", {})

    def place(name: str) -> tuple[int, bool]:
        return GROUPS.index(fields[name].group), fields[name].group == GROUPS[1] and name not in own

    seldom = {name: replace(field, folded=True) for name, field in fields.items() if field.group == WATER_FORCES}
    return {name: seldom.get(name, fields[name]) for name in sorted(fields, key=place)}


@cached
def _performance(device: WaveDevice, seas: Seas) -> Performance:
    return device.performance(seas)


@cached
def _site_yield(device: WaveDevice, site: WaveClimate, axis: TimeAxis) -> SiteYield:
    record = site.record(axis)
    states = device.heights_met(record, site.directions(record.axis)), record.period_s
    seas = sea_state_grid(site.water, *states, device.cut_out_height_m)
    with wave_lock():
        performance = _performance(device, seas)
    power_kw = device.power_at(seas, performance, *states) * (record.height_m <= device.cut_out_height_m * (1 + 1e-9))
    grid, total = (np.array(seas.heights_m), np.array(seas.periods_s)), float(power_kw.sum()) or 1.0
    masks = (
        np.broadcast_to(limit.seas, performance.power_kw.shape).astype(float) for limit in performance.validity_limits
    )
    shares_beyond = tuple(
        float(power_kw @ bilinear(*grid, mask, *states)) / total if mask.any() else 0.0 for mask in masks
    )
    return SiteYield(record, seas, performance, power_kw, shares_beyond)


@cached
def _profile(device: WaveDevice, site: WaveClimate, axis: TimeAxis) -> Floats:
    site_yield = _site_yield(device, site, axis)
    return restepped(site_yield.power_kw / device.device_kw, site_yield.record.axis, axis)


@cached
def _site_figures(device: WaveDevice, site: WaveClimate, axis: TimeAxis) -> Mapping[str, float | None]:
    site_yield = _site_yield(device, site, axis)
    record = site_yield.record
    flux_kw = float(flux_at(site_yield.seas.water, record.height_m, record.period_s).mean())
    return {
        "capture_width_m": float(site_yield.power_kw.mean()) / flux_kw if flux_kw else None,
        "storm_hours": float(np.sum(record.height_m > device.cut_out_height_m)) * record.axis.step_h,
    }


@cached
def _direction_problems(device: WaveDevice, site: WaveClimate, axis: TimeAxis) -> tuple[Problem, ...]:
    return tuple(device.direction_problems(site, _site_yield(device, site, axis)))
