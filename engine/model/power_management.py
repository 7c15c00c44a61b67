"""How gensets and engines are started, loaded and stopped."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

from ..core.declaration import Declared, Rows, Section
from ..core.fields import ASSUMED, BusReference, Choice, Flag, Fraction, Modes, Number, TimeSeries
from ..core.problems import Problem, error
from ..core.series import Series
from ..network.primitives import POWER

_STARTING, _RESERVE = "Starting and stopping", "Operating reserve"
_PLANNING = "Look-ahead"
_LOOKS_AHEAD, _NOISY = ("strategy", ("look-ahead",)), ("forecast", ("noisy",))
_STABILITY = "Stability"


def _own_forecast(label: str, subject: str) -> TimeSeries:
    help = f"The total of {subject}. Empty: it is forecast from the past."
    return TimeSeries(label, help, unit="kW", when=("forecast", ("given",)), group=_PLANNING)


class ModeRule(Declared):
    """What must hold in some operating modes."""

    modes: Annotated[tuple[str, ...], Modes("Modes", "Empty: in every operating mode.")] = ()
    bus: Annotated[
        str,
        BusReference(
            "Bus",
            "It covers the buses tied to this one too. Empty: every electrical bus with sets, and spinning reserve at"
            " the one with the most of their power.",
            carriers=POWER,
            required=False,
        ),
    ] = ""
    least_sets: Annotated[
        int, Number("Minimum sets online", "They run whether needed or not.", maximum=32, whole=True)
    ] = 0
    reserve_kw: Annotated[
        float, Number("Spinning reserve", "Spare power in running sets, batteries and the grid.", unit="kW")
    ] = 0.0
    cover_largest_set: Annotated[
        bool, Flag("Cover largest set", "Hold enough reserve to lose the largest running set.")
    ] = False
    zero_emission: Annotated[bool, Flag("Zero emission", "No genset or engine may run, on any bus.")] = False


class PowerManagement(Section):
    """How gensets and engines are started, loaded and stopped.

    Sets start in the order of their priority. Among equals, the combination that costs the least an hour runs.
    """

    title: ClassVar[str] = "Power management"

    strategy: Annotated[
        str,
        Choice(
            "Strategy",
            "Load following: sets give only what batteries cannot. Cycle charging: a set that must run runs flat out"
            " and charges. Best point: the same, at the target load. Peak shaving: running sets carry the load up to"
            " the target, and batteries take the peaks so that no other starts. Look-ahead: stores and sets follow"
            " the cheapest plan for the coming hours, made from prices and a forecast.",
            choices=(
                ("load-following", "Load following"),
                ("cycle-charging", "Cycle charging"),
                ("best-point", "Best-point loading"),
                ("peak-shaving", "Peak shaving"),
                ("look-ahead", "Look-ahead"),
            ),
        ),
    ] = "load-following"
    target_load: Annotated[
        float,
        Fraction(
            "Target load",
            "As a share of each running set's rating, and no more than the start load.",
            minimum=0.05,
            when=("strategy", ("best-point", "peak-shaving")),
            source=ASSUMED,
        ),
    ] = 0.8
    charge_to_soc: Annotated[
        float,
        Fraction(
            "Charge up to",
            "A set that is charging keeps running until the batteries reach this state of charge.",
            when=("strategy", ("cycle-charging", "best-point")),
            source=ASSUMED,
        ),
    ] = 0.8
    forecast: Annotated[
        str,
        Choice(
            "Forecast",
            "Of loads and renewable power. Tariffs, timetables and tides are known in every case. A perfect forecast"
            " shows the most that planning can save; no real controller has one.",
            choices=(
                ("past", "From the past alone"),
                ("perfect", "Perfect"),
                ("noisy", "The truth with an error"),
                ("given", "Your own series"),
            ),
            when=_LOOKS_AHEAD,
            group=_PLANNING,
        ),
    ] = "past"
    forecast_error: Annotated[
        float,
        Fraction(
            "Error",
            "The standard deviation a day ahead, as a share of the true value.",
            when=_NOISY,
            group=_PLANNING,
            source=ASSUMED,
        ),
    ] = 0.15
    forecast_error_lasts_h: Annotated[
        float,
        Number(
            "Error lasts",
            "Its correlation time. The error also takes about this long to grow from zero at the present.",
            unit="h",
            minimum=0.25,
            maximum=168,
            when=_NOISY,
            group=_PLANNING,
            source=ASSUMED,
        ),
    ] = 6.0
    forecast_seed: Annotated[
        int,
        Number("Seed", "The same seed gives the same errors.", maximum=2**31, whole=True, when=_NOISY, group=_PLANNING),
    ] = 1
    load_forecast: Annotated[Series | None, _own_forecast("Load forecast", "the loads that follow no timetable")] = None
    solar_forecast: Annotated[Series | None, _own_forecast("Solar forecast", "the available solar power")] = None
    wind_forecast: Annotated[
        Series | None, _own_forecast("Wind forecast", "the available wind and other renewable power, tides apart")
    ] = None
    horizon_h: Annotated[
        float,
        Number(
            "Horizon", "How far each plan looks.", unit="h", minimum=2, maximum=336, when=_LOOKS_AHEAD, group=_PLANNING
        ),
    ] = 48.0
    replan_h: Annotated[
        float,
        Number(
            "Replan every",
            "And at half the horizon at the latest, and whenever the plant strays from its plan.",
            unit="h",
            minimum=0.25,
            maximum=168,
            when=_LOOKS_AHEAD,
            group=_PLANNING,
        ),
    ] = 24.0
    prices_known_h: Annotated[
        float,
        Number(
            "Spot prices known",
            "A price series is known this far ahead, as in a day-ahead market. Later prices repeat the last known day.",
            unit="h",
            maximum=336,
            when=("forecast", ("past", "noisy", "given")),
            group=_PLANNING,
        ),
    ] = 24.0
    compare_with_perfect: Annotated[
        bool,
        Flag(
            "Compare with perfect",
            "A second run shows what a perfect forecast would save. Studies leave it out.",
            when=("forecast", ("past", "noisy", "given")),
            group=_PLANNING,
        ),
    ] = True
    start_load: Annotated[
        float,
        Fraction("Start load", "Another set starts when those running pass this load.", minimum=0.05, group=_STARTING),
    ] = 1.0
    stop_load: Annotated[
        float | None,
        Fraction(
            "Stop load",
            "A set stops once the others would be below this load without it. Empty: the start load.",
            optional=True,
            group=_STARTING,
        ),
    ] = None
    start_delay_s: Annotated[
        float,
        Number(
            "Start delay", "From the call to taking load, in whole steps.", unit="s", maximum=86400, group=_STARTING
        ),
    ] = 0.0
    stop_delay_s: Annotated[
        float,
        Number(
            "Stop delay",
            "A set idles this long before it stops, in whole steps.",
            unit="s",
            maximum=86400,
            group=_STARTING,
        ),
    ] = 0.0
    changeover_min: Annotated[
        float,
        Number(
            "Changeover delay",
            "A set starts only to save cost once that has been the cheaper way for this long, in whole steps.",
            unit="min",
            maximum=10080,
            group=_STARTING,
            folded=True,
            source=ASSUMED,
        ),
    ] = 10.0
    rotation_h: Annotated[
        float,
        Number(
            "Take turns after",
            "A running set hands over to an equal that has run this much less. 0: it runs on while it is needed.",
            unit="h",
            maximum=100_000,
            group=_STARTING,
            folded=True,
            source=ASSUMED,
        ),
    ] = 24.0
    battery_run_min: Annotated[
        float,
        Number(
            "Batteries must last",
            "A set that started for an empty store runs until the store is full, or could carry the load this long.",
            unit="min",
            maximum=10080,
            group=_STARTING,
            folded=True,
            source=ASSUMED,
        ),
    ] = 60.0
    grid_forming: Annotated[
        str,
        Choice(
            "Grid forming",
            "Gensets, grids, batteries and fuel cells can set an AC island's voltage and frequency; sun and wind only"
            " follow. An island with none of the first is dark, unless you say that none is needed.",
            choices=(
                ("available", "One must be there"),
                ("online", "Keep one online"),
                ("not-needed", "None is needed"),
            ),
            group=_STABILITY,
        ),
    ] = "available"
    max_renewable_share: Annotated[
        float,
        Fraction(
            "Renewable share at most",
            "Of the load, at every moment. The rest comes from sets, grids and stores, and the surplus is stored or"
            " curtailed.",
            group=_STABILITY,
        ),
    ] = 1.0
    hydrogen_before_shore: Annotated[
        bool,
        Flag(
            "Hydrogen before shore power",
            "For a vessel. Off: while she is plugged in, shore power is used before the hydrogen on board.",
            group=_STARTING,
            folded=True,
        ),
    ] = False
    hydrogen_after_gensets: Annotated[
        bool,
        Flag(
            "Hydrogen after gensets",
            "Fuel cells give only what the batteries, grids and gensets together cannot. Off: hydrogen is used before a"
            " set starts.",
            when=("strategy", ("load-following", "cycle-charging", "best-point", "peak-shaving")),
            group=_STARTING,
            folded=True,
        ),
    ] = False
    reserve_of_load: Annotated[
        float, Fraction("Share of load", "Kept as spare power. HOMER's usual figure is 10 %.", group=_RESERVE)
    ] = 0.0
    reserve_of_solar: Annotated[
        float, Fraction("Share of solar power", "Kept as spare power. HOMER's usual figure is 25 %.", group=_RESERVE)
    ] = 0.0
    reserve_of_wind: Annotated[
        float,
        Fraction(
            "Share of wind power",
            "Kept as spare power, for waves and tides too. HOMER's usual figure is 50 %.",
            group=_RESERVE,
        ),
    ] = 0.0
    rules: Annotated[
        tuple[ModeRule, ...], Rows("Rules by mode", "Every row that applies must hold.", row=ModeRule, group="By mode")
    ] = ()

    @property
    def looks_ahead(self) -> bool:
        return self.strategy == "look-ahead"

    def problems(self) -> Iterator[Problem]:
        if self.stop_load is not None and self.stop_load > self.start_load:
            yield error(
                "floor-above-ceiling", "stop_load", "is above the start load, so sets would start and stop in turn."
            )
