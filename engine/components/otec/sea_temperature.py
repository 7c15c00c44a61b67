"""The warm surface water and the cold deep water at a place."""

from collections.abc import Iterator
from math import gcd
from typing import Annotated, ClassVar, NamedTuple

import numpy as np

from ...climate.align import align
from ...core.arrays import Floats
from ...core.cache import cached
from ...core.charts import Axis, Chart, Line, Plot
from ...core.fields import ASSUMED, Monthly, Number, Numbers, TimeSeries
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, error, warning
from ...core.series import Series
from ...core.time_axis import DAY_S, HOUR_S, TimeAxis
from ...model.capabilities import Can
from ...model.component import Component, Context, Finished, OwnSeries
from ..common.ocean_checks import northern_seasons
from ..common.weather import restepped

_HAWAII = "Assumption: a year through the design, summer and winter temperatures of a plant for Hawaii"
_WARM = Number("Warm water", "At the surface.", unit="°C", minimum=5, maximum=40)
_COLD = Number("Cold water", "At the intake.", unit="°C", minimum=0, maximum=20)
_SERIES = "Series, in place of the monthly means"
_NEAR_ENOUGH = 0.9
_YEAR_S = 365.2425 * DAY_S

_Given = Series | tuple[float, ...]


class Waters(NamedTuple):
    warm: _Given
    cold: _Given

    def means_c(self) -> tuple[float, float]:
        warm_c, cold_c = (given.mean if isinstance(given, Series) else float(np.mean(given)) for given in self)
        return warm_c, cold_c


class SeaTemperature(Component):
    """The temperatures between which a thermal plant works. Monthly values are joined from mid-month to mid-month."""

    kind: ClassVar[str] = "sea_temperature"
    title: ClassVar[str] = "Sea temperature"
    category: ClassVar[str] = "Weather"
    symbol: ClassVar[str] = "sea_temperature"
    capabilities: ClassVar[Can] = Can.DESCRIBE_RESOURCE
    meanings: ClassVar[Meanings] = {
        "cold_c": Meaning("Cold water", "°C"),
        "warm_c": Meaning("Warm water", "°C"),
    }

    monthly_warm_c: Annotated[
        tuple[float, ...], Monthly("Warm water", "At the surface.", unit="°C", item=_WARM, source=_HAWAII)
    ] = (23.7, 23.1, 23.6, 24.6, 25.7, 26.6, 27.2, 27.6, 27.6, 27.2, 26.4, 25.1)
    monthly_cold_c: Annotated[
        tuple[float, ...],
        Numbers(
            "Cold water", "At the intake: one value, or twelve.", unit="°C", item=_COLD, lengths=(1, 12), source=_HAWAII
        ),
    ] = (4.1,)
    cold_depth_m: Annotated[
        float, Number("Intake depth", "Of the intake.", unit="m", minimum=20, maximum=3000, source=ASSUMED)
    ] = 1000.0
    thermocline_depth_m: Annotated[
        float,
        Number(
            "Thermocline scale",
            "The depth at which the excess over the cold water's temperature is 37 %. It sets the density head.",
            unit="m",
            minimum=10,
            maximum=3000,
            source=ASSUMED,
        ),
    ] = 350.0
    warm: Annotated[Series | None, TimeSeries("Warm water", "At the surface.", unit="degC", group=_SERIES)] = None
    cold: Annotated[Series | None, TimeSeries("Cold water", "At the intake.", unit="degC", group=_SERIES)] = None

    def waters(self) -> Waters:
        return Waters(self.warm or self.monthly_warm_c, self.cold or self.monthly_cold_c)

    def rating(self) -> str:
        return "{:.1f} / {:.1f} °C".format(*self.waters().means_c())

    def problems(self, context: Context) -> Iterator[Problem]:
        for name, series, bounds in (("warm", self.warm, _WARM), ("cold", self.cold, _COLD)):
            if series is not None and ((series.values < bounds.minimum) | (series.values > bounds.maximum)).any():
                span = f"{np.nanmin(series.values):.3g} to {np.nanmax(series.values):.3g} °C"
                yield error("implausible-temperature", name, f"runs from {span}, and must be {bounds.range_text()}.")
        if self.warm is None and self.monthly_warm_c == self.default("monthly_warm_c"):
            yield from northern_seasons(context, "monthly_warm_c", "Give the site's own means.")
        usual_m = self.default("cold_depth_m")
        is_assumed = self.cold is None and self.monthly_cold_c == self.default("monthly_cold_c")
        if is_assumed and self.cold_depth_m < _NEAR_ENOUGH * usual_m:
            message = (
                f"is the default for {usual_m:,.0f} m, and the water at {self.cold_depth_m:g} m is warmer. Give its own"
                " temperature."
            )
            yield warning("cold-of-another-depth", "monthly_cold_c", message)

    def own_series(self, context: Context) -> Iterator[OwnSeries]:
        *temperatures, own = hourly(self.waters(), context.axis)
        for name, values in zip(("warm_c", "cold_c"), temperatures, strict=True):
            yield OwnSeries(name, "°C", restepped(values, own, context.axis))

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        warm_c, cold_c, own = hourly(self.waters(), context.axis)
        times_s = own.starts_s()
        lines = [
            Line("Warm water", times_s, warm_c, colour="warm"),
            Line("Cold water", times_s, cold_c, colour="cold"),
            Line("Difference, in K", times_s, warm_c - cold_c, "dashed", colour="ink"),
        ]
        temperature, caption = Axis("Temperature", "°C", limits=(0, None)), "A plant needs a difference of about 20 K."
        yield Plot("Sea temperatures", Axis(clock=own), temperature, lines, caption=caption, wide=True)


@cached
def hourly(waters: Waters, axis: TimeAxis) -> tuple[Floats, Floats, TimeAxis]:
    """Warm and cold, and their axis: the sea changes slowly."""
    own = axis.with_step(gcd(HOUR_S, axis.end_s - axis.start_s))

    def laid(given: _Given) -> Floats:
        if isinstance(given, Series):
            return align(given, own)
        middles = (np.arange(len(given)) + 0.5) / len(given)
        return np.interp((own.starts_s() + own.step_s / 2) / _YEAR_S, middles, given, period=1)

    return laid(waters.warm), laid(waters.cold), own
