"""The waves at a site."""

from collections.abc import Iterator
from dataclasses import replace
from math import gcd
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from ...climate.align import align, alignment_notes
from ...climate.synthetic import calendar_year
from ...core.arrays import Floats
from ...core.bundle import Bundle
from ...core.cache import cached
from ...core.charts import Chart
from ...core.constants import SEAWATER_KG_PER_M3, WAVE_GRAVITY
from ...core.errors import InputError
from ...core.fields import ASSUMED, Choice, Fraction, Monthly, Number, TimeSeries
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, error, warning
from ...core.series import Series
from ...core.time_axis import HOUR_S, TimeAxis
from ...model.capabilities import Can
from ...model.component import Component, Context, Finished, OwnSeries
from ..common.ocean_checks import northern_seasons
from ..common.weather import restepped
from .charts.site import site_charts
from .physics import sea_states
from .physics.period_names import named_period_kind
from .physics.seas import Water
from .physics.spectra import sea_figures
from .wave_fields import PERIOD_KINDS, SeaTable, Spectra, When, period_choice

_MONTHLY: When = ("given_by", ("monthly",))
_SERIES: When = ("given_by", ("series",))
_SCATTER: When = ("given_by", ("scatter",))
_STEADY: When = ("given_by", ("steady",))
_BY_PARAMETERS: When = ("given_by", ("monthly", "series", "scatter", "steady"))
_HIGHEST_SEA_M, _LONGEST_PERIOD_S = 25.0, 40.0
_STEEPEST_SEA = 0.1
"""Hm0 over the length of a deep-water wave of the energy period. Young seas reach about 0.07."""


class SeaRecord(NamedTuple):
    """The period of a run, at the step on which the sea itself changes."""

    axis: TimeAxis
    height_m: Floats
    period_s: Floats
    """The energy period."""

    def at(self, axis: TimeAxis, step: int) -> tuple[float, float]:
        own = step * axis.step_s // self.axis.step_s
        return float(self.height_m[own]), float(self.period_s[own])


def _monthly(label: str, help: str, unit: str, least: float, most: float) -> Monthly:
    item = Number(label, help, unit=unit, minimum=least, maximum=most)
    return Monthly(
        label, help, unit=unit, item=item, when=_MONTHLY, source="Assumption: an open coast, north temperate"
    )


class WaveClimate(Component):
    """Long-crested sea states, each a significant height and a period with one shape of spectrum."""

    kind: ClassVar[str] = "wave_climate"
    title: ClassVar[str] = "Waves"
    category: ClassVar[str] = "Weather"
    symbol: ClassVar[str] = "sea"
    capabilities: ClassVar[Can] = Can.DESCRIBE_RESOURCE
    charts_follow_cursor: ClassVar[bool] = True
    meanings: ClassVar[Meanings] = {
        "wave_height_m": Meaning("Wave height", "m"),
        "wave_period_s": Meaning("Wave period", "s"),
    }

    depth_m: Annotated[
        float,
        Number("Water depth", "Where the devices stand, and the heights hold.", unit="m", minimum=3, maximum=11000),
    ] = 50.0
    given_by: Annotated[
        str,
        Choice(
            "Given by",
            "Monthly means and a scatter table are turned into hourly spells.",
            choices=(
                ("monthly", "Monthly means"),
                ("series", "Series"),
                ("scatter", "Scatter table"),
                ("spectra", "Measured spectra"),
                ("steady", "One sea state"),
            ),
        ),
    ] = "monthly"
    monthly_height_m: Annotated[tuple[float, ...], _monthly("Mean heights", "Significant, Hm0.", "m", 0, 10)] = (
        2.6, 2.5, 2.2, 1.8, 1.5, 1.3, 1.2, 1.3, 1.7, 2.0, 2.3, 2.6,
    )  # fmt: skip
    monthly_period_s: Annotated[tuple[float, ...], _monthly("Mean periods", "Of the kind below.", "s", 2, 20)] = (
        9.2, 9.1, 8.7, 8.1, 7.4, 7.0, 6.8, 7.0, 7.7, 8.3, 8.8, 9.2,
    )  # fmt: skip
    height: Annotated[Series | None, TimeSeries("Heights", "Significant, Hm0.", unit="m", when=_SERIES)] = None
    period: Annotated[Series | None, TimeSeries("Periods", "Of the kind below.", unit="s", when=_SERIES)] = None
    direction: Annotated[
        Series | None,
        TimeSeries(
            "Directions",
            "From which the waves come, clockwise from north. A gap that is filled keeps the last direction.",
            unit="deg",
            when=("given_by", ("series", "spectra")),
        ),
    ] = None
    direction_deg: Annotated[
        float | None,
        Number(
            "Usual direction",
            "From which the waves come, where there is no series of directions. Empty: they meet each device head-on.",
            unit="°",
            maximum=360,
            optional=True,
        ),
    ] = None
    scatter: Annotated[
        Bundle | None,
        SeaTable(
            "Scatter table",
            "Heights down, periods across, holding hours, counts or shares of the time.",
            reader="marine.sea_table",
            when=_SCATTER,
        ),
    ] = None
    spectra: Annotated[
        Bundle | None,
        Spectra(
            "Spectra",
            "A row for each time and a column for each frequency in Hz, in m²/Hz, as NDBC gives them.",
            reader="marine.wave_spectra",
            when=("given_by", ("spectra",)),
        ),
    ] = None
    height_m: Annotated[
        float, Number("Height", "Significant; of regular waves, crest to trough.", unit="m", maximum=25, when=_STEADY)
    ] = 2.0
    period_s: Annotated[
        float, Number("Period", "Of the kind below.", unit="s", minimum=2, maximum=25, when=_STEADY)
    ] = 8.0
    period_kind: Annotated[
        str, period_choice("NDBC's DPD is the peak period, which is 10 to 17 % longer than Te.", _BY_PARAMETERS)
    ] = "energy"
    spectrum: Annotated[
        str,
        Choice(
            "Spectrum",
            "How a sea state's energy is spread over frequency.",
            choices=(
                ("pierson_moskowitz", "Pierson-Moskowitz"),
                ("bretschneider_mitsuyasu", "Bretschneider-Mitsuyasu"),
                ("jonswap", "JONSWAP"),
                ("regular", "Regular waves"),
            ),
            when=_BY_PARAMETERS,
        ),
    ] = "pierson_moskowitz"
    gamma: Annotated[
        float,
        Number(
            "Peak enhancement",
            "1 gives Pierson-Moskowitz.",
            minimum=1,
            maximum=10,
            when=("spectrum", ("jonswap",)),
            source="The mean of the JONSWAP measurements",
        ),
    ] = 3.3
    roughest_month: Annotated[
        int, Number("Roughest month", "1 is January.", minimum=1, maximum=12, whole=True, when=_SCATTER, source=ASSUMED)
    ] = 1
    seasonality: Annotated[
        float,
        Fraction(
            "Seasonality",
            "How much of the heights' variation follows the seasons. It changes their order, not a year's yield.",
            when=_SCATTER,
            source=ASSUMED,
        ),
    ] = 0.3
    seed: Annotated[
        int,
        Number(
            "Seed",
            "Another number gives other spells. Sites with one seed share their storms.",
            maximum=2**31,
            whole=True,
            when=("given_by", ("monthly", "scatter")),
        ),
    ] = 1
    density_kg_per_m3: Annotated[
        float,
        Number("Water density", "1,000 for fresh water.", unit="kg/m³", minimum=990, maximum=1250, source="Seawater"),
    ] = SEAWATER_KG_PER_M3

    @property
    def water(self) -> Water:
        if self.given_by == "spectra":
            return Water("measured", 1.0, self.depth_m, self.density_kg_per_m3, self.spectra)
        return Water(self.spectrum, self.gamma, self.depth_m, self.density_kg_per_m3)

    def rating(self) -> str:
        return f"{self.depth_m:g} m deep"

    def record(self, axis: TimeAxis) -> SeaRecord:
        return _record(self, axis)

    def directions(self, own: TimeAxis) -> Floats | None:
        """In degrees, on the axis of its record."""
        if self.direction is not None and self.is_active("direction"):
            return _directions(self.direction, own)
        return None if self.direction_deg is None else np.full(own.steps, self.direction_deg)

    def problems(self, context: Context) -> Iterator[Problem]:
        needed = {"series": ("height", "period"), "scatter": ("scatter",), "spectra": ("spectra",)}.get(
            self.given_by, ()
        )
        if missing := [name for name in needed if getattr(self, name) is None]:
            yield from (
                error("missing-waves", name, "is empty. Import it, or choose another way to give the waves.")
                for name in missing
            )
            return
        field = needed[0] if needed else "monthly_height_m" if self.given_by == "monthly" else "height_m"
        try:
            record = self.record(context.axis)
        except InputError as refused:
            yield error("series-does-not-cover-period", field, str(refused))
            return
        try:
            self.directions(record.axis)
        except InputError as refused:
            yield error("unusable-input", "direction", str(refused))
        if self.given_by == "spectra":
            notes = alignment_notes(self.series(context.axis)[0], record.axis)
            yield from (warning("series-adjusted", field, note) for note in notes)
        if self.given_by == "series":
            yield from self._series_problems(record)
        if (share := float(np.mean(record.height_m > 0.6 * self.depth_m))) > 0.02:
            message = (
                f"is too shallow for these waves {share:.0%} of the time: they would have broken further out."
                " Give the heights at this depth."
            )
            yield warning("waves-break", "depth_m", message)
        yield from self._shape_problems(record, field)
        if self.given_by == "monthly" and self.monthly_height_m == self.default("monthly_height_m"):
            yield from northern_seasons(context, "monthly_height_m", "Give the site's own means.")
        elif self.given_by == "scatter" and self.seasonality and self.roughest_month == self.default("roughest_month"):
            yield from northern_seasons(context, "roughest_month", "Most southern seas are roughest near July.")

    def _shape_problems(self, record: SeaRecord, field: str) -> Iterator[Problem]:
        if not self.water.is_regular:
            length_m = WAVE_GRAVITY * record.period_s**2 / (2 * np.pi)
            if (share := float(np.mean(record.height_m > _STEEPEST_SEA * length_m))) > 0.05:
                message = f"is too high for its period {share:.0%} of the time: no sea is so steep. Check both."
                yield warning("waves-too-steep", field, message)
        elif self.given_by != "steady":
            message = (
                "takes every height for that of a regular wave, which carries twice the power of a sea with that"
                " significant height. Choose a spectrum for a real site."
            )
            yield warning("regular-site", "spectrum", message)

    def _series_problems(self, record: SeaRecord) -> Iterator[Problem]:
        assert self.period is not None
        for name, values, most in (
            ("height", record.height_m, _HIGHEST_SEA_M),
            ("period", record.period_s, _LONGEST_PERIOD_S),
        ):
            if values.max() > most:
                message = (
                    f"reaches {values.max():.4g}, which no sea does. Check its unit and its mark for missing values."
                )
                yield error("impossible-sea", name, message)
        heading = str(self.period.origin.get("column", ""))
        named = named_period_kind(heading) or self.period_kind
        if named != self.period_kind:
            meant, given = (dict(PERIOD_KINDS)[kind].split(",")[0].lower() for kind in (named, self.period_kind))
            message = f"is the {given}, but the column '{heading}' looks like the {meant}. Set it to {named} if so."
            yield warning("period-of-another-kind", "period_kind", message)

    def series(self, axis: TimeAxis) -> tuple[Series, Series]:
        """Heights, and periods of the site's own kind."""
        if self.given_by == "series" and self.height is not None and self.period is not None:
            return self.height, self.period
        if self.given_by == "spectra" and self.spectra is not None:
            return _measured(self.spectra)
        if self.given_by == "steady":
            heights, periods = np.full(24, self.height_m), np.full(24, self.period_s)
            return Series(heights, "m", placement="repeat"), Series(periods, "s", placement="repeat")
        numbers = range(axis.moment(0).year, axis.moment(axis.steps - 1).year + 1)
        years = [calendar_year(number, axis.zone) for number in numbers]
        if self.given_by == "monthly":
            means = (self.monthly_height_m, self.monthly_period_s)
            parts = [sea_states.from_monthly_means(*means, self.seed, year) for year in years]
        elif self.given_by == "scatter" and self.scatter is not None:
            table = (self.scatter["heights"], self.scatter["periods"], self.scatter["values"])
            parts = [
                sea_states.from_scatter(*table, self.roughest_month, self.seasonality, self.seed, year)
                for year in years
            ]
        else:
            raise InputError("its site has no waves yet.", field="sea")
        heights, periods = np.concatenate(parts, axis=1)
        start_s = years[0].axis.start_s
        return Series(heights, "m", HOUR_S, start_s, zone=axis.zone), Series(
            periods, "s", HOUR_S, start_s, zone=axis.zone
        )

    def own_series(self, context: Context) -> Iterator[OwnSeries]:
        record = self.record(context.axis)
        yield OwnSeries("wave_height_m", "m", restepped(record.height_m, record.axis, context.axis))
        yield OwnSeries("wave_period_s", "s", restepped(record.period_s, record.axis, context.axis))

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        record, axis = self.record(context.axis), context.axis
        measured = None
        if self.given_by == "spectra" and self.spectra is not None and step is not None:
            heights = _measured(self.spectra)[0].values
            nearest = np.nanargmin(np.abs(heights - record.at(axis, step)[0]))
            if np.isclose(heights[nearest], record.at(axis, step)[0], rtol=1e-9):
                measured = self.spectra["frequency"], self.spectra["density"][nearest]
        yield from site_charts(self.water, *record, None if step is None else record.at(axis, step), measured)


@cached
def _measured(records: Bundle) -> tuple[Series, Series]:
    figures = sea_figures(records["frequency"], records["density"])
    periods = np.where(figures.height_m == 0, 1.0, figures.energy_period_s)
    timing = {key: value for key, value in records.about.items() if key != "summary"} | {"edges_s": records["edges_s"]}
    return Series.from_document({**timing, "values": figures.height_m}, "m"), Series.from_document(
        {**timing, "values": periods}, "s"
    )


@cached
def _directions(series: Series, own: TimeAxis) -> Floats:
    """Averaged as vectors, so that 350° and 10° give north."""
    if (np.abs(series.values) > 360).any():
        raise InputError(f"reaches {np.nanmax(np.abs(series.values)):g}°. Check its mark for missing values.")
    angles, known = np.radians(series.values), np.flatnonzero(~np.isnan(series.values))
    if len(known):
        angles = angles[known[np.maximum(np.searchsorted(known, np.arange(len(angles)), "right") - 1, 0)]]
    east, north = (align(replace(series, values=part(angles)), own) for part in (np.sin, np.cos))
    return np.degrees(np.arctan2(east, north)) % 360


@cached
def _record(site: WaveClimate, axis: TimeAxis) -> SeaRecord:
    """Each change of sea state falls on an edge of this axis, so that none are averaged before a device sees them."""
    both, step_s = site.series(axis), gcd(HOUR_S, axis.end_s - axis.start_s)
    for series in both:
        offset_s = 0 if series.start_s is None else series.start_s - axis.start_s
        step_s = gcd(step_s, offset_s, int(np.gcd.reduce(series.offsets_s())))
    own = axis.with_step(step_s if step_s >= 60 else 60)
    heights, periods = (np.maximum(align(series, own), 0.0) for series in both)
    kind = site.period_kind if site.is_active("period_kind") else "energy"
    return SeaRecord(own, heights, periods * site.water.energy_period_per(kind))
