"""The few figures that answer the question, each against the baseline."""

from typing import NamedTuple

from ...accounting.appraisal import Appraisal
from ...core.charts import Amount
from ...core.display_units import Units
from ...core.figures import formatted, meaning
from ...model.project import Project
from ...run.result import Result
from ..findings.comparing import (
    appraisal_of,
    fuel_measure,
    like_for_like,
    same_period,
    scenario_label,
)
from ..findings.evidence import percent
from ..findings.investment import no_irr_because, rate_text
from ..in_units import amount_in_units
from .renewables import OF_ALL_POWER, OF_LOAD, comparable_figure, renewables_note

_ALWAYS = ("co2_kg", "checks_failed", "renewable_fraction", "lcoe", "npc", "unserved_kwh")
"""Shown even when they are zero, if there is an electrical load."""
_HOURS = ("main_engine_hours", "genset_hours")
_KEYS = ("cii_rating", "fuel_kg", "grid_kwh", "hydrogen_bought_kg", *_ALWAYS, "export_kwh", "curtailed_kwh", *_HOURS)
_SHORTFALLS = ("checks_failed", "hydrogen_unserved_kg", "unserved_kwh")
_FOR_UNLIKE_FUELS = {"fuel_kg": "fuel_energy_kwh", "co2_kg": "well_to_wake_co2e_kg"}
_COSTS = ("electricity_bill", "lcoe", "npc")
_BETTER_WHEN_LOWER = ("fuel_kg", "fuel_l", "co2_kg", *_COSTS, *_HOURS, *_SHORTFALLS, *_FOR_UNLIKE_FUELS.values())
_BETTER_WHEN_HIGHER = ("renewable_fraction", "renewable_fraction_of_use", "mppt_efficiency")
_MINOR = ("balance_error_kwh", "capital_cost", "running_cost", "period_cost", "store_change_kwh", "loss_kwh")
_MINOR_TOO = ("unmet_demand_kwh", "fuel_energy_kwh", "well_to_wake_co2e_kg")
_CII_LETTERS = "ABCDE"
_SAME = 1e-9
_MOST_TIMES = 10


class Headline(NamedTuple):
    label: str
    amount: Amount
    change: str = ""
    """Against the baseline, ready to show."""
    tone: str = "note"
    detail: str = ""


def headlines(result: Result, baseline: Result | None, project: Project) -> list[Headline]:
    """The most important first, so that a narrow view can drop the last."""
    if baseline is not None and not same_period(result, baseline):
        baseline = None
    before, summary = _figures(baseline), _figures(result)
    if summary["load_kwh"]:
        keys = [key for key in _KEYS if key in summary and (key in _ALWAYS or summary[key] or before.get(key))]
        if project.about.application == "vessel" and summary["renewable_fraction"] <= _SAME:
            keys.remove("renewable_fraction")
        if OF_ALL_POWER in summary:
            keys = [OF_ALL_POWER if key == OF_LOAD else key for key in keys]
        if result.forecast or any("demand_cost" in figures for figures in result.components.values()):
            # Where it matters when power is bought, the bill says more than the energy.
            keys = ["electricity_bill" if key == "grid_kwh" else key for key in keys]
        if summary.get("export_kwh", 0.0) > summary["load_kwh"]:
            keys = ["export_kwh", *(key for key in keys if key != "export_kwh")]
    else:
        # A plant that makes something else leads with its own figures.
        keys = [key for key in summary if key not in (*_MINOR, *_MINOR_TOO) and (summary[key] or before.get(key))]
    for key in _SHORTFALLS:
        if summary.get(key, 0.0) > _SAME:
            keys = [key, *(other for other in keys if other != key)]
    is_by_mass = baseline is None or fuel_measure(result, baseline)[0] == "fuel_kg"
    if is_by_mass and project.units.volume != "litres":
        # Whoever asks for gallons buys fuel by them.
        keys = ["fuel_l" if key == "fuel_kg" and summary["fuel_l"] else key for key in keys]
    if not is_by_mass:
        keys = [_FOR_UNLIKE_FUELS.get(key, key) for key in keys]
    fair = baseline is None or like_for_like(result, baseline)
    items = [_headline(key, result, baseline, project, fair) for key in keys]
    if fair and (appraisal := appraisal_of(result, baseline)) and (appraisal.figures["investment"] or 0.0) > 0:
        items.insert(next((keys.index(key) for key in ("lcoe", "npc") if key in keys), len(items)), _payback(appraisal))
    return [_fuel_saving(result, baseline, fair, project), *items] if baseline and before.get("fuel_kg") else items


def _payback(appraisal: Appraisal) -> Headline:
    years, irr = appraisal.figures["payback_years"], appraisal.figures["irr"]
    text = f"IRR {rate_text(irr)}" if irr is not None else "several IRRs" if appraisal.rates["irr"] else "no IRR"
    detail = "From when the cash flow against the baseline has repaid the investment, without discounting."
    detail += "" if irr is not None else f" Here {no_irr_because(appraisal)}."
    tone = "note" if (appraisal.figures["npv"] or 0.0) > 0 else "caution"
    return Headline(
        "Simple payback", Amount(None, text="Never") if years is None else Amount(years, "years"), text, tone, detail
    )


def _figures(result: Result | None) -> dict[str, float]:
    """Those of the summary, but with the main engines' hours apart from the gensets'."""
    figures = {key: value for key, value in result.summary.items() if isinstance(value, int | float)} if result else {}
    if "main_engine_hours" in figures:
        figures["genset_hours"] = round(figures["genset_hours"] - figures["main_engine_hours"], 6)
    return figures


def change(value: float | None, before: float | None, unit: str, units: Units | None = None) -> str:
    """Such as `−2.3 %`; in points for a fraction, and as an amount from next to nothing or below zero."""
    if value is None or before is None:
        return ""
    difference = value - before
    if abs(difference) <= _SAME * max(abs(before), 1.0):
        return "no change"
    sign = "+" if difference > 0 else "−"
    if unit == "%":
        return f"{sign}{_tenths(100 * abs(difference))} points"
    if before <= _SAME or value < 0 or difference >= _MOST_TIMES * before:
        return sign + (units or Units()).text(abs(difference), unit)
    return f"{sign}{_tenths(100 * abs(difference / before))} %"


def _tenths(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.95 else f"{value:.1f}" if value >= 0.095 else f"{max(value, 0.01):.2f}"


def _headline(key: str, result: Result, baseline: Result | None, project: Project, fair: bool) -> Headline:
    label, unit = meaning(key, project.economics.currency)
    if key == "cii_rating":
        return _cii_rating(result, baseline)
    value = _figures(result).get(key, 0.0)
    before = _figures(baseline).get(key, 0.0 if unit in ("kg", "kWh") else None) if baseline else None
    if baseline is not None and key == OF_ALL_POWER:
        before = comparable_figure(baseline.summary, key)
    text, tone, detail = change(value, before, unit, project.units), "note", ""
    if baseline is not None and before is not None:
        detail = f"{scenario_label(baseline.scenario)}: {project.units.text(before, unit)}"
        if text != "no change" and key in (*_BETTER_WHEN_LOWER, *_BETTER_WHEN_HIGHER):
            better = (value > before) == (key in _BETTER_WHEN_HIGHER)
            tone = "bad" if not better else "good" if fair else "note"
    if key == OF_ALL_POWER:
        detail = f"{detail}\n{renewables_note(result)}".strip()
    if key == "checks_failed":
        text = f"least margin {formatted(result.summary['checks_margin_fraction'], '%')} %".replace("-", "−")
        tone = "good"
    if key in _SHORTFALLS and value > _SAME:
        tone = "bad"
        text = f"{percent(value / result.summary['load_kwh'])} of the load" if key == "unserved_kwh" else text
    return Headline(label, amount_in_units(value, unit, project.units), text, tone, detail)


def _cii_rating(result: Result, baseline: Result | None) -> Headline:
    summary, earlier = result.summary, baseline.summary.get("cii_rating") if baseline else None
    letter, unit = _CII_LETTERS[round(summary["cii_rating"]) - 1], meaning("cii_attained").unit
    text = f"{summary['cii_attained']:.2f}, required {summary['cii_required']:.2f}"
    detail = f"Attained {text} {unit}."
    if earlier and earlier != summary["cii_rating"]:
        text = f"baseline {_CII_LETTERS[round(earlier) - 1]}"
    tone = "bad" if letter in "DE" else "good"
    return Headline("CII rating", Amount(summary["cii_rating"], text=letter), text, tone, detail)


def _fuel_saving(result: Result, baseline: Result, fair: bool, project: Project) -> Headline:
    (key, unit), name = fuel_measure(result, baseline), scenario_label(baseline.scenario)
    before = baseline.summary[key]
    saved = before - result.summary.get(key, 0.0)
    if abs(saved) <= _SAME * before:
        return Headline("Fuel saved", Amount(0.0, "%"), f"the same as {name}")
    label, word, tone = ("Fuel saved", "less", "good") if saved > 0 else ("Extra fuel", "more", "bad")
    text = f"{project.units.text(abs(saved), unit)} {word} than {name}"
    label += "" if key == "fuel_kg" else ", by energy"
    if not fair:
        detail, text, tone = (
            f"{text}, but the two do not serve the same load.",
            "but the load served differs",
            "caution",
        )
    else:
        detail = text
    return Headline(label, Amount(abs(saved) / before, "%"), text, tone, detail)
