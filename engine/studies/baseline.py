"""The baseline against which a study's designs get their NPV, IRR and payback."""

from collections.abc import Iterable
from dataclasses import replace
from threading import Event

from ..accounting.appraisal import FIGURES
from ..components.common.weather import Weather
from ..components.money.price import Price
from ..components.vessel.rules.fields import OWNERS_CHOICES, RuleFields
from ..core.errors import InputError
from ..core.quantities import CURRENCY
from ..model.capabilities import Can
from ..model.equipment import Equipment
from ..model.project import Changes, Project
from ..run.accounts import Accounts
from ..run.checks.shortfalls import ENGINES_BARRED
from ..run.comparison import compare, why_not_compared
from ..run.simulation import accounts_of, simulate

_BASELINE = "baseline"


def needs_baseline(figures: Iterable[str]) -> bool:
    return any(figure in FIGURES for figure in figures)


def starting_point(project: Project, scenario: str | None) -> Project:
    """The project in a study's scenario, which keeps the baseline as a scenario of its own."""
    inputs = project.in_scenario(scenario)
    if scenario in (None, project.baseline):
        return inputs
    baseline = project.in_scenario(project.baseline)
    paths = (path for name in (scenario, project.baseline) if name for path in project.scenarios[name].changes)
    return replace(inputs.with_scenario(_BASELINE, {path: baseline[path] for path in paths}), baseline=_BASELINE)


class Baseline:
    """It keeps its own equipment and way of running, but meets the same prices, loads and terms as the design."""

    def __init__(self, project: Project, cancel: Event | None) -> None:
        self._project, self._cancel = project.in_scenario(project.baseline), cancel
        self._own = project.scenarios[project.baseline].changes if project.baseline else None
        self._known: dict[str, Accounts | str] = {}

    def figures_for(self, changes: Changes, design: Accounts) -> dict[str, float | None]:
        shared = {path: value for path, value in changes.items() if self._shares(path)}
        if (key := repr(shared)) not in self._known:
            self._known[key] = self._run(shared)
        if isinstance(known := self._known[key], str):
            raise InputError(known)
        appraisal = compare(design, known)
        if appraisal is None:
            raise InputError(f"Nothing is compared, since {why_not_compared(design, known)}.")
        return appraisal.figures

    def _run(self, shared: Changes) -> Accounts | str:
        """Its accounts, or why nothing can be compared with it."""
        try:
            inputs = self._project.updated(shared, strict=False)
            accounts = accounts_of(inputs, self._cancel)
        except InputError as refused:
            return f"The baseline cannot be run: {refused}"
        if accounts.summary["unserved_kwh"] and self._lies_without_power(inputs):
            return (
                "Nothing is compared, since the baseline has no battery, and lies without power where a zero-emission"
                " rule stops its engines. Give the baseline rules of its own, without zero emission."
            )
        return accounts

    def _lies_without_power(self, inputs: Project) -> bool:
        if not any(rule.zero_emission for rule in inputs.power_management.rules):
            return False
        return any(problem.check == ENGINES_BARRED for problem in simulate(inputs, cancel=self._cancel).problems)

    def _shares(self, path: str) -> bool:
        id_, name = self._project.locate(path)
        part = self._project.components.get(id_)
        if path in (self._own or ()) or id_ == "power_management":
            return False
        if part is None:
            return True
        if name == "enabled" or not part.enabled:
            return False
        if isinstance(part, RuleFields):
            return name not in OWNERS_CHOICES
        is_demand = part.can(Can.CONSUME) and not part.can(Can.PROPEL)
        if is_demand or isinstance(part, Price | Weather) or CURRENCY in part.fields()[name].unit:
            return True
        # With no baseline of its own, the project is set against itself as it stands, and the rest is the design's.
        return self._own is not None and not (isinstance(part, Equipment) and name in part.size_fields)
