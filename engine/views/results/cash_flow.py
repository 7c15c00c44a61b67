"""The yearly cash flow and the investment case, as tables and charts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ...accounting import allocation
from ...accounting.appraisal import COLUMN_LABELS, Appraisal, cost_columns, yearly_costs
from ...accounting.economics import COST_LABELS
from ...core.arrays import Floats
from ...core.charts import Amount, Axis, Cell, Colour, Line, Plot, Table, ending_in
from ...core.figures import formatted, meaning
from ...model.project import Project
from ...run.comparison import burn_unlike_fuels
from ...run.result import Result
from ..findings.comparing import appraisal_of, baseline_without_power, like_for_like, scenario_label, unmet_gap_kwh
from ..findings.investment import investment_findings, no_irr_because
from ..wording import with_unit

_CATEGORY_COLOURS: dict[str, Colour] = {
    "capital": 0,
    "replacement": 1,
    "upkeep": 2,
    "energy": 3,
    "salvage": 4,
    "emissions": 5,
    "grant": "steel",
    "off_hire": "ground",
    "timing": "muted",
}
_IN_BRIEF = {
    "Investment": ("capital", "grant", "off_hire"),
    "Renewals, less salvage": ("replacement", "timing", "salvage"),
    "O&M": ("upkeep",),
    "Fuel and energy": ("energy",),
    "Carbon and rules": ("emissions",),
}
_FINANCING = ("net", "loan_drawn", "interest", "principal", "depreciation", "tax", "equity", "debt_cover")
_LEVELISED = {
    "lcoe": "Electricity and shaft power",
    "levelised_heat_cost": "Heat",
    "levelised_hydrogen_cost": "Hydrogen",
    "cost_per_nm": "The whole ship, per mile",
    "cost_per_tonne_nm": "The whole ship, per tonne-mile",
}


def category_colour(category: str) -> Colour:
    return _CATEGORY_COLOURS[category]


def cash_flow_columns(result: Result, baseline: Result | None) -> dict[str, Floats]:
    """From year 0: the design's costs, and with a baseline the investment's cash flow too."""
    appraisal = appraisal_of(result, baseline)
    if appraisal is not None:
        return appraisal.columns
    return cost_columns(yearly_costs(result.cost_bases.values(), result.economics), result.economics)


def calendar_years(result: Result) -> list[int]:
    first = result.economics.first_year or result.project.time.start.year
    return list(range(first, first + result.economics.years))


def year_labels(result: Result) -> list[str]:
    return ["Start", *map(str, calendar_years(result))]


def cash_flow_rows(result: Result, baseline: Result | None) -> list[dict[str, float | None]]:
    """For programs. Year 0 is the start, and has no calendar year."""
    columns = {key: amounts.tolist() for key, amounts in cash_flow_columns(result, baseline).items()}
    return [
        {"year": year, "calendar_year": calendar_year}
        | {key: amounts[year] + 0.0 if math.isfinite(amounts[year]) else None for key, amounts in columns.items()}
        for year, calendar_year in enumerate([None, *calendar_years(result)])
    ]


def money_note(result: Result) -> str:
    economics = result.economics
    if economics.figures_in == "nominal":
        terms = f"Nominal amounts, with inflation of {100 * economics.inflation:g} %"
    else:
        terms = "Real amounts, without inflation"
    return f"{terms}, discounted at {100 * economics.shown_rate:.4g} %."


def years_note(result: Result) -> str:
    """Which years were simulated, where they differ."""
    flags = result.yearly.get("simulated", ())
    simulated = [str(year) for year, flag in zip(calendar_years(result), flags, strict=False) if flag]
    if len(simulated) < 2:
        return "The simulated period stands for every year's operation."
    if all(flags):
        return "Every year is simulated."
    return f"The years {', '.join(simulated[:-1])} and {simulated[-1]} are simulated, and the others interpolated."


def cash_flow_table(result: Result, baseline: Result | None, *, in_brief: bool = False) -> Table:
    columns = cash_flow_columns(result, baseline)
    groups = _IN_BRIEF if in_brief else {label: (key,) for key, label in COST_LABELS.items()}
    shown = {label: np.sum([columns[key] for key in keys], axis=0) for label, keys in groups.items()}
    shown = {label: amounts for label, amounts in shown.items() if amounts.any()}
    if "net" not in columns:
        further: Sequence[str] = ("total", "present_cost")
    elif in_brief:
        further = ("baseline_total", "net", "cumulative_present_value")
    else:
        further = ("total", "baseline_total", "net", "cumulative", "cumulative_present_value")
    shown |= {COLUMN_LABELS[key]: columns[key] for key in further}
    caption = f"In {result.economics.currency}. {money_note(result)} {years_note(result)}"
    if baseline is not None and "net" in columns:
        caption += f" The net cash flow is the saving against {scenario_label(baseline.scenario)}."
    if columns["timing"].any() and not in_brief:
        caption += " A replacement within a year carries interest to that year's end."
    return _by_year("Cash flow", result, shown, caption)


def financing_table(result: Result, appraisal: Appraisal) -> Table | None:
    if "equity" not in appraisal.columns:
        return None
    columns = {key: appraisal.columns[key] for key in _FINANCING}
    unused = ("depreciation",) if not result.economics.tax_rate else ()
    shown = {COLUMN_LABELS[key]: row for key, row in columns.items() if np.nan_to_num(row).any() and key not in unused}
    caption = (
        f"In {result.economics.currency}. {money_note(result)} Debt service cover: the saving after tax, over interest"
        " and principal."
    )
    if result.economics.inflation and result.economics.figures_in == "real":
        caption += " Without inflation, the repayments add up to less than the loan."
    return _by_year("Loan and tax", result, shown, caption)


def _by_year(title: str, result: Result, columns: Mapping[str, Floats], caption: str) -> Table:
    cover = COLUMN_LABELS["debt_cover"]
    running = (cover, COLUMN_LABELS["cumulative"], COLUMN_LABELS["cumulative_present_value"])

    def cell(label: str, value: float) -> Cell:
        if label == cover:
            return value if math.isfinite(value) else None
        return Amount(value) if value else ""

    body: list[list[Cell]] = [
        [year, *(cell(label, float(amounts[number])) for label, amounts in columns.items())]
        for number, year in enumerate(year_labels(result))
    ]
    body.append(
        ["Total", *("" if label in running else cell(label, float(row.sum())) for label, row in columns.items())]
    )
    title, tones = with_unit(title, result.economics.currency), ending_in(len(body), "total")
    return Table(title, ["Year", *columns], body, tones=tones, caption=caption, wide=True)


def net_cash_flow_chart(result: Result, baseline: Result, appraisal: Appraisal) -> Plot:
    columns = appraisal.columns
    places = np.arange(len(columns["net"]))
    lines = [
        Line("Net cash flow", places, columns["net"], "bars", colour=0, stacked=True),
        Line("Cumulative", places, columns["cumulative"], "line_points", colour="ink"),
        Line("Cumulative, discounted", places, columns["cumulative_present_value"], "dashed", colour=1),
    ]
    note = f"The saving against {scenario_label(baseline.scenario)}. It has paid back where a line rises above zero."
    x_axis, y_axis = Axis("Year", categories=year_labels(result)), Axis("", result.economics.currency)
    return Plot("Net cash flow", x_axis, y_axis, lines, caption=f"{note} {money_note(result)}", wide=True)


def shown_figures(result: Result, appraisal: Appraisal) -> list[str]:
    """Those of a loan or of tax only where there is one."""
    economics = result.economics
    hidden = [] if economics.tax_rate else ["after_tax_npv", "after_tax_irr"]
    hidden += [] if economics.loan_share else ["equity_npv", "equity_irr", "lowest_debt_cover"]
    return [key for key in appraisal.figures if key not in hidden]


def remark_on(key: str, appraisal: Appraisal) -> str:
    """Why a figure does not exist."""
    if appraisal.figures[key] is not None:
        return ""
    if key in appraisal.rates:
        because = no_irr_because(appraisal, key)
        return f"{because[0].upper()}{because[1:]}."
    if key == "cost_per_t_co2_avoided":
        return "No CO₂ is avoided."
    if key == "lowest_debt_cover":
        return "Nothing is borrowed."
    return "Not within the project's life." if appraisal.columns["net"].any() else "The costs are the same."


def investment_table(result: Result, baseline: Result, appraisal: Appraisal) -> Table:
    remarks = (
        {"co2_avoided_t": "Well-to-wake CO₂e, as the fuels differ."} if burn_unlike_fuels(result, baseline) else {}
    )
    if (appraisal.figures["cost_per_t_co2_avoided"] or 0.0) < 0:
        remarks["cost_per_t_co2_avoided"] = "Negative: it saves money too."
    body: list[list[Cell]] = []
    for key in shown_figures(result, appraisal):
        label, unit = meaning(key, result.economics.currency)
        body.append(
            [label, unit, Amount(appraisal.figures[key], unit), remark_on(key, appraisal) or remarks.get(key, "")]
        )
    caption = (
        f"Over {result.economics.years} years. {money_note(result)} Tonnes are discounted like money in their cost."
    )
    title = f"Investment case against {scenario_label(baseline.scenario)}"
    return Table(title, ["Figure", "Unit", "Value", "Remark"], body, caption=caption, shares=(0.28, 0.12, 0.15, 0.45))


def levelised_table(result: Result, project: Project) -> Table:
    currency = project.economics.currency
    products = [key for key in _LEVELISED if result.summary.get(key) is not None]
    labels = _LEVELISED | ({} if project.about.application == "vessel" else {"lcoe": "Electricity"})
    body = [_levelised_row(labels[key], result.summary[key], key, currency) for key in products]
    body += [_levelised_row(f"From {project.label(id_)}", cost, "lcoe", currency) for id_, cost in _sources(result)]
    caption = "Present cost over present output. A source's cost is its own, for what it gave after curtailment."
    if sum(not key.startswith("cost_per") for key in products) > 1:
        caption += f" {allocation.RULE}"
    return Table("Levelised costs", ["Of", "Unit", "Cost"], body, caption=caption, shares=(0.5, 0.25, 0.25))


def _sources(result: Result) -> Iterator[tuple[str, float]]:
    """Not an owned standby set whose salvage outweighs its costs: a negative figure would tell nothing of its power."""
    costs = ((id_, own.get("lcoe")) for id_, own in result.components.items())
    return ((id_, cost) for id_, cost in costs if cost is not None and cost >= 0)


def _levelised_row(label: str, value: float, key: str, currency: str) -> list[Cell]:
    return [label, meaning(key, currency).unit, Amount(value)]


def comparison_lines(result: Result, appraisal: Appraisal) -> list[tuple[str, str, str]]:
    """Label, value, and the unit or the reason why there is no value."""
    lines = []
    for key in shown_figures(result, appraisal):
        label, unit = meaning(key, result.economics.currency)
        lines.append((label, formatted(appraisal.figures[key], unit), remark_on(key, appraisal) or unit))
    return lines


def comparison_record(result: Result, baseline: Result | None) -> dict[str, Any] | None:
    """For programs. `notes` say in words why a figure is missing, and what makes the comparison unfair."""
    appraisal = appraisal_of(result, baseline)
    if baseline is None or appraisal is None:
        return None
    missing = (key for key in shown_figures(result, appraisal) if appraisal.figures[key] is None)
    notes = [f"{meaning(key).label}: {remark_on(key, appraisal)}" for key in missing]
    found = investment_findings(result, baseline, result.project)
    return {
        "baseline": baseline.scenario,
        **appraisal.figures,
        "all_irrs": appraisal.rates["irr"],
        "figures_in": result.economics.figures_in,
        "like_for_like": like_for_like(result, baseline) and not unmet_gap_kwh(result, baseline),
        "notes": [*filter(None, [baseline_without_power(baseline)]), *notes, *(finding.text for finding in found)],
    }
