"""What a report is about, and the sections that say it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from ...engine.core.problems import Problem
from ...engine.model.project import Project
from ...engine.run.checks.bookkeeping import with_present_bookkeeping
from ...engine.run.result import Result
from ...engine.studies.base import StudyResult
from ...engine.views.findings.sentences import Finding, findings
from ...engine.views.messages import problem_text, without_advice
from ...engine.views.results import comparison
from ...engine.views.results.comparison import Outcomes
from ...engine.views.results.timelines import Panel, scopes, time_panels
from .blocks import Block, Verdict

StudyOutcomes = Mapping[str, StudyResult | str]
"""By name: a current result, or why there is none."""


@dataclass(frozen=True)
class Subject:
    """What a report is about."""

    project: Project
    scenario: str | None
    outcomes: Outcomes
    """Of every scenario. That of `scenario` is a result."""
    studies: StudyOutcomes = field(default_factory=dict)
    in_detail: bool = False
    """There is room for long tables and further charts."""
    today: date = field(default_factory=date.today)

    @cached_property
    def result(self) -> Result:
        return comparison.results_in(self.outcomes)[self.scenario]

    @cached_property
    def baseline(self) -> Result | None:
        results = comparison.results_in(self.outcomes)
        return None if self.project.baseline == self.scenario else results.get(self.project.baseline)

    @cached_property
    def named(self) -> Project:
        return self.project.in_scenario(self.scenario)

    @property
    def is_vessel(self) -> bool:
        return self.project.about.application == "vessel"

    @cached_property
    def problems(self) -> list[Problem]:
        return with_present_bookkeeping(self.result.problems, self.named)

    @cached_property
    def findings(self) -> list[Finding]:
        found = findings(self.result, self.baseline, self.named)
        return [one._replace(text=self.for_reader(one.text)) for one in found]

    def for_reader(self, text: str) -> str:
        return without_advice(text, self.named)

    def warning_text(self, problem: Problem) -> str:
        return self.for_reader(problem_text(problem, self.named))

    @cached_property
    def scope(self) -> tuple[str, str]:
        """The buses of the power stack, and their label."""
        return next(iter(scopes(self.result.traces, self.named).items()))

    @cached_property
    def panels(self) -> list[Panel]:
        return time_panels(self.result.traces, self.named, self.scope[0], self.baseline)


class Section(NamedTuple):
    """Each module of the package `sections` lists its own as `SECTIONS`."""

    key: str
    """Names it in a project file and on the command line."""
    title: str
    blocks: Callable[[Subject], Iterable[Block]]
    """Without the heading. None where the section does not apply: it is then left out."""
    about: str = ""
    """One sentence for whoever chooses the sections."""
    verdicts: Callable[[Subject], Iterable[Verdict]] = lambda subject: ()
    """What it has checked. The proposal lists these even where the section itself is left out."""
