"""What sizing and the Pareto front found."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...core.arrays import Floats
from ...core.charts import Line, Mark, Plot
from .columns import in_phrase
from .sheet import Drawn, Sheet
from .sweep_charts import best_label, steps_of

_BANDS = 4
_NEAR_THE_BEST = 1.5
"""Designs that cost more than this many times the best would flatten the part that matters."""


def sizing_charts(sheet: Sheet, figure: str) -> Iterator[Drawn]:
    """The figure against each varied field, and against each figure that has a limit."""
    column, values, best = sheet.column(figure), sheet.numbers(figure), sheet.best
    shown = ~sheet.failed
    if best is not None and figure in sheet.aims and values[best] > 0:
        shown = shown & (values <= max(_NEAR_THE_BEST * values[best], np.nanmedian(values)))
    left_out = int((~sheet.failed & ~shown).sum())
    highest = "The highest is" if left_out == 1 else f"The {left_out:,} highest are"
    caption = f"Each point is a design that was run. {highest} left out." if left_out else ""
    rows = [np.flatnonzero(shown & ~sheet.feasible), np.flatnonzero(shown & sheet.feasible)]

    def drawn(key: str, places: Floats, marks: list[Mark], caption: str = "") -> Drawn:
        axis = steps_of(sheet, key).axis if key in sheet.dimensions else sheet.column(key).axis
        lines = [
            Line("Breaks a limit" * bool(len(rows[0])), places[rows[0]], values[rows[0]], "points", colour="air"),
            Line("Within the limits" * bool(len(rows[0])), places[rows[1]], values[rows[1]], "points", colour=0),
        ]
        marks += [] if best is None else [Mark(best_label(sheet, figure), places[best], values[best])]
        title = f"{column.label} against {in_phrase(sheet.column(key))}"
        return Drawn(Plot(title, axis, column.axis, lines, marks=marks, caption=caption), rows)

    for number, key in enumerate(sheet.dimensions):
        steps = steps_of(sheet, key)
        yield drawn(key, steps.places[steps.of_row], [], "" if number else caption)
    for limit in sheet.limits:
        places, scale = sheet.numbers(limit.figure), sheet.column(limit.figure).scale
        if limit.figure != figure and len(np.unique(places[shown])) > 1:
            bounds = (bound for bound in (limit.at_least, limit.at_most) if bound is not None)
            yield drawn(limit.figure, places, [Mark("Limit", bound * scale, colour="bad") for bound in bounds])


def pareto_charts(sheet: Sheet) -> Iterator[Drawn]:
    """The first aim against each of the others, coloured by a third."""
    first, *others = sheet.aims
    for aim in others if len(sheet.front) else ():
        third = next((other for other in others if other != aim), None)
        x, y = sheet.column(aim), sheet.column(first)
        bands = _bands(sheet, third) if third else {"": sheet.front}
        lines = [
            Line(
                label,
                sheet.numbers(aim)[rows],
                sheet.numbers(first)[rows],
                "points",
                names=[sheet.design_text(row).replace("; ", "\n") for row in rows.tolist()],
            )
            for label, rows in bands.items()
        ]
        now = [sheet.present.get(column.key) for column in (x, y)]
        marks = [] if now[0] is None or now[1] is None else [Mark("Now", now[0] * x.scale, now[1] * y.scale)]
        caption = f"Colours: {in_phrase(sheet.column(third))}." if third else ""
        plot = Plot(f"{y.label} against {in_phrase(x)}", x.axis, y.axis, lines, marks=marks, caption=caption)
        yield Drawn(plot, list(bands.values()))


def _bands(sheet: Sheet, key: str) -> dict[str, np.ndarray]:
    """The front in groups of about equal size, by this figure."""
    column, values = sheet.column(key), np.nan_to_num(sheet.numbers(key)[sheet.front])
    edges = [*np.unique(np.quantile(values, np.arange(_BANDS) / _BANDS, method="lower")), np.inf]
    bands: dict[str, np.ndarray] = {}
    for low, high in pairwise(edges):
        inside = (values >= low) & (values < high)
        ends = dict.fromkeys(column.text(float(end(values[inside])) / column.scale) for end in (np.min, np.max))
        label = f"{' to '.join(ends)} {column.unit}".strip()
        bands[label] = np.r_[bands.get(label, sheet.front[:0]), sheet.front[inside]]
    return bands
