"""The findings of a result. Each is computed from it, and points to its place in time."""

from collections.abc import Iterator

import numpy as np

from ...core.arrays import Floats
from ...core.figures import formatted
from ...core.time_axis import DAY_S
from ...model.project import Project
from ...network.primitives import ELECTRIC, POWER
from ...network.records import START_REASONS, STOP_REASONS
from ...run.comparison import burn_unlike_fuels
from ...run.result import Result
from .comparing import baseline_without_power, like_for_like, same_period, scenario_label, useful_kwh
from .design import failed_checks, passed_checks
from .drive import shaft_machines
from .evidence import NOISE_KW, Evidence, Spell, carrier_of, listed, longest_spell, percent
from .fairness import lifetime_doubts
from .finding import Finding
from .investment import investment_findings
from .operation import grid_forming, power_to_heat
from .planning import planning
from .rules import rule_findings

HEALTHY_LOAD = 0.3
"""An assumption: the share of its rating below which a diesel engine is taken to foul."""

_MANY_STARTS_A_DAY = 1.0
_OFTEN = 0.01
_USES = (
    ("fuel_kg", "kg", "burns {} fuel"),
    ("grid_kwh", "kWh", "buys {} electricity"),
    ("hydrogen_bought_kg", "kg", "buys {} hydrogen"),
    ("co2_kg", "kg", "emits {} CO₂"),
)
_USES_OF_UNLIKE_FUELS = (
    ("fuel_energy_kwh", "kWh", "burns {} fuel by energy"),
    *_USES[1:-1],
    ("well_to_wake_co2e_kg", "kg", "emits {} CO₂e from well to wake"),
)
_TONES = ("bad", "good", "caution", "note")


def findings(result: Result, baseline: Result | None = None, project: Project | None = None) -> list[Finding]:
    """Unserved load and failed checks first, then the comparison with the baseline. `project` gives the components'
    present names.
    """
    project = project or result.project
    evidence = Evidence(result, project)
    finders = (_low_load, _curtailed, _dumped, _exported, _starts, _stores, _full_links, planning, _all_served)
    rest = [
        finding
        for find in (
            lifetime_doubts,
            rule_findings,
            shaft_machines,
            grid_forming,
            power_to_heat,
            *finders,
            passed_checks,
        )
        for finding in find(evidence)
    ]
    rest.sort(key=lambda finding: _TONES.index(finding.tone))
    compared = _against(result, baseline, project) if baseline is not None else ()
    return [*_unserved(evidence), *failed_checks(evidence), *compared, *rest]


def _against(result: Result, baseline: Result, project: Project) -> Iterator[Finding]:
    name, uses = (
        scenario_label(baseline.scenario),
        _USES_OF_UNLIKE_FUELS if burn_unlike_fuels(result, baseline) else _USES,
    )
    now, before = result.summary, baseline.summary
    if not same_period(result, baseline):
        yield Finding(
            "baseline", "caution", f"Nothing is compared: the baseline, {name}, covers a period of another length."
        )
        return

    def moved(key: str, unit: str) -> str:
        was = before.get(key, 0.0)
        difference = now.get(key, 0.0) - was
        if abs(difference) <= 1e-9 * max(abs(was), 1.0):
            return ""
        share = f" ({percent(abs(difference / was))})" if abs(difference) < 1.000001 * was else ""
        return f"{project.units.text(abs(difference), unit)}{share} {'more' if difference > 0 else 'less'}"

    fair = like_for_like(result, baseline)
    parts = [phrase.format(amount) for key, unit, phrase in uses if (amount := moved(key, unit))]
    sold = [f"exports {amount} electricity"] if (amount := moved("export_kwh", "kWh")) else []
    text = f"Against {name}, this design {listed([*parts, *sold] or ['burns, buys and emits the same'])}."
    if not fair:
        gap_kwh = useful_kwh(result) - useful_kwh(baseline)
        gap = f"{project.units.text(abs(gap_kwh), 'kWh')} {'more' if gap_kwh > 0 else 'less'}"
        text += f" It serves {gap} load, so this is not like for like."
    rises = [now.get(key, 0.0) > before.get(key, 0.0) for key, unit, _ in uses if moved(key, unit)]
    yield Finding(
        "fuel", "caution" if not fair or (rises and all(rises)) else "note" if any(rises) or not rises else "good", text
    )
    if without_power := baseline_without_power(baseline):
        yield Finding("baseline", "bad", without_power)
    yield from investment_findings(result, baseline, project)


def _unserved(evidence: Evidence) -> Iterator[Finding]:
    for channel, unserved in evidence.having("unserved"):
        steps = unserved > NOISE_KW
        if not steps.any():
            continue
        id_, (spell, spells) = channel.component, longest_spell(steps)
        is_store = evidence.is_a_load(id_)
        served = evidence.series(id_, "used" if is_store else "served")
        reasons = ["its own store was empty"] if is_store else evidence.shortage(channel.bus, steps)
        share = unserved.sum() / (unserved.sum() + (0.0 if served is None else served.sum()))
        whose = evidence.label(id_) + (", auxiliaries" if evidence.series(id_, "link") is not None else "")
        text = (
            f"{whose}: {evidence.energy(unserved)} ({percent(share)}) went unserved during"
            f" {evidence.duration(steps.sum())}, short by up to {evidence.amount(unserved.max(), 'kW')}."
            f" In that time {'; '.join(reasons or ['no supply was connected'])}."
            f" {_spells(evidence, spell, spells)}"
        )
        carrier = carrier_of(evidence.result.project, channel.bus)
        yield Finding("unserved", "bad", text, id_, spell, "" if carrier in ELECTRIC else channel.bus)


def _spells(evidence: Evidence, longest: Spell, count: int) -> str:
    if count == 1:
        return f"It began on {evidence.when(longest.first)}."
    length = evidence.duration(longest.end - longest.first)
    return f"The longest of {count:,} spells lasted {length}, from {evidence.when(longest.first)}."


def _all_served(evidence: Evidence) -> Iterator[Finding]:
    result = evidence.result
    served_kwh = result.summary["load_kwh"] or useful_kwh(result)
    if not served_kwh or any(values.max() > NOISE_KW for _, values in evidence.having("unserved")):
        return
    text, spell = f"All {evidence.amount(served_kwh, 'kWh')} of load was served.", None
    loads = [
        values for channel, values in evidence.having("served") if carrier_of(result.project, channel.bus) in POWER
    ]
    if loads:
        load = sum(loads[1:], loads[0])
        peak = int(load.argmax())
        subject = "Charging aside, it" if any(evidence.having("used")) else "It"
        text += f" {subject} peaked at {evidence.amount(load[peak], 'kW')}, first on {evidence.when(peak)}."
        spell = Spell(peak, peak + 1)
    yield Finding("served", "good", text, spell=spell)


def _worst_day(evidence: Evidence, values: Floats) -> Spell:
    """The 24 hours in which `values` add up to most."""
    size = min(DAY_S // evidence.axis.step_s, len(values))
    running = np.concatenate([[0.0], values.cumsum()])
    first = int((running[size:] - running[:-size]).argmax())
    return Spell(first, first + size)


def _curtailed(evidence: Evidence) -> Iterator[Finding]:
    for channel, curtailed in sorted(evidence.having("curtailed"), key=lambda item: -item[1].sum()):
        id_, steps = channel.component, curtailed > NOISE_KW
        if steps.any() and (available := evidence.series(id_, "available")) is not None:
            share = curtailed.sum() / available.sum()
            reasons = evidence.surplus(channel.bus, steps)
            text = (
                f"{evidence.label(id_)}: {evidence.energy(curtailed)} ({percent(share)} of"
                f" what was available) was curtailed during {evidence.duration(steps.sum())}."
                + (f" In that time {'; '.join(reasons)}." if reasons else "")
            )
            yield Finding(
                "curtailed", "caution" if share >= 0.1 else "note", text, id_, _worst_day(evidence, curtailed)
            )


def _dumped(evidence: Evidence) -> Iterator[Finding]:
    for channel, dumped in evidence.having("dumped"):
        if (steps := dumped > NOISE_KW).any():
            text = (
                f"{evidence.label(channel.component)}: {evidence.energy(dumped)} was dumped"
                f" during {evidence.duration(steps.sum())}, because the minimum load was more than could be used."
            )
            yield Finding("dumped", "caution", text, channel.component, _worst_day(evidence, dumped))


def _exported(evidence: Evidence) -> Iterator[Finding]:
    for channel, exported in evidence.having("export"):
        if (steps := exported > NOISE_KW).any():
            text = (
                f"{evidence.label(channel.component)}: {evidence.energy(exported)} was"
                f" exported during {evidence.duration(steps.sum())}, at up to {evidence.amount(exported.max(), 'kW')}."
            )
            yield Finding("export", "note", text, channel.component, _worst_day(evidence, exported))


def _low_load(evidence: Evidence) -> Iterator[Finding]:
    for channel, running in evidence.having("running"):
        id_ = channel.component
        output, rated_kw = evidence.result.traces[f"{id_}.output_kw"], evidence.declared(id_, "rated_kw")
        if not rated_kw:
            continue
        if not running.any():
            yield Finding("idle", "note", f"{evidence.label(id_)} never ran.", id_)
        elif (low := (running > 0) & (output < HEALTHY_LOAD * rated_kw * running * (1 - 1e-9))).any():
            spell, spells = longest_spell(low)
            hours, share = evidence.duration(running[low].sum()), percent(running[low].sum() / running.sum())
            text = (
                f"{evidence.label(id_)} ran below {percent(HEALTHY_LOAD)} of rating for {hours}, {share} of the running"
                f" hours. Long running at so low a load fouls an engine. {_spells(evidence, spell, spells)}"
            )
            yield Finding("low-load", "caution", text, id_, spell)


def _starts(evidence: Evidence) -> Iterator[Finding]:
    days = evidence.axis.hours / 24
    for channel, running in evidence.having("running"):
        id_ = channel.component
        starts = evidence.result.components[id_].get("starts", 0)
        if starts > max(_MANY_STARTS_A_DAY * days, 2):
            each = evidence.duration(running.sum() / starts)
            often = f"{formatted(starts)} times, {starts / days:.1f} a day"
            text = f"{evidence.label(id_)} started {often}, and ran for {each} a start on average."
            for heading, events, table in (("Why", "starts", START_REASONS), ("Why it stopped", "stops", STOP_REASONS)):
                reasons = [
                    f"{words[0].lower()}{words[1:]} ({formatted(count)})"
                    for name, words in table.values()
                    if (count := evidence.result.components[id_].get(f"{events}_for_{name}"))
                ]
                text += f" {heading}: {'; '.join(reasons)}." if reasons else ""
            yield Finding("starts", "note", text, id_, _worst_day(evidence, np.maximum(np.diff(running, prepend=0), 0)))


def _stores(evidence: Evidence) -> Iterator[Finding]:
    for channel, soc in evidence.having("soc"):
        id_, name = channel.component, evidence.label(channel.component)
        figures = evidence.result.components[id_]
        if evidence.is_a_load(id_):
            continue
        if figures.get("discharged_kwh", 0.0) <= NOISE_KW:
            stands_by = evidence.declared(id_, "reserve_soc")
            yield Finding("store", "note" if stands_by else "caution", f"{name} was never drawn on.", id_)
            continue
        lowest = soc <= soc.min() + 1e-4
        text = (
            f"{name} went through {formatted(figures.get('cycles'))} full cycles, and was at its lowest level,"
            f" {formatted(round(100 * soc.min(), 1))} %, for {evidence.duration(lowest.sum())}."
        )
        if (health := evidence.health(id_)) is not None:
            text += f" Ageing leaves it {percent(health[-1])} of its new capacity"
            text += f", after replacement no. {formatted(count)}." if (count := figures.get("replacements")) else "."
        yield Finding("store", "note", text, id_, longest_spell(lowest)[0])


def _full_links(evidence: Evidence) -> Iterator[Finding]:
    for channel, full in evidence.links_at_rating():
        if full.mean() >= _OFTEN:
            spell, spells = longest_spell(full)
            text = (
                f"{evidence.label(channel.component)} ran at full rating for {evidence.duration(full.sum())},"
                f" {percent(full.mean())} of the period. {_spells(evidence, spell, spells)}"
            )
            yield Finding("full-link", "note", text, channel.component, spell, channel.bus)
