"""Any wave device, by its power matrix."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

import numpy as np

from ...core.arrays import Floats
from ...core.bundle import Bundle
from ...core.fields import Choice
from ...core.problems import Problem, warning
from ...model.component import Context
from ..common.marine_costs import RM3_FORCE_N, RM3_KW, RM3_MASS_KG, RM3_STROKE_M, WaveDesign
from .heading import Directional
from .physics.seas import Seas, Water, bilinear
from .wave_device import Performance
from .wave_fields import SeaTable, period_choice

_WIDEST_CAPTURE_M = 200.0


def _generic_matrix() -> Bundle:
    heights, periods = np.arange(0.25, 8, 0.5), np.arange(3.5, 18)
    values = np.minimum(5 * heights[:, None] ** 2 * np.exp(-(np.log(periods / 7.5) ** 2) / 0.4), 100).round(1)
    arrays = {"heights": heights, "periods": periods, "values": values}
    return Bundle(
        arrays, {"heights": "m", "periods": "s", "values": "kW"}, {"summary": "An illustrative 100 kW device"}
    )


class WaveMatrix(Directional):
    """A device whose electrical power is given for each sea state. Beyond its matrix it gives nothing."""

    kind: ClassVar[str] = "wave_matrix"
    title: ClassVar[str] = "Wave device by matrix"

    matrix: Annotated[
        Bundle,
        SeaTable(
            "Power matrix",
            "Of one device, in kW: significant heights down, periods across.",
            optional=False,
            reader="marine.power_matrix",
            source="Assumption: an illustrative device",
        ),
    ] = _generic_matrix()
    period_kind: Annotated[str, period_choice("That of the matrix. The site's is converted to it.")] = "energy"
    lookup: Annotated[
        str,
        Choice(
            "Interpolation",
            "By bin, a sea state gets the value of the nearest height and period.",
            choices=(("linear", "Interpolate"), ("bins", "By bin")),
        ),
    ] = "linear"

    @property
    def device_kw(self) -> float:
        return float(self.matrix["values"].max())

    def design(self, water: Water) -> WaveDesign:
        """A matrix tells nothing of the hull, so it is priced as an RM3 buoy of its rating."""
        share = self.device_kw / RM3_KW
        return WaveDesign(share * RM3_MASS_KG, "moored", share * RM3_FORCE_N, RM3_STROKE_M)

    def performance(self, seas: Seas) -> Performance:
        heights, periods = np.broadcast_arrays(seas.heights, np.array(seas.periods_s))
        return Performance(self._looked_up(seas.water, heights, periods))

    def power_at(self, seas: Seas, performance: Performance, height_m: Floats, period_s: Floats) -> Floats:
        return self._looked_up(seas.water, height_m, period_s)

    def problems(self, context: Context) -> Iterator[Problem]:
        yield from (found := list(super().problems(context)))
        site = self.climate(context)
        if site is None or any(problem.severity == "error" for problem in (*found, *site.problems(context))):
            return
        _, heights, periods = site.record(context.axis)
        outside = ~self._covers(heights, periods / site.water.energy_period_per(self.period_kind))
        if (share := float(np.mean(outside & (heights <= self.cut_out_height_m) & (heights > 0.5)))) > 0.05:
            message = f"does not cover the sea for {share:.0%} of the time, which counts as no power. Extend it."
            yield warning("sea-beyond-matrix", "matrix", message)
        if (width_m := self._site_figures(context)["capture_width_m"] or 0.0) > _WIDEST_CAPTURE_M:
            message = f"takes all the power of {width_m:,.0f} m of wave crest. Is it in kW, and of one device?"
            yield warning("implausible-matrix", "matrix", message)
        if site.water.spectrum == "measured" and self.period_kind != "energy":
            message = "is converted from the measured energy period as for a Pierson-Moskowitz spectrum."
            yield warning("period-converted", "period_kind", message)

    def _covers(self, height_m: Floats, period_s: Floats) -> np.ndarray:
        """Its outermost bins are as wide as their neighbours."""
        inside = height_m > 0
        for bins, at in ((self.matrix["heights"], height_m), (self.matrix["periods"], period_s)):
            inside = inside & (at >= 1.5 * bins[0] - bins[1] / 2) & (at <= 1.5 * bins[-1] - bins[-2] / 2)
        return inside

    def _looked_up(self, water: Water, height_m: Floats, period_s: Floats) -> Floats:
        heights, periods, values = self.matrix["heights"], self.matrix["periods"], self.matrix["values"]
        period_s = period_s / water.energy_period_per(self.period_kind)
        if self.lookup == "linear":
            # Below the first row, power falls as the waves' own does.
            lower = np.minimum(height_m / heights[0], 1.0) ** 2 if heights[0] else 1.0
            return bilinear(heights, periods, values, height_m, period_s) * lower * self._covers(height_m, period_s)
        # The nudge keeps a value on an edge in the upper bin, whatever rounding it has been through.
        row, column = (
            np.searchsorted((bins[1:] + bins[:-1]) / 2, at + 1e-9)
            for bins, at in ((heights, height_m), (periods, period_s))
        )
        return values[row, column] * self._covers(height_m, period_s)
