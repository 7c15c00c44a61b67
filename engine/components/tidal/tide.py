"""The rise and fall of the sea at a place."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

from ...core.arrays import Floats
from ...core.bundle import Bundle
from ...core.cache import cached
from ...core.charts import Chart
from ...core.constants import SEAWATER_KG_PER_M3
from ...core.declaration import Declared, Rows
from ...core.fields import ASSUMED, Choice, Number, Text
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, error
from ...core.time_axis import TimeAxis
from ...model.capabilities import Can
from ...model.component import Component, Context, Finished, OwnSeries
from ..common.weather import restepped
from .tidal_fields import (
    BY_CONSTITUENTS,
    BY_RECORD,
    AsMeasured,
    Density,
    Latitude,
    PhaseZone,
    Record,
    constituent_problems,
    latitude_in,
    phase,
    record_problems,
)
from .tides import harmonics as tides
from .tides.charts import level_charts, moment_s
from .tides.measured import Signal, harmonics_of

_BY_RANGES = ("given_by", ("spring-neap",))


def _range(label: str) -> Number:
    return Number(label, "Mean, from low to high water.", unit="m", maximum=20, when=_BY_RANGES, source=ASSUMED)


class LevelConstituent(Declared):
    """One harmonic of the sea level."""

    name: Annotated[str, Text("Name", "Such as M2, S2, K1 or O1.")] = "M2"
    amplitude_m: Annotated[float, Number("Amplitude", "Half its range.", unit="m", maximum=10)] = 1.0
    phase_deg: Annotated[float, phase("Its lag behind the equilibrium tide at Greenwich.")] = 0.0


class Tide(Component):
    """The tide about mean sea level: astronomical and with nodal corrections, or as a gauge measured it."""

    kind: ClassVar[str] = "tide"
    title: ClassVar[str] = "Tide"
    category: ClassVar[str] = "Weather"
    symbol: ClassVar[str] = "tide"
    capabilities: ClassVar[Can] = Can.DESCRIBE_RESOURCE
    charts_follow_cursor: ClassVar[bool] = True
    meanings: ClassVar[Meanings] = {
        "sea_level_m": Meaning("Sea level", "m"),
    }

    given_by: Annotated[
        str,
        Choice(
            "Given by",
            "A record is analysed into constituents, which then predict any period, or it is used as measured.",
            choices=(("spring-neap", "Spring and neap range"), ("constituents", "Constituents"), ("record", "Record")),
        ),
    ] = "spring-neap"
    spring_range_m: Annotated[float, _range("Spring range")] = 8.5
    neap_range_m: Annotated[float, _range("Neap range")] = 4.0
    spring_high_water_h: Annotated[
        float,
        Number("High water at springs", "Its usual hour, in UTC.", unit="h", maximum=24, when=_BY_RANGES),
    ] = 6.0
    constituents: Annotated[
        tuple[LevelConstituent, ...],
        Rows(
            "Constituents",
            "From a tide table or a harmonic analysis.",
            row=LevelConstituent,
            when=BY_CONSTITUENTS,
            reader="marine.level_constituents",
        ),
    ] = ()
    phase_zone_h: PhaseZone = 0.0
    record: Annotated[
        Bundle | None,
        Record(
            "Record",
            "Measured levels from any datum: their mean is taken as mean sea level. An analysis needs 15 days.",
            columns=("level_m",),
            when=BY_RECORD,
            reader="marine.level_record",
        ),
    ] = None
    as_measured: AsMeasured = False
    latitude_deg: Latitude = None
    density_kg_per_m3: Density = SEAWATER_KG_PER_M3

    def rating(self) -> str:
        if self.given_by == "spring-neap":
            return f"{self.spring_range_m:.3g} m at springs"
        return f"{len(self.constituents)} constituents" if self.given_by == "constituents" else "From a record"

    def harmonics(self, context: Context | None = None) -> tides.Harmonics:
        latitude_deg = latitude_in(context, self.latitude_deg)
        if self.given_by == "spring-neap":
            return tides.from_springs_and_neaps(
                self.spring_range_m / 2, self.neap_range_m / 2, self.spring_high_water_h
            )
        if self.given_by == "record" and self.record is not None:
            return harmonics_of(self.record, "level_m", latitude_deg, self.as_measured)._replace(mean=0.0)
        rows = ((row.name, row.amplitude_m, row.phase_deg) for row in self.constituents)
        return tides.from_table(rows, latitude_deg, self.phase_zone_h)

    def level(self, context: Context | None = None) -> Signal:
        if self.given_by != "record" or self.record is None or not self.as_measured:
            return Signal(self.harmonics(context))
        mean_m = harmonics_of(self.record, "level_m", latitude_in(context, self.latitude_deg), True).mean
        return Signal(self.harmonics(context), self.record, "level_m", mean_m)

    def problems(self, context: Context) -> Iterator[Problem]:
        if self.given_by == "spring-neap" and self.neap_range_m > self.spring_range_m:
            yield error("neaps-above-springs", "neap_range_m", "is above the spring range. Swap the two.")
        elif self.given_by == "constituents":
            rows = self.constituents
            yield from constituent_problems([row.name for row in rows], [row.amplitude_m for row in rows])
        elif self.given_by == "record":
            yield from record_problems(
                self.record, lambda: self.harmonics(context), context.axis if self.as_measured else None
            )

    def own_series(self, context: Context) -> Iterator[OwnSeries]:
        yield OwnSeries("sea_level_m", "m", _mean_levels(self.level(context), context.axis))

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        level, own = self.level(context), tides.fine_axis(context.axis)
        return level_charts(level.harmonics, level.on_axis(own), own, moment_s(context.axis, step), level.ripple)


@cached
def _mean_levels(level: Signal, axis: TimeAxis) -> Floats:
    own = tides.fine_axis(axis)
    return restepped(level.on_axis(own), own, axis)
