"""The cable schedule, the voltages and the fault levels of the run that a report is about."""

from collections.abc import Callable, Iterator

from ....engine.core.errors import InputError
from ....engine.core.figures import formatted
from ....engine.model.project import Project
from ....engine.model.studies.load_flow import LoadFlow
from ....engine.model.studies.short_circuit import ShortCircuit
from ....engine.model.studies.study import Study
from ....engine.run.result import Result
from ....engine.studies.base import StudyResult
from ....engine.studies.circuit_rows import ASSUMED_WARNING
from ....engine.studies.load_flow import BRANCH
from ....engine.views.electrical import load_flow, of_a_run, short_circuit
from ....engine.views.electrical.cells import assumed_table, is_negative
from ..blocks import Block, Paragraph, Point, Verdict
from ..subject import Section, Subject

_LINE_UPS_ON_A_PAGE, _MOTORS_ON_A_PAGE = 8, 2


def _study(subject: Subject, kind: type[Study], work: Callable[[Project, Result], StudyResult]) -> StudyResult | str:
    """Or why it cannot be done; nothing if the project has no electrical data."""
    if not of_a_run.is_wanted(subject.project, subject.result, kind):
        return ""
    try:
        return work(subject.project, subject.result)
    except InputError as refused:
        return f"Not worked out. {refused}"


def _flow(subject: Subject) -> StudyResult | str:
    return _study(subject, LoadFlow, of_a_run.load_flow)


def _faults(subject: Subject) -> StudyResult | str:
    return _study(subject, ShortCircuit, of_a_run.short_circuit)


def _caveats(found: StudyResult, subject: Subject) -> Iterator[Block]:
    for text in found.warnings:
        if not text.startswith(ASSUMED_WARNING):
            yield Point(subject.for_reader(text), "caution")
        elif not subject.in_detail:
            yield Paragraph(text, quiet=True)
    yield from assumed_table(found) if subject.in_detail else ()


def _cables(subject: Subject) -> Iterator[Block]:
    if isinstance(found := _flow(subject), StudyResult):
        for table in load_flow.cable_schedule(found, subject.named):
            failing = table.tones.count("bad")
            if found.summary["unconverged_steps"]:
                yield Point("Some steps have no solution, so the currents and sizes here are too small.", "bad")
            elif failing:
                yield Paragraph(f"Over the rated current or the allowed drop: {failing} of {len(table.body)} cables.")
            else:
                yield Paragraph("Every cable keeps within its rated current and its allowed drop.")
            yield table


def _voltages(subject: Subject) -> Iterator[Block]:
    found, named = _flow(subject), subject.named
    if isinstance(found, str):
        yield from [Point(found, "caution")] if found else []
        return
    yield Paragraph(" ".join(load_flow.load_flow_sentences(found, named)))
    yield from load_flow.voltage_plots(found, named) if subject.in_detail else ()
    if found.summary["loss_kwh"] or subject.in_detail:
        yield from load_flow.voltage_table(found, named)
    if subject.in_detail or any(not row.get("cable_size") for row in load_flow.rows_about(found, BRANCH)):
        yield from load_flow.branch_table(found, named)
    yield from load_flow.source_table(found, named)
    yield from load_flow.motor_table(found, named, len(found.table) if subject.in_detail else _MOTORS_ON_A_PAGE)
    yield from _caveats(found, subject)


def _fault_levels(subject: Subject) -> Iterator[Block]:
    found, named = _faults(subject), subject.named
    if isinstance(found, str):
        yield from [Point(found, "caution")] if found else []
        return
    yield Paragraph(f"{short_circuit.short_circuit_sentence(found, named)} {short_circuit.method_sentence(found)}")
    if found.table:
        yield short_circuit.fault_table(found, named)
        yield short_circuit.line_up_table(found, named, None if subject.in_detail else _LINE_UPS_ON_A_PAGE)
        yield short_circuit.share_table(found, named)
    yield from _caveats(found, subject)


def _voltage_verdicts(subject: Subject) -> Iterator[Verdict]:
    if isinstance(found := _flow(subject), StudyResult):
        summary, passed = found.summary, load_flow.passes(found)
        detail = load_flow.load_flow_sentences(found, subject.named)[0] if passed else found.warnings[0]
        if summary["lowest_voltage_pu"] is not None or not passed:
            yield Verdict("Voltages and loading", passed, detail)


def _fault_verdicts(subject: Subject) -> Iterator[Verdict]:
    if isinstance(found := _faults(subject), StudyResult):
        margins = {name: found.summary[f"{name}_margin_ka"] for name in ("breaking", "making")}
        told = [f"{name} margin {formatted(ka)} kA" for name, ka in margins.items() if ka is not None]
        if told:
            yield Verdict("Fault levels", not is_negative(*margins.values()), f"In the run: {'; '.join(told)}")


SECTIONS = (
    Section("cables", "Cable schedule", _cables, "Each cable's size, current and drop, and the smallest that will do."),
    Section("voltages", "Voltages", _voltages, "The worst voltages and loadings of the run.", _voltage_verdicts),
    Section("fault_levels", "Fault levels", _fault_levels, "Fault currents against the ratings.", _fault_verdicts),
)
