"""What the design checks and the ship's rules have to say."""

from collections.abc import Iterator

from ...components.vessel.checks.verdict import FAILED_CHECK, RUNS_DRY
from .evidence import Evidence, Spell, percent
from .finding import Finding


def failed_checks(evidence: Evidence) -> Iterator[Finding]:
    """From the run's own warnings, so that a reopened result says what it said. A dry tank comes first."""
    for check, topic, joint in ((RUNS_DRY, "runs-dry", " "), (FAILED_CHECK, "failed-check", ": ")):
        for problem in (problem for problem in evidence.result.problems if problem.check == check):
            text = evidence.label(problem.component) + joint + _with_present_names(problem.message, evidence)
            spell = None if problem.step is None else Spell(problem.step, problem.step + 1)
            yield Finding(topic, "bad", text, problem.component, spell)


def passed_checks(evidence: Evidence) -> Iterator[Finding]:
    summary = evidence.result.summary
    if summary.get("checks_failed") == 0:
        least = summary["checks_margin_fraction"]
        text = (
            f"Every design check that applies is passed, the closest with {percent(least) if least else 'nothing'} to"
            " spare. They are design aids, not class approval."
        )
        yield Finding("checks", "good", text, _having(evidence, "checks_failed"))


def _having(evidence: Evidence, figure: str) -> str:
    return next(id_ for id_, figures in evidence.result.components.items() if figure in figures)


def _with_present_names(message: str, evidence: Evidence) -> str:
    """A check names its subject in brackets. Renaming it needs no new run."""
    project = evidence.result.project
    for id_ in project.components:
        for lead in ("(", "(one of "):
            if (named := f"{lead}{project.label(id_)})") in message:
                return message.replace(named, f"{lead}{evidence.label(id_)})", 1)
    return message
