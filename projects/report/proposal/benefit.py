"""What the design costs, and what it saves against its baseline."""

from collections.abc import Iterator, Mapping

from ....engine.accounting.economics import HOURS_A_YEAR
from ....engine.core.charts import CHANGE, Amount, Cell, Table
from ....engine.core.figures import meaning
from ....engine.run.comparison import burn_unlike_fuels, compare
from ....engine.run.result import Result
from ....engine.views.findings.comparing import baseline_without_power, like_for_like, same_period, scenario_label
from ....engine.views.in_units import amount_in_units
from ....engine.views.results.comparison import results_in
from ....engine.views.results.headlines import Headline, change, headlines
from ....engine.views.results.renewables import OF_ALL_POWER, OF_LOAD, comparable_figure, renewables_note
from ..blocks import Block, Headlines, Paragraph, Point
from ..subject import Subject

_A_YEAR = {
    "fuel_kg": "Fuel",
    "fuel_l": "Fuel volume",
    "fuel_energy_kwh": "Fuel energy",
    "grid_kwh": "Electricity bought",
    "export_kwh": "Electricity sold",
    "hydrogen_bought_kg": "Hydrogen bought",
    "hydrogen_kg": "Hydrogen made",
    "co2_kg": "CO₂",
    "well_to_wake_co2e_kg": "Well-to-wake CO₂e",
    "running_cost": "Running cost",
}
_AS_THEY_ARE = (OF_ALL_POWER, OF_LOAD, "capital_cost", "lcoe", "levelised_heat_cost", "levelised_hydrogen_cost", "npc")
_TILES = 4
_NOISE = 1e-9


def benefit(subject: Subject) -> Iterator[Block]:
    result, baseline = subject.result, subject.baseline
    if baseline is not None and not same_period(result, baseline):
        yield Point("Nothing is compared: the baseline covers a period of another length.", "caution")
        baseline = None
    elif baseline is not None and baseline_without_power(baseline):
        why = "the baseline has no battery, and lies without power where a zero-emission rule stops its engines"
        yield Point(f"Nothing is compared: {why}.", "caution")
        baseline = None
    case = compare(result, baseline) if baseline else None
    is_fair = baseline is None or like_for_like(result, baseline)
    if baseline is not None and not is_fair:
        own, other = (subject.project.units.text(one.summary["served_kwh"], "kWh") for one in (result, baseline))
        yield Point(f"The design serves {own} and the baseline {other}, so a saving is not like for like.", "caution")
    if case is not None:
        if is_fair:
            yield Paragraph(_conclusion(subject, case.figures))
        yield Headlines(list(_investment_case(subject, case.figures, float(case.columns["net"][1]))))
        if case.figures["lowest_debt_cover"] is not None:
            yield Paragraph(_loan(subject, float(case.columns["loan_drawn"].sum()), case.figures["equity_irr"]))
    elif tiles := headlines(result, baseline, subject.named)[:_TILES]:
        yield Headlines(tiles)
        if subject.named.time.days not in (365, 366):
            yield Paragraph("These amounts are those of the simulated period.", quiet=True)
    yield _yearly_table(subject, baseline)
    yield from _cheaper_alternative(subject)


def _cheaper_alternative(subject: Subject) -> Iterator[Point]:
    """The reader of one page should learn that the project holds a design that does the same for less."""
    result = subject.result
    savings = {
        name: -(case.figures["npv"] or 0.0)
        for name, other in results_in(subject.outcomes).items()
        if name not in (subject.scenario, subject.project.baseline) and like_for_like(result, other)
        if not other.summary.get("checks_failed") and (case := compare(result, other))
    }
    if savings and savings[best := max(savings, key=savings.__getitem__)] > _NOISE:
        amount = subject.project.units.text(savings[best], subject.named.economics.currency)
        yield Point(f"The scenario “{scenario_label(best)}” costs {amount} less than this design, in present value.")


def _conclusion(subject: Subject, figures: Mapping[str, float | None]) -> str:
    economics, npv = subject.named.economics, figures["npv"] or 0.0
    if abs(npv) <= _NOISE:
        return "It costs the same as the baseline."
    amount = subject.project.units.text(abs(npv), economics.currency)
    if npv > 0:
        return f"It pays: over {economics.years} years it costs {amount} less than the baseline, in present value."
    return f"It does not pay: over {economics.years} years it costs {amount} more than the baseline, in present value."


def _loan(subject: Subject, amount: float, equity_irr: float | None) -> str:
    economics, text = subject.named.economics, subject.project.units.text
    terms = (
        f"A loan of {text(amount, economics.currency)} pays for {100 * economics.loan_share:g} % of it, at"
        f" {100 * economics.loan_rate:g} % over {economics.loan_years} years."
    )
    after = "the loan and tax" if economics.tax_rate else "the loan"
    return terms if equity_irr is None else f"{terms} After {after}, the equity IRR is {text(equity_irr, '%')}."


def _investment_case(subject: Subject, figures: Mapping[str, float | None], first_saving: float) -> Iterator[Headline]:
    economics, units = subject.named.economics, subject.project.units
    investment, payback, irr = figures["investment"] or 0.0, figures["payback_years"], figures["irr"]

    def money(value: float | None) -> Amount:
        return amount_in_units(value, economics.currency, units)

    yield Headline("Extra investment" if investment >= 0 else "Investment saved", money(abs(investment)))
    yield Headline("Saved in year 1" if first_saving >= 0 else "Extra cost in year 1", money(abs(first_saving)))
    if payback is None:
        yield Headline("Simple payback", Amount(None, text="None"), f"within {economics.years} years")
    else:
        later = figures["discounted_payback_years"]
        discounted = "never, when discounted" if later is None else f"{units.text(later, 'years')} discounted"
        yield Headline("Simple payback", Amount(payback, "years"), discounted)
    yield Headline(
        "Net present value", money(figures["npv"]), "no single IRR" if irr is None else f"IRR {units.text(irr, '%')}"
    )


def _yearly_table(subject: Subject, baseline: Result | None) -> Table:
    result, units = subject.result, subject.project.units

    def figure(of: Result, key: str) -> float | None:
        if key in _A_YEAR:
            return float(of.summary.get(key) or 0.0) * HOURS_A_YEAR / of.traces.axis.hours
        return comparable_figure(of.summary, key)

    rows: list[list[Cell]] = []
    unlike = baseline is not None and burn_unlike_fuels(result, baseline)
    left_out = ["fuel_kg", "co2_kg"] if unlike else ["fuel_energy_kwh", "well_to_wake_co2e_kg"]
    if unlike or (subject.is_vessel and units.volume == "litres"):
        left_out.append("fuel_l")
    if not (note := renewables_note(result)):
        left_out.append(OF_ALL_POWER)
    for key in (key for key in (*_A_YEAR, *_AS_THEY_ARE) if key not in left_out):
        values = [figure(one, key) for one in (result, baseline) if one is not None]
        if any(abs(value or 0.0) > _NOISE for value in values):
            label, unit = meaning(key, units.currency)
            label = f"{_A_YEAR[key]} a year" if key in _A_YEAR else label
            moved = [change(values[0], values[1], unit, units)] if baseline else []
            rows.append([label, unit, *(Amount(value, unit) for value in values), *moved])
    header = ["Figure", "Unit", "This design", *(["Baseline", CHANGE] if baseline else [])]
    return Table("", header, rows, shares=(0.32, 0.2, 0.16, 0.16, 0.16)[: len(header)], caption=note)
