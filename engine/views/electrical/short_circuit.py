"""Fault levels in words, plots and tables."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...circuit.faults import DECREMENT
from ...core.charts import Axis, Cell, Chart, Line, Plot, Table
from ...core.figures import formatted
from ...model.project import Project
from ...studies.base import StudyResult
from ...studies.short_circuit import SHARE
from .cells import Row, assumed_table, is_negative, tone

_MOST_BUSES_ACROSS = 5
_NO_COMPLIANCE = "We have not seen the standard's text, and claim no compliance."


def method_sentence(result: StudyResult) -> str:
    if result.summary["fault_method"] == DECREMENT:
        return (
            "The method is generator and motor decrement, after IEC 61363-1. The breaking current is that at half a"
            f" cycle, and is compared with the breaking capacity. {_NO_COMPLIANCE}"
        )
    return (
        "The method is the equivalent voltage source, after IEC 60909. The breaking current is that at 0.1 s; the"
        f" breaking capacity is compared with the initial current. {_NO_COMPLIANCE}"
    )


def exceeds(row: Row) -> bool:
    return is_negative(row["breaking_margin_ka"], row["making_margin_ka"])


def rows_by_bus(rows: Sequence[Row]) -> dict[str, list[Row]]:
    """Of the line-ups of the run. A bus that is never live in the run keeps those with everything online."""
    found: dict[str, list[Row]] = {}
    for row in rows:
        found.setdefault(row["bus"], []).append(row)
    return {bus: [row for row in own if row["line_up_hours"]] or own for bus, own in found.items()}


def greatest(rows: Sequence[Row]) -> Row:
    return max(rows, key=lambda row: round(row["initial_ka"], 9))


def least_of(rows: Sequence[Row], key: str) -> float | None:
    return min((row[key] for row in rows if row[key] is not None), default=None)


def shares_of(row: Row) -> dict[str, float]:
    return {key.removesuffix(SHARE): value for key, value in row.items() if key.endswith(SHARE) and value}


def short_circuit_sentence(result: StudyResult, named: Project) -> str:
    in_run = [row for row in result.table if row["line_up_hours"]] or result.table
    if not in_run:
        return "No bus is live."
    worst, overall = greatest(in_run), greatest(result.table)
    text = (
        f"The greatest fault in the run is {formatted(worst['initial_ka'])} kA at {named.label(worst['bus'])}, with a"
        f" peak of {formatted(worst['peak_ka'])} kA."
    )
    if overall["initial_ka"] > 1.005 * worst["initial_ka"]:
        text += f" With everything online it is {formatted(overall['initial_ka'])} kA."
    if over := list(dict.fromkeys(named.label(row["bus"]) for row in in_run if exceeds(row))):
        return f"{text} The run exceeds the rating of {', '.join(over)}."
    if any(map(exceeds, result.table)):
        return f"{text} The switchboards are rated for the run, but not for everything online."
    is_rated = any(row[key] is not None for row in in_run for key in ("breaking_margin_ka", "making_margin_ka"))
    return f"{text} {'The given ratings are kept.' if is_rated else 'No switchboard has a rating to check.'}"


def short_circuit_charts(result: StudyResult, named: Project) -> Iterator[Chart]:
    if result.table:
        yield share_plot(result, named)
        yield from (fault_table(result, named), line_up_table(result, named), share_table(result, named))
        yield from assumed_table(result)


def share_plot(result: StudyResult, named: Project) -> Plot:
    worst = [greatest(rows) for rows in rows_by_bus(result.table).values()]
    shares, places = [shares_of(row) for row in worst], np.arange(len(worst))
    lines = [
        Line(named.label(id_), places, [own.get(id_, 0.0) for own in shares], "bars", stacked=True)
        for id_ in dict.fromkeys(id_ for own in shares for id_ in own)
    ]
    buses = Axis(categories=[named.label(row["bus"]) for row in worst])
    current = Axis("Initial current", "kA", limits=(0, None))
    return Plot("Greatest fault in the run, by source", buses, current, lines, horizontal=True, wide=True)


def fault_table(result: StudyResult, named: Project) -> Table:
    by_bus = rows_by_bus(result.table)
    body: list[list[Cell]] = [
        [
            named.label(bus),
            *(max(row[key] for row in rows) for key in ("initial_ka", "peak_ka", "breaking_ka")),
            *(least_of(rows, key) for key in ("least_initial_ka", "least_sustained_ka")),
            *(least_of(rows, key) for key in ("breaking_margin_ka", "making_margin_ka")),
        ]
        for bus, rows in by_bus.items()
    ]
    titles = ("Ik″", "ip", "Ib", "Min Ik″", "Min Ik", "Break margin", "Make margin")
    return Table(
        "Fault levels in the run",
        ["Bus", *(f"{title} (kA)" for title in titles)],
        body,
        tones=[tone(any(map(exceeds, rows))) for rows in by_bus.values()],
        caption="Ik″ is the initial current, ip the peak, Ib the breaking and Ik the sustained current: three-phase, or"
        " between the poles of a DC bus. The least leave out motors and converters, and have hot cables.",
        wide=True,
    )


def line_up_table(result: StudyResult, named: Project, most: int | None = None) -> Table:
    """With `most`, only the line-ups of the run with the greatest faults, and those with everything online."""
    worst = (greatest(rows) for rows in rows_by_bus(result.table).values())
    ranked = sorted(worst, key=lambda row: (row["breaking_capacity_ka"] is None, -round(row["initial_ka"], 6)))
    buses = [row["bus"] for row in ranked[:_MOST_BUSES_ACROSS]]
    line_ups: dict[tuple[str, str | None], dict[str, Row]] = {}
    for row in result.table:
        line_ups.setdefault((row["line_up"], row["first_at"]), {})[row["bus"]] = row
    in_run = [rows for (_, first_at), rows in line_ups.items() if first_at]
    in_run.sort(key=lambda rows: -greatest(list(rows.values()))["initial_ka"])
    shown = [*in_run[:most], *(rows for (_, first_at), rows in line_ups.items() if not first_at)]
    body: list[list[Cell]] = []
    for rows in shown:
        first = next(iter(rows.values()))
        currents = (rows[bus]["initial_ka"] if bus in rows else None for bus in buses)
        body.append([first["line_up"], first["line_up_hours"], *currents])
    left_out = f" {len(in_run) - most} line-ups with lower faults are left out." if most and len(in_run) > most else ""
    return Table(
        "Initial current by line-up",
        ["Line-up", "In the run (h)", *(f"{named.label(bus)} (kA)" for bus in buses)],
        body,
        tones=[tone(any(map(exceeds, rows.values()))) for rows in shown],
        caption=f"A marked line-up exceeds the rating of a switchboard.{left_out}",
        wide=True,
    )


def share_table(result: StudyResult, named: Project) -> Table:
    body: list[list[Cell]] = []
    for bus, rows in rows_by_bus(result.table).items():
        worst = greatest(rows)
        shares = sorted(shares_of(worst).items(), key=lambda item: -item[1])
        listed = "; ".join(f"{named.label(id_)} {formatted(ka)}" for id_, ka in shares)
        body.append([named.label(bus), worst["initial_ka"], listed])
    return Table("Each source's share", ["Bus", "Initial (kA)", "Shares in kA"], body, wide=True)
