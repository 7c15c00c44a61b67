"""The design checks as a yard would table them."""

from collections.abc import Iterator

from ....core.charts import Cell, Chart, Table, Tone, ending_in
from ....core.figures import formatted
from ....model.component import Context, Finished
from ..checks.aftermath import aftermath
from ..checks.battery_sizing import needs
from ..checks.footprint import items
from ..checks.limits import Limits
from ..checks.survey import Survey
from ..checks.verdict import ENGINE_LOSS, SECTION_LOSS, SET_LOSS, Skipped, Verdict, moment_of
from .batteries import leg_table, sizing_table
from .failures import failure_table, worst_table
from .set_timeline import set_timeline

NO_APPROVAL = "These checks are design aids, not class approval."


def check_charts(checks: Limits, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
    if result is not None:
        survey = Survey(checks, context, result.components, result.traces)
        yield verdict_table(survey.verdicts(), context)
        if rows := aftermath(survey.failures):
            yield worst_table(survey.failures, rows)
            yield failure_table(survey.failures, rows)
        if cases := survey.battery_cases:
            yield from leg_table(survey.plant, result.traces)
            yield sizing_table(cases, needs(cases, result.components))
        yield from set_timeline(context, result.traces, step)
    yield footprint_table(checks, context)


def footprint_table(checks: Limits, context: Context) -> Table:
    body: list[list[Cell]] = [
        [context.project.label(id_), f"{formatted(size)} {unit}", *taken]
        for id_, size, unit, *taken in items(checks.footprints, context)
    ]
    totals = [sum(row[column] for row in body) for column in (2, 3, 4)]  # type: ignore[misc]
    budgets = [checks.mass_budget_t, checks.volume_budget_m3, checks.deck_area_budget_m2]
    return Table(
        "Mass, volume and deck area",
        ["Equipment", "Size", "Mass (t)", "Volume (m³)", "Deck area (m²)"],
        [*body, ["Total", "", *totals], ["Budget", "", *budgets]],
        tones=ending_in(len(body) + 2, "total", ""),
        caption="From the table of footprints, whose defaults are assumptions.",
        wide=True,
    )


def failure_text(verdict: Verdict, context: Context) -> str:
    test = verdict.test
    value, limit = (f"{formatted(amount, test.unit)} {test.unit}" for amount in (verdict.value, verdict.limit))
    subject = f" ({_subject(verdict, context)})" if verdict.subject else ""
    when = f", at worst on {moment_of(verdict, context)}" if verdict.step is not None else ""
    bound = "allowed" if test.is_ceiling else "needed"
    short = f"{formatted(-verdict.margin, test.unit)} {'points' if test.unit == '%' else test.unit}"
    text = f"{test.title.lower()}{subject} fails by {short}: {value}, with {limit} {bound}{when}."
    if verdict.note:
        text += f" {verdict.note}"
    if test is SECTION_LOSS and verdict.note:
        text += " Give such a consumer a second feed, or name its duplicate."
    if test is ENGINE_LOSS and verdict.value < 1e-6:
        text += " If the ship may lose all propulsion with it, mark none of the propulsion as essential,"
        text += " nor of its power by mode."
    return text


def verdict_table(found: list[Verdict | Skipped], context: Context) -> Table:
    body: list[list[Cell]] = []
    tones: list[Tone] = []
    for one in (one for one in found if isinstance(one, Verdict)):
        scale = 100 if one.test.unit == "%" else 1
        limit = f"{'≤' if one.test.is_ceiling else '≥'} {formatted(one.limit, one.test.unit)}"
        amounts: list[Cell] = [scale * one.value, limit, scale * one.margin, one.test.unit]
        outcome = "Pass" if one.margin >= 0 else "FAIL"
        body.append([one.test.title, _subject(one, context), outcome, *amounts, moment_of(one, context)])
        tones.append("" if one.margin >= 0 else "bad")
    reasons: dict[str, list[str]] = {}
    for skipped in (one for one in found if isinstance(one, Skipped)):
        reasons.setdefault(skipped.reason, []).append(skipped.test.title.lower())
    left_out = "; ".join(f"{', '.join(titles)} ({reason})" for reason, titles in reasons.items())
    caption = f"{NO_APPROVAL} After a loss, the limit is the essential load."
    header = ["Check", "Of", "Result", "Value", "Limit", "Margin", "Unit", "Worst moment"]
    return Table(
        "Design checks",
        header,
        body,
        tones=tones,
        caption=caption + f" Not checked: {left_out}." * bool(left_out),
        wide=True,
    )


def _subject(verdict: Verdict, context: Context) -> str:
    label = context.project.label(verdict.subject) if verdict.subject else ""
    several = getattr(context.components.get(verdict.subject), "count", 1) > 1
    return f"one of {label}" if several and verdict.test in (SET_LOSS, ENGINE_LOSS) else label
