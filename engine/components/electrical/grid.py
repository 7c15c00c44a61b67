"""A grid or shore connection."""

from collections.abc import Iterator
from dataclasses import replace
from math import gcd, lcm
from typing import Annotated, Any, ClassVar

import numpy as np

from ...billing.charts import Bills, bill_plot, month_table, peak_plot, saving_table
from ...billing.meter import Meter, MeteredTariff
from ...climate.align import align
from ...core.cache import cached
from ...core.charts import Chart
from ...core.declaration import Rows
from ...core.fields import ASSUMED, Choice, Flag, Modes, Monthly, Number, TimeSeries
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, warning
from ...core.quantities import CURRENCY
from ...core.series import Series
from ...core.time_axis import TimeAxis
from ...model.calendar import MONTHS
from ...model.capabilities import Can
from ...model.component import Account, Context, ElectricBus, Finished, sized
from ...model.equipment import Equipment
from ...network.ledger import Figures
from ...network.primitives import ELECTRIC, HYDROGEN, Merit, Need, Sink, Source, Tariff
from ...network.traces import Traces
from ..common.connecting import ConnectionTime, connection_within_step
from ..common.costing import ASSUMED_PRICE, ReplacementFraction, capital, cost_of, life, upkeep
from .circuit_data.supply_data import GridData
from .tariffs.checks import tariff_problems
from .tariffs.holidays import Holidays
from .tariffs.laying import Contract, Prices, meter_for
from .tariffs.periods import ANY_PRICE, TariffPeriod
from .tariffs.rates import METERING_CHOICES, RateSchedule, TariffField
from .tariffs.views import bills_of, price_map

_FILLS = {"charge-batteries": ELECTRIC, "charge-all": (*ELECTRIC, HYDROGEN)}
_LATER_ROWS = "Prices that differ from the usual one. A later row overrides an earlier one."
_BUYING, _SELLING = "Tariff", "Export"
_NO_SCHEDULE = RateSchedule()
_CHARGES = ("energy_cost", "demand_cost", "fixed_charge", "minimum_charge")


def _price(label: str, help: str, per: str, group: str, **more: Any) -> Number:
    return Number(label, help, unit=f"{CURRENCY}/{per}", group=group, **more)


class Grid(GridData, Equipment):
    """Electricity that is bought, up to a limit, whenever the connection is there. It comes before gensets.

    The rules pay the prices but do not plan by them, and export only what would otherwise be curtailed or dumped.
    The strategy `look-ahead` plans by the whole tariff.
    """

    kind: ClassVar[str] = "grid"
    title: ClassVar[str] = "Grid or shore power"
    category: ClassVar[str] = "Sources"
    symbol: ClassVar[str] = "grid"
    capabilities: ClassVar[Can] = Can.BUY_POWER
    size_fields: ClassVar[tuple[str, ...]] = ()
    meanings: ClassVar[Meanings] = {
        "electricity_bill": Meaning("Electricity bill", CURRENCY),
        "fixed_charge": Meaning("Fixed charge", CURRENCY),
        "flat_demand_cost": Meaning("Flat demand charge", CURRENCY),
        "minimum_charge": Meaning("Added for the minimum charge", CURRENCY),
        "time_of_use_demand_cost": Meaning("Time-of-use demand charge", CURRENCY),
    }

    bus: ElectricBus = ""
    rated_kw: Annotated[float, Number("Import limit", "Of the cable or the contract.", unit="kW")] = 100.0
    export_limit_kw: Annotated[float, Number("Export limit", "0: nothing is exported.", unit="kW")] = 0.0
    use: Annotated[
        str,
        Choice(
            "Used",
            "After storage suits a site that lives on its own PV; a ship at the quay usually charges. Peak shaving"
            " buys and charges up to the peak limit, and draws on batteries above it. Look-ahead decides for itself.",
            choices=(
                ("after-storage", "After storage"),
                ("before-storage", "Before storage"),
                ("charge-batteries", "First, and charges batteries"),
                ("charge-all", "First, and fills tanks too"),
                ("peak-shaving", "Peak shaving"),
            ),
            group="Operation",
        ),
    ] = "after-storage"
    peak_limit_kw: Annotated[
        float,
        Number(
            "Peak limit",
            "Passed only when the batteries are spent.",
            unit="kW",
            when=("use", ("peak-shaving",)),
            group="Operation",
        ),
    ] = 50.0
    modes: Annotated[tuple[str, ...], Modes("Connected in", "Empty: in every operating mode.", group="Operation")] = ()
    connection_s: ConnectionTime = 0
    availability: Annotated[
        Series | None,
        TimeSeries(
            "Availability", "The share of the limit that is there: 0 in an outage.", unit="1", group="Operation"
        ),
    ] = None
    co2_kg_per_kwh: Annotated[
        float,
        Number(
            "CO₂ factor",
            "For each kWh bought. Export earns no credit.",
            unit="kg/kWh",
            maximum=5,
            group="Emissions",
            source=ASSUMED,
        ),
    ] = 0.45
    tariff: Annotated[
        RateSchedule | None,
        TariffField(
            "Rate schedule",
            "Periods by month and hour, tiers, demand charges, ratchets and minimum charges, entered or imported from"
            " OpenEI's URDB. Its energy rates replace the price and the time of use below.",
            reader="tariffs.urdb",
            group=_BUYING,
        ),
    ] = None
    price_per_kwh: Annotated[
        float,
        _price(
            "Price",
            "The usual one. Of two connections, the cheaper is used first.",
            "kWh",
            _BUYING,
            minimum=ANY_PRICE,
            source=ASSUMED_PRICE,
        ),
    ] = 0.2
    price_periods: Annotated[
        tuple[TariffPeriod, ...], Rows("Time of use", _LATER_ROWS, row=TariffPeriod, group=_BUYING)
    ] = ()
    price_series: Annotated[
        Series | None,
        TimeSeries(
            "Price series",
            "Such as spot prices. It replaces the usual price, and is added to a rate schedule's energy rates.",
            unit="/kWh",
            weekly=True,
            group=_BUYING,
        ),
    ] = None
    surcharge_per_kwh: Annotated[
        float,
        _price(
            "Surcharge", "Network fees, levies or a margin, on every kWh bought.", "kWh", _BUYING, minimum=ANY_PRICE
        ),
    ] = 0.0
    demand_charge_per_kw_month: Annotated[
        float,
        _price(
            "Demand charge",
            "On each calendar month's highest mean import in a demand interval, beside a rate schedule's charges.",
            "kW/month",
            _BUYING,
        ),
    ] = 0.0
    demand_interval_min: Annotated[
        float | None,
        Number(
            "Demand interval",
            "Empty: the rate schedule's, or else 15 min.",
            unit="min",
            minimum=1,
            maximum=1440,
            optional=True,
            group=_BUYING,
        ),
    ] = None
    fixed_charge_per_month: Annotated[
        float, _price("Fixed charge", "Whatever is bought, beside a rate schedule's.", "month", _BUYING)
    ] = 0.0
    holidays: Annotated[
        str,
        Holidays("Holidays", "Billed as Sundays. For example: 01-01, 12-24..12-26, last Monday of May.", group=_BUYING),
    ] = ""
    previous_peaks_kw: Annotated[
        tuple[float, ...] | None,
        Monthly(
            "Last year's peaks",
            "From the bills of the year before the run, for a ratchet. Empty: as in the run's first year.",
            unit="kW",
            item=Number("Peak", "The month's highest demand.", unit="kW"),
            optional=True,
            group=_BUYING,
        ),
    ] = None
    metering: Annotated[
        str,
        Choice(
            "Metering",
            "Net billing pays the export price for each kWh exported. Net energy offsets import within each month and"
            " period first. Feed-in pays it for all renewable output, and charges for all consumption.",
            choices=(("as-tariff", "As the schedule, or net billing"), *METERING_CHOICES),
            group=_SELLING,
        ),
    ] = "as-tariff"
    export_price_per_kwh: Annotated[
        float, _price("Export price", "The usual one.", "kWh", _SELLING, minimum=ANY_PRICE)
    ] = 0.0
    export_price_periods: Annotated[
        tuple[TariffPeriod, ...], Rows("Export time of use", _LATER_ROWS, row=TariffPeriod, group=_SELLING)
    ] = ()
    export_price_series: Annotated[
        Series | None,
        TimeSeries("Export price series", "It replaces the usual one.", unit="/kWh", weekly=True, group=_SELLING),
    ] = None
    true_up_month: Annotated[
        str,
        Choice(
            "True-up month",
            "Where kWh roll over, what is left at its end is paid at the usual export price.",
            choices=tuple((name[:3].casefold(), name) for name in MONTHS),
            group=_SELLING,
        ),
    ] = "dec"
    storage_may_export: Annotated[
        bool,
        Flag(
            "Storage may export", "Off: look-ahead and optimal dispatch export renewable power alone.", group=_SELLING
        ),
    ] = True
    capital_per_kw: Annotated[float, capital("kW", "")] = 0.0
    upkeep_per_kw_year: Annotated[float, upkeep("kW", "")] = 0.0
    life_years: Annotated[float, life()] = 25.0
    replacement_fraction: ReplacementFraction = 1.0

    def rating(self) -> str:
        return sized(self.rated_kw, "kW")

    def is_active(self, name: str) -> bool:
        has_rates = self.tariff is not None and bool(self.tariff.energy_rates)
        is_replaced = {"price_per_kwh": has_rates or self.price_series is not None, "price_periods": has_rates}
        # A value that was given stays in sight, beside its warning.
        is_unused = is_replaced.get(name) and self.values()[name] in (0, self.default(name))
        return super().is_active(name) and not is_unused

    def problems(self, context: Context) -> Iterator[Problem]:
        if self.availability is not None and _outage_within_step(self.availability, context.axis):
            message = (
                "has an outage that starts or ends within a step, where it only lowers the limit, so load may seem"
                f" served. A step of {_telling_step_s(self.availability, context.axis)} s shows it."
            )
            yield warning("outage-within-step", "availability", message)
        yield from connection_within_step(self.connection_s, self.modes, context)
        yield from tariff_problems(self._contract(), self.export_limit_kw, context)

    def lower(self, context: Context) -> Iterator[Source | Sink]:
        there, meter = context.availability(self.modes, self.availability, self.connection_s), self.meter(context)
        if self.tariff is None and self.price_series is None and not self.price_periods:
            tariff = MeteredTariff(per_kwh=self.price_per_kwh + self.surcharge_per_kwh, meter=meter)
        else:
            tariff = MeteredTariff(per_kwh=1.0, profile=meter.first_prices, meter=meter)
        supply = Source(
            bus=self.bus,
            power_kw=self.rated_kw,
            profile=there,
            merit=Merit.BACKUP if self.use in ("after-storage", "peak-shaving") else Merit.BEFORE_STORAGE,
            order=self._usual_price(tariff),
            fills=_FILLS.get(self.use, ()),
            renewable_share=0.0,
            is_grid=True,
            refills=self.use != "peak-shaving",
            tariff=tariff,
        )
        if self.use == "peak-shaving" and not context.project.power_management.looks_ahead:
            base_kw = min(self.peak_limit_kw, self.rated_kw)
            base = replace(supply, power_kw=base_kw, merit=Merit.BEFORE_STORAGE, fills=ELECTRIC)
            supply = replace(supply, power_kw=self.rated_kw - base_kw)
            if there is not None and 0 < base_kw < self.rated_kw:
                # The upper part opens only above the peak limit, so that the peaks of the two add up to the true one.
                base.profile = np.minimum(there * self.rated_kw / base_kw, 1.0)
                supply.profile = np.maximum(there * self.rated_kw - base_kw, 0.0) / supply.power_kw
            yield base
        yield supply
        if self.export_limit_kw:
            earned = Tariff(per_kwh=self.export_price_per_kwh)
            if self.tariff is not None or self.export_price_series is not None or self.export_price_periods:
                earned = Tariff(per_kwh=1.0, profile=meter.export_prices)
            yield Sink(bus=self.bus, power_kw=self.export_limit_kw, profile=there, need=Need.EXPORT, tariff=earned)

    def account(self, totals: Figures, context: Context) -> Account:
        bill = sum(totals.get(key, 0.0) for key in _CHARGES) - totals.get("export_revenue", 0.0)
        emitted = {"co2_kg": totals["output_kwh"] * self.co2_kg_per_kwh}
        exchanged = {"grid_kwh": totals["output_kwh"]} | {key: totals[key] for key in ("export_kwh",) if key in totals}
        costs = cost_of(
            self.rated_kw,
            self.capital_per_kw,
            self.upkeep_per_kw_year,
            self.life_years,
            self.replacement_fraction,
            bill * context.per_year,
        )
        own = emitted | {"electricity_bill": bill}
        return Account(own, own | exchanged, costs)

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        meter, currency = self.meter(context), context.project.economics.currency
        if result is not None and self.bus:
            bills = self.bills(context, result.traces)
            yield from (bill_plot(bills), saving_table(bills), peak_plot(bills), month_table(bills))
        yield price_map(meter, currency, ("mon", "tue", "wed", "thu", "fri"), "Price on weekdays")
        yield price_map(meter, currency, ("sat", "sun"), "Price at weekends")

    def bills(self, context: Context, traces: Traces) -> Bills:
        return bills_of(context.id_of(self), self.meter(context), traces, context)

    def meter(self, context: Context) -> Meter:
        electric_buses = frozenset(bus for bus, carrier in context.carriers.items() if carrier in ELECTRIC)
        return meter_for(self._contract(), context.axis, electric_buses)

    def _contract(self) -> Contract:
        schedule = self.tariff or _NO_SCHEDULE
        return Contract(
            buying=Prices(self.price_per_kwh, self.price_periods, self.price_series, self.surcharge_per_kwh),
            selling=Prices(self.export_price_per_kwh, self.export_price_periods, self.export_price_series),
            schedule=schedule,
            metering=schedule.metering if self.metering == "as-tariff" else self.metering,
            holidays=self.holidays,
            demand_charge=self.demand_charge_per_kw_month,
            demand_interval_min=self.demand_interval_min or schedule.demand_interval_min,
            previous_peaks_kw=self.previous_peaks_kw,
            fixed_charge=self.fixed_charge_per_month,
            true_up_month=[name[:3].casefold() for name in MONTHS].index(self.true_up_month),
            stores_may_export=self.storage_may_export,
        )

    def _usual_price(self, tariff: Tariff) -> float:
        """By which the rules order two connections."""
        if tariff.profile is None or (self.tariff is None and self.price_series is None):
            return self.price_per_kwh + self.surcharge_per_kwh
        return float(tariff.profile.mean())


def _telling_step_s(series: Series, axis: TimeAxis) -> int:
    return gcd(axis.step_s, int(np.gcd.reduce(series.offsets_s())))


@cached
def _outage_within_step(availability: Series, axis: TimeAxis) -> bool:
    # Minutes tell well enough, and a year of seconds is costly.
    step_s = lcm(_telling_step_s(availability, axis), gcd(axis.step_s, 60))
    if step_s == axis.step_s:
        return False
    out = (align(availability, axis.with_step(step_s)) <= 0).reshape(axis.steps, -1)
    return bool((out.any(axis=1) & ~out.all(axis=1)).any())
