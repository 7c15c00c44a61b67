"""A tidal stream or an ocean current at a place."""

from collections.abc import Iterator
from math import gcd
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from ...climate.align import align
from ...core.arrays import Floats
from ...core.bundle import Bundle
from ...core.cache import cached
from ...core.charts import Chart
from ...core.constants import SEAWATER_KG_PER_M3
from ...core.declaration import Declared, Rows
from ...core.fields import ASSUMED, Choice, Curve, Fraction, Number, Points, Text, TimeSeries
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, error, warning
from ...core.series import Series
from ...core.time_axis import HOUR_S, TimeAxis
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
    bearing,
    constituent_problems,
    latitude_in,
    phase,
    record_problems,
)
from .tides import harmonics as tides
from .tides.charts import constituent_table, current_charts, moment_s
from .tides.currents import Flow, Profile
from .tides.measured import Signal, harmonics_of

_BY_PEAKS, _STEADY = ("given_by", ("spring-neap",)), ("given_by", ("steady",))
_DEPTH = "Depth"
_PARTS = ("east_m_per_s", "north_m_per_s")
_FASTEST_M_PER_S = 10.0
_TELLING_ERROR = 0.01
"""In the speed, as a share of the largest constituent's. The power's error is three times that."""


def _speed(label: str, help: str, when: tuple[str, tuple[str, ...]] | None = None, source: str = "") -> Number:
    return Number(label, help, unit="m/s", maximum=_FASTEST_M_PER_S, when=when, source=source)


class CurrentConstituent(Declared):
    """One harmonic of the current: an ellipse, or a line if it has no minor axis."""

    name: Annotated[str, Text("Name", "Such as M2, S2, K1 or O1.")] = "M2"
    major_m_per_s: Annotated[float, _speed("Major", "Its greatest speed.")] = 1.0
    phase_deg: Annotated[float, phase("The lag of its greatest speed behind the equilibrium tide at Greenwich.")] = 0.0
    direction_deg: Annotated[
        float, bearing("Direction", "Of its greatest speed, clockwise from north. 0 stands for unknown, 360 for north.")
    ] = 0.0
    minor_m_per_s: Annotated[
        float, Number("Minor", "Positive if it turns anticlockwise.", unit="m/s", minimum=-10, maximum=10)
    ] = 0.0


class Stream(NamedTuple):
    """All that shapes a current's course in time."""

    east: tides.Harmonics | None
    north: tides.Harmonics | None
    ebb: tuple[float, float, float] | None = None
    """The flood's direction, the ebb's, and the ebb's strength."""
    measured: Series | None = None
    record: Bundle | None = None
    """Where it is used as measured."""


class Current(Component):
    """The undisturbed current. Turbines do not slow it, so it holds for arrays that take a small part of its power."""

    kind: ClassVar[str] = "current"
    title: ClassVar[str] = "Current"
    category: ClassVar[str] = "Weather"
    symbol: ClassVar[str] = "current"
    capabilities: ClassVar[Can] = Can.DESCRIBE_RESOURCE
    charts_follow_cursor: ClassVar[bool] = True
    meanings: ClassVar[Meanings] = {
        "speed_m_per_s": Meaning("Speed", "m/s"),
    }

    given_by: Annotated[
        str,
        Choice(
            "Given by",
            "A record is analysed into constituents, which then predict any period. A series is used as it is.",
            choices=(
                ("spring-neap", "Spring and neap speed"),
                ("constituents", "Constituents"),
                ("record", "Record"),
                ("series", "Series of speeds"),
                ("steady", "Steady current"),
            ),
        ),
    ] = "spring-neap"
    spring_speed_m_per_s: Annotated[float, _speed("Spring speed", "The mean peak flood.", _BY_PEAKS, ASSUMED)] = 3.0
    neap_speed_m_per_s: Annotated[float, _speed("Neap speed", "The mean peak flood.", _BY_PEAKS, ASSUMED)] = 1.6
    spring_flood_h: Annotated[
        float, Number("Peak flood at springs", "Its usual hour, in UTC.", unit="h", maximum=24, when=_BY_PEAKS)
    ] = 3.0
    steady_speed_m_per_s: Annotated[float, _speed("Speed", "Of the steady current.", _STEADY, ASSUMED)] = 1.5
    direction_deg: Annotated[
        float,
        bearing(
            "Direction",
            "Towards which the flood or the steady current runs, clockwise from north.",
            when=("given_by", ("spring-neap", "steady")),
        ),
    ] = 90.0
    ebb_direction_deg: Annotated[
        float | None, bearing("Ebb direction", "Empty: opposite to the flood.", optional=True, when=_BY_PEAKS)
    ] = None
    ebb_strength: Annotated[
        float, Fraction("Ebb strength", "Its speed as a share of the flood's.", maximum=2, when=_BY_PEAKS)
    ] = 1.0
    constituents: Annotated[
        tuple[CurrentConstituent, ...],
        Rows(
            "Constituents",
            "From a harmonic analysis. A row named Z0 is the steady drift.",
            row=CurrentConstituent,
            when=BY_CONSTITUENTS,
            reader="marine.current_constituents",
        ),
    ] = ()
    phase_zone_h: PhaseZone = 0.0
    record: Annotated[
        Bundle | None,
        Record(
            "Record",
            "Measured speed and direction. An analysis needs 15 days, and gaps do it no harm.",
            columns=_PARTS,
            when=BY_RECORD,
            reader="marine.current_record",
        ),
    ] = None
    as_measured: AsMeasured = False
    latitude_deg: Latitude = None
    speed: Annotated[
        Series | None, TimeSeries("Speed", "Without direction.", unit="m/s", when=("given_by", ("series",)))
    ] = None
    water_depth_m: Annotated[
        float,
        Number("Water depth", "At the lowest tide.", unit="m", minimum=0.5, maximum=6000, group=_DEPTH, source=ASSUMED),
    ] = 40.0
    given_at_depth_m: Annotated[
        float | None,
        Number(
            "Reference depth",
            "Below the surface: 0 for a chart's figures. Empty: they are means over the depth.",
            unit="m",
            maximum=6000,
            optional=True,
            group=_DEPTH,
        ),
    ] = None
    profile_exponent: Annotated[
        float,
        Number(
            "Profile exponent",
            "Speed grows with height above the bed to this power.",
            maximum=0.5,
            group=_DEPTH,
            source="Assumption: the usual 1/7",
        ),
    ] = 0.143
    profile: Annotated[
        Points | None,
        Curve(
            "Measured profile",
            "In place of the power law, as for an ocean current that fades with depth.",
            x=Number("Depth", "Below the surface.", unit="m", maximum=6000),
            y=Fraction("Speed", "As a share of the given speed.", maximum=3),
            optional=True,
            group=_DEPTH,
        ),
    ] = None
    density_kg_per_m3: Density = SEAWATER_KG_PER_M3
    viscosity_mm2_per_s: Annotated[
        float,
        Number("Viscosity", "Kinematic.", unit="mm²/s", minimum=0.5, maximum=2.5, source="Seawater at 15 °C"),
    ] = 1.19

    def rating(self) -> str:
        return {
            "spring-neap": f"{self.spring_speed_m_per_s:.3g} m/s at springs",
            "steady": f"{self.steady_speed_m_per_s:.3g} m/s",
            "constituents": f"{len(self.constituents)} constituents",
        }.get(self.given_by, f"From a {self.given_by}")

    @property
    def runs_north_by_default(self) -> bool:
        """Whether it is given by constituents, none of which has a direction."""
        return self.given_by == "constituents" and not any(row.direction_deg for row in self.constituents)

    def depth_profile(self) -> Profile:
        return Profile(self.water_depth_m, self.profile_exponent, self.given_at_depth_m, self.profile)

    def stream(self, context: Context | None = None) -> Stream:
        latitude_deg = latitude_in(context, self.latitude_deg)
        if self.given_by == "series":
            return Stream(None, None, measured=self.speed)
        if self.given_by == "record" and self.record is not None:
            east_part, north_part = (harmonics_of(self.record, part, latitude_deg, self.as_measured) for part in _PARTS)
            return Stream(east_part, north_part, record=self.record if self.as_measured else None)
        if self.given_by == "constituents":
            return Stream(self._component(90.0, latitude_deg), self._component(0.0, latitude_deg))
        east, north = np.sin(np.radians(self.direction_deg)), np.cos(np.radians(self.direction_deg))
        if self.given_by == "steady":
            steady = tides.Harmonics((), (), 0.0)
            return Stream(
                steady.scaled(1, self.steady_speed_m_per_s * east), steady.scaled(1, self.steady_speed_m_per_s * north)
            )
        along = tides.from_springs_and_neaps(self.spring_speed_m_per_s, self.neap_speed_m_per_s, self.spring_flood_h)
        ebb_deg = (self.direction_deg + 180) % 360 if self.ebb_direction_deg is None else self.ebb_direction_deg
        return Stream(along.scaled(east), along.scaled(north), (self.direction_deg, ebb_deg, self.ebb_strength))

    def _component(self, heading_deg: float, latitude_deg: float) -> tides.Harmonics:
        rows, drift = [], 0.0
        for row in self.constituents:
            off = np.radians(row.direction_deg - heading_deg)
            rows.append(
                (row.name, row.major_m_per_s * np.cos(off) - 1j * row.minor_m_per_s * np.sin(off), row.phase_deg)
            )
            drift += row.major_m_per_s * np.cos(off) if tides.standard_name(row.name) == "Z0" else 0.0
        return tides.from_table(rows, latitude_deg, self.phase_zone_h)._replace(mean=drift)

    def problems(self, context: Context) -> Iterator[Problem]:
        if self.given_at_depth_m is not None and self.given_at_depth_m >= self.water_depth_m:
            yield error("below-the-bed", "given_at_depth_m", f"is not above the bed, at {self.water_depth_m:g} m.")
        if self.given_by == "spring-neap" and self.neap_speed_m_per_s > self.spring_speed_m_per_s:
            yield error("neaps-above-springs", "neap_speed_m_per_s", "is above the spring speed. Swap the two.")
        elif self.given_by == "constituents":
            rows = [row for row in self.constituents if tides.standard_name(row.name) != "Z0"]
            yield from constituent_problems([row.name for row in rows], [row.major_m_per_s for row in rows])
            yield from self._direction_problems()
        elif self.given_by == "record":
            measured_over = context.axis if self.as_measured else None
            yield from record_problems(self.record, lambda: self.stream(context).east, measured_over)
        elif self.given_by == "series":
            yield from self._series_problems()

    def _direction_problems(self) -> Iterator[Problem]:
        """Rows without a direction run north, across the others, which changes the speed for every kind of turbine."""
        if self.runs_north_by_default:
            return
        main = max((row for row in self.constituents if row.direction_deg), key=lambda row: row.major_m_per_s)
        lost_share = 1 - np.cos(np.radians(main.direction_deg))
        without = [row for row in self.constituents if not row.direction_deg and row.major_m_per_s]
        largest_m_per_s = max(row.major_m_per_s for row in self.constituents)
        if lost_share * sum(row.major_m_per_s for row in without) > _TELLING_ERROR * largest_m_per_s:
            message = (
                f"has no direction for {', '.join(row.name for row in without)}, so north is taken, while {main.name}"
                f" runs towards {main.direction_deg:g}°. Give each row its direction, with 360 for due north."
            )
            yield warning("no-direction", "constituents", message)

    def _series_problems(self) -> Iterator[Problem]:
        if self.speed is None:
            yield error("missing-series", "speed", "is empty. Import a series, or give the current in another way.")
        elif (self.speed.values > _FASTEST_M_PER_S).any():
            message = f"reaches {np.nanmax(self.speed.values):.3g} m/s, which no current does. Check its unit."
            yield error("implausible-speed", "speed", message)
        elif self.speed.step_s > HOUR_S:
            message = "is coarser than hourly. That suits an ocean current, but hides the peaks of a tidal stream."
            yield warning("coarse-current", "speed", message)

    def own_series(self, context: Context) -> Iterator[OwnSeries]:
        yield OwnSeries("speed_m_per_s", "m/s", _mean_speeds(self.stream(context), context.axis))

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        stream = self.stream(context)
        flow, own = flow_over(stream, context.axis)
        yield from current_charts(flow, self.depth_profile(), self.density_kg_per_m3, own, moment_s(context.axis, step))
        if stream.east and stream.north and stream.east.names:
            heading = np.radians(flow.main_direction_deg())
            along = np.sin(heading) * np.array(stream.east.amplitudes) + np.cos(heading) * np.array(
                stream.north.amplitudes
            )
            caption = f"Of the part that runs towards {np.degrees(heading):.0f}°."
            yield constituent_table(stream.east._replace(amplitudes=tuple(along)), "m/s", caption)


@cached
def flow_over(stream: Stream, axis: TimeAxis) -> tuple[Flow, TimeAxis]:
    """The current on an axis fine enough for it, over the period of `axis`."""
    own = tides.fine_axis(axis)
    if stream.measured is not None:
        own = own.with_step(max(gcd(own.step_s, stream.measured.step_s), min(own.step_s, 60)))
        return Flow(np.maximum(align(stream.measured, own), 0.0), None), own
    assert stream.east and stream.north
    east, north = Signal(stream.east, stream.record, _PARTS[0]), Signal(stream.north, stream.record, _PARTS[1])
    flow = Flow.from_components(east.on_axis(own), north.on_axis(own))
    if stream.ebb:
        flood_deg, ebb_deg, strength = stream.ebb
        ebbing = flow.along(flood_deg) < 0
        flow = Flow(flow.speed_m_per_s * np.where(ebbing, strength, 1.0), np.where(ebbing, ebb_deg, flood_deg))
    return flow, own


@cached
def _mean_speeds(stream: Stream, axis: TimeAxis) -> Floats:
    flow, own = flow_over(stream, axis)
    return restepped(flow.speed_m_per_s, own, axis)
