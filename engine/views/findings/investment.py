"""What the cash flow says of a design against its baseline."""

from collections.abc import Iterator

import numpy as np

from ...accounting.appraisal import Appraisal
from ...accounting.prices import COMMODITY_LABELS
from ...accounting.years import BILL
from ...components.money.price import Price
from ...core.figures import formatted
from ...model.project import Project
from ...run.comparison import why_not_compared
from ...run.result import Result
from .comparing import appraisal_of, baseline_without_power, like_for_like, scenario_label, unmet_gap_kwh
from .evidence import listed, percent
from .fairness import cost_doubts
from .finding import Finding
from .ranking import price_turns, work_measure

_LEAST_COVER = 1.2
"""An assumption: the debt service cover below which lenders hesitate."""


def rate_text(rate: float) -> str:
    return f"{formatted(rate, '%')} %".replace("-", "−")


def no_irr_because(appraisal: Appraisal, key: str = "irr") -> str:
    rates, flows = appraisal.rates[key], appraisal.flows[key]
    if len(rates) > 1:
        return f"there are several IRRs ({listed([*map(rate_text, rates)])}), so go by the net present value"
    if not flows.any():
        return "there is no IRR, since the costs are the same"
    if key == "equity_irr" and appraisal.figures["lowest_debt_cover"] is not None and flows[flows != 0][0] > 0:
        return "there is no IRR, since the owner puts in no money"
    if (flows >= 0).all():
        return "there is no IRR, since no year costs more than the baseline's"
    if (flows <= 0).all():
        return "there is no IRR, since no year saves anything"
    return "there is no IRR, since no discount rate makes the net present value zero"


def investment_findings(result: Result, baseline: Result, project: Project) -> Iterator[Finding]:
    if "npc" not in result.summary or "npc" not in baseline.summary:
        return
    appraisal = appraisal_of(result, baseline)
    if appraisal is None:
        yield Finding("cost", "caution", f"The costs are not compared, since {why_not_compared(result, baseline)}.")
        return
    if not appraisal.columns["net"].any():
        return
    npv, fair = appraisal.figures["npv"] or 0.0, like_for_like(result, baseline) and not unmet_gap_kwh(result, baseline)
    text = investment_sentence(result, baseline, appraisal, project)
    yield Finding("cost", "caution" if npv < 0 else "good" if fair else "note", text)
    yield from investment_remarks(result, baseline, appraisal, project)


def investment_remarks(result: Result, baseline: Result, appraisal: Appraisal, project: Project) -> Iterator[Finding]:
    """What the figures of the investment case do not show."""
    yield from _unmet_demand(result, baseline, project)
    yield from _per_mile(result, baseline)
    yield from _financing(result, appraisal, project)
    yield from _other_prices(result, baseline)
    yield from (Finding("prices", "caution", text) for text in price_turns([result, baseline]))
    yield from cost_doubts(result, baseline, project)


def investment_sentence(result: Result, baseline: Result, appraisal: Appraisal, project: Project) -> str:
    figures, economics = appraisal.figures, result.economics
    npv, extra, before = figures["npv"] or 0.0, figures["investment"] or 0.0, baseline.summary["npc"]

    def money(amount: float) -> str:
        return project.units.text(abs(amount), economics.currency)

    share = f" ({percent(abs(npv / before))})" if abs(npv) < before else ""
    text = (
        f"The net present cost over {economics.years} years is {money(npv)}{share} {'lower' if npv > 0 else 'higher'}"
        f" than that of {scenario_label(baseline.scenario)}."
    )
    if extra:
        text += f" It takes {money(extra)} {'more' if extra > 0 else 'less'} investment."
    net, irr = appraisal.flows["irr"], figures["irr"]
    if irr is None:
        because = no_irr_because(appraisal)
        text += f" {because[0].upper()}{because[1:]}."
    elif net[np.flatnonzero(net)[0]] > 0:
        text += f" It saves first and pays later, so its IRR of {rate_text(irr)} is a cost, like a loan's interest."
    else:
        text += f" The IRR is {rate_text(irr)}{', with inflation' if economics.figures_in == 'nominal' else ''}."
    if irr is not None and len(appraisal.rates["irr"]) > 1:
        text += f" A late cost adds a second IRR, of {rate_text(appraisal.rates['irr'][0])}, which has no meaning."
    simple, discounted = figures["payback_years"], figures["discounted_payback_years"]
    if simple:
        with_discounting = f"in {formatted(discounted)}" if discounted else "never"
        counted = "It" if net[0] else "Counted from the project's start, it"
        text += f" {counted} pays back in {formatted(simple)} years, and {with_discounting} with discounting."
    elif simple is None and (net > 0).any():
        text += " It does not pay back within the project's life."
    if (per_tonne := figures["cost_per_t_co2_avoided"]) is not None and per_tonne > 0:
        text += f" Each tonne of CO₂ that it avoids costs {money(per_tonne)}."
    return text


def _unmet_demand(result: Result, baseline: Result, project: Project) -> Iterator[Finding]:
    if (gap_kwh := unmet_gap_kwh(result, baseline)) and not baseline_without_power(baseline):
        who, effect = (
            ("this design", "flattered") if gap_kwh > 0 else (scenario_label(baseline.scenario), "understated")
        )
        text = (
            f"Over the project's life, {who} leaves {project.units.text(abs(gap_kwh), 'kWh')} more demand unmet. That"
            f" costs nothing in the cash flow, so the saving is {effect}. Give both designs enough capacity."
        )
        yield Finding("cost", "caution", text)


def _per_mile(result: Result, baseline: Result) -> Iterator[Finding]:
    key = work_measure([result, baseline])
    if key == "npc":
        return
    now, before, name = result.summary[key], baseline.summary[key], scenario_label(baseline.scenario)
    work = (result.summary["npc"] / now) / (baseline.summary["npc"] / before) - 1
    noun = "tonne-mile" if key == "cost_per_tonne_nm" else "mile"
    text = (
        f"She covers {percent(abs(work))} {'more' if work > 0 else 'fewer'} {noun}s a year than in {name}, so the net"
        f" present cost is no fair measure. Each {noun} costs {percent(abs(now / before - 1))}"
        f" {'more' if now > before else 'less'}."
    )
    if not result.economics.fixed_om_per_year:
        text += " That leaves out the crew and the hull, which favours the slower ship. Enter them as Fixed O&M."
    yield Finding("cost", "caution", text)


def _financing(result: Result, appraisal: Appraisal, project: Project) -> Iterator[Finding]:
    economics, figures = result.economics, appraisal.figures
    counted = {"the loan": figures["lowest_debt_cover"] is not None, "tax": economics.tax_rate > 0}
    if not any(counted.values()):
        return
    terms = listed([name for name, counts in counted.items() if counts])
    value = project.units.text(figures["equity_npv"] or 0.0, economics.currency)
    irr, cover = figures["equity_irr"], figures["lowest_debt_cover"]
    rate = no_irr_because(appraisal, "equity_irr") if irr is None else f"the equity IRR is {rate_text(irr)}"
    text = f"After {terms}, the owner's net present value is {value}, and {rate}."
    if cover is not None:
        year = (
            (economics.first_year or project.time.start.year) + int(np.nanargmin(appraisal.columns["debt_cover"])) - 1
        )
        text += f" The debt service cover is lowest in {year}, at {cover:.2f}".replace("-", "−")
        text += ": that year's saving does not pay the loan." if cover < 1 else "."
        if economics.loan_years > economics.years:
            text += " The loan outlasts the project, so what is still owed is repaid in its last year."
    yield Finding("financing", "caution" if cover is not None and cover < _LEAST_COVER else "note", text)


def _other_prices(result: Result, baseline: Result) -> Iterator[Finding]:
    """A scenario that changes a price is set against a baseline that still has the old one."""

    def prices(of: Result) -> dict[str, object]:
        parts = (part for part in of.project.components.values() if isinstance(part, Price) and part.enabled)
        return {part.commodity: part.over(of.project.time.start.year, of.economics) for part in parts}

    now, before = prices(result), prices(baseline)
    changed = [key for key in now | before if now.get(key) != before.get(key) and BILL + key in baseline.yearly]
    names = [f"“{COMMODITY_LABELS[key]}”" for key in changed]
    if result.economics.energy_escalation != baseline.economics.energy_escalation:
        names = ["energy"]
    if names:
        text = (
            f"The baseline has other prices for {listed(names)}, so part of the difference is not the design's. To try"
            " a price on both, change it in the project and not in a scenario."
        )
        yield Finding("prices", "caution", text)
