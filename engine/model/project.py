"""A project: an immutable value. Every edit returns a new one."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, Self

from ..accounting.terms import Economics
from ..core.declaration import Declared, Section
from ..core.display_units import Units
from ..core.errors import InputError, unknown_name
from ..core.fields import Number
from ..core.problems import Problem, warning
from ..core.quantities import CURRENCY, in_own_currency
from .calendar import Calendar
from .component import Component
from .exchange import with_prices_following
from .power_management import PowerManagement
from .row_paths import RowPlace, row_place
from .sections import About, Time
from .studies.kinds import study_kind_named
from .studies.study import Study
from .twins import for_twins_too

SECTIONS: Mapping[str, type[Section]] = {
    "about": About,
    "time": Time,
    "calendar": Calendar,
    "power_management": PowerManagement,
    "economics": Economics,
}

Changes = Mapping[str, Any]
"""New values by path, `ID.FIELD`."""


@dataclass(frozen=True)
class Scenario:
    """Named changes to a project."""

    changes: Changes = field(default_factory=dict)
    description: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "changes", MappingProxyType(dict(self.changes)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Scenario, (dict(self.changes), self.description)


@dataclass(frozen=True, repr=False, kw_only=True)
class Project:
    """Components by id, the sections that they share, scenarios and studies."""

    about: About = field(default_factory=About)
    time: Time = field(default_factory=Time)
    calendar: Calendar = field(default_factory=Calendar)
    power_management: PowerManagement = field(default_factory=PowerManagement)
    economics: Economics = field(default_factory=Economics)
    components: Mapping[str, Component] = field(default_factory=dict)
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    baseline: str | None = None
    """The scenario that others are compared with. `None`: the project as it is."""
    studies: Mapping[str, Study] = field(default_factory=dict)
    layout: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """Positions on the diagram, by component id."""

    def __post_init__(self) -> None:
        for name in ("components", "scenarios", "studies", "layout"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))
        for id_ in self.components:
            if not id_.strip() or id_ in SECTIONS:
                raise InputError(f"'{id_}' cannot be a component's id: it is blank or names a section. Choose another.")
        if self.baseline is not None and self.baseline not in self.scenarios:
            raise InputError(unknown_name("scenario", self.baseline, self.scenarios), field="baseline")
        if self.time.step_follows_timetable:
            suited_s = [part.suited_step_s() for part in self.components.values() if part.enabled]
            step_s = min(filter(None, suited_s), default=self.time.step_s)
            if step_s != self.time.step_s:
                object.__setattr__(self, "time", self.time.replaced(step_s=step_s))

    def __repr__(self) -> str:
        return f"<Project {self.about.name!r}: {', '.join(self.components)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        parts = {name: dict(part) if isinstance(part, Mapping) else part for name, part in vars(self).items()}
        return _rebuilt, (parts,)

    def __getitem__(self, path: str) -> Any:
        """The value at `ID.FIELD`."""
        id_, name = self.locate(path)
        return getattr(self.block(id_), name)

    @property
    def units(self) -> Units:
        """Those in which its numbers are shown."""
        return Units(self.about.unit_system, self.about.volume_unit, self.economics.currency)

    def block(self, id_: str) -> Declared:
        """A component, a section, or a row of one of their tables, such as `voyage.legs[2]`."""
        if id_ in SECTIONS:
            return getattr(self, id_)
        if place := self._row_place(id_):
            return place.row_in(self.block(place.owner))
        if id_ not in self.components:
            raise InputError(unknown_name("component", id_, [*self.components, *SECTIONS]))
        return self.components[id_]

    def label(self, id_: str) -> str:
        """What a component or a section is called in views and reports."""
        if id_ in SECTIONS:
            return SECTIONS[id_].title
        with suppress(InputError):
            if place := self._row_place(id_):
                table = self.block(place.owner).fields()[place.table].label
                row = getattr(self.block(id_), "name", "") or f"{table.lower()}, row {place.position + 1}"
                return f"{self.label(place.owner)}, {row}"
        return (self.components[id_].name if id_ in self.components else "") or id_

    def locate(self, path: str) -> tuple[str, str]:
        """The id and the field that a path names."""
        id_, _, name = path.rpartition(".")
        if not id_:
            raise InputError(f"'{path}' is not of the form ID.FIELD, like pv.rated_kw.")
        fields = self.block(id_).fields()
        if name not in fields:
            raise InputError(unknown_name("field", name, fields), component=id_, field=name)
        return id_, name

    def updated(self, changes: Changes, *, strict: bool = True) -> Self:
        """A copy with new values at the paths `ID.FIELD`.

        While `strict`, a change is refused if other fields rule it out, like a rating for PV that is sized by area.
        Twins get the same change, and default prices follow a new exchange rate.
        """
        try:
            followed = with_prices_following(changes, self.economics, self.components)
        except InputError as refused:
            raise InputError(refused.message, component="economics", field=refused.field) from None
        project = self._changed(for_twins_too(followed, self.components))
        for problem in project._idle_changes(changes) if strict else ():
            path = f"{problem.component}.{problem.field}"
            if project[path] != self[path]:
                raise InputError(problem.message, component=problem.component, field=problem.field)
        return project

    def with_scenario(self, name: str, changes: Changes, description: str = "") -> Self:
        """A copy in which the scenario `name` is new, or replaced."""
        if not name.strip():
            raise InputError("A scenario needs a name.")
        changes = for_twins_too(changes, self.components)
        try:
            changed = self._changed(changes)
        except InputError as refused:
            message = f"{refused.message} (in scenario '{name}')"
            raise InputError(message, component=refused.component, field=refused.field) from None
        scenario = Scenario({path: changed[path] for path in changes}, description)
        return replace(self, scenarios={**self.scenarios, name: scenario})

    def with_study(self, name: str, kind: str, **settings: Any) -> Self:
        """A copy in which the study `name` is new, or replaced. `settings` are as in a project file."""
        if not name.strip():
            raise InputError("A study needs a name.")
        try:
            return replace(self, studies={**self.studies, name: study_kind_named(kind)(**settings)})
        except InputError as refused:
            raise InputError(refused.message, component=f"studies.{name}", field=refused.field) from None

    def in_scenario(self, name: str | None) -> Self:
        """The project with a scenario's changes made, and with no scenarios of its own; itself for `None`."""
        if name is None:
            return self
        if name not in self.scenarios:
            raise InputError(unknown_name("scenario", name, self.scenarios))
        return replace(self._changed(self.scenarios[name].changes), scenarios={}, baseline=None)

    def scenario_problems(self, name: str | None) -> list[Problem]:
        return [] if name is None else self.in_scenario(name)._idle_changes(self.scenarios[name].changes)

    def computes_like(self, other: "Project") -> bool:
        """Whether both give the same result: names, notes, positions, scenarios and studies do not count."""
        if list(self.components) != list(other.components):
            return False
        return all(_same_inputs(self.block(id_), other.block(id_)) for id_ in (*SECTIONS, *self.components))

    def _row_place(self, id_: str) -> RowPlace | None:
        if id_ in self.components or id_ in SECTIONS:
            return None
        return row_place(id_, {**self.components, **{name: getattr(self, name) for name in SECTIONS}})

    def _changed(self, changes: Changes) -> Self:
        blocks: dict[str, Any] = {}
        if "time.step_s" in changes and self.time.step_follows_timetable:
            changes = {"time.step_follows_timetable": False, **changes}
        for path, value in changes.items():
            id_, name = self.locate(path)
            try:
                field = self.block(id_).fields()[name]
                if isinstance(value, str) and isinstance(field, Number) and field.unit.startswith(CURRENCY):
                    value = in_own_currency(value, blocks.get("economics", self.economics).currency)
                if place := self._row_place(id_):
                    blocks[place.owner] = place.changed(blocks.get(place.owner, self.block(place.owner)), name, value)
                else:
                    blocks[id_] = blocks.get(id_, self.block(id_)).replaced(**{name: value})
            except InputError as refused:
                raise InputError(refused.message, component=id_, field=refused.field) from None
        sections = {id_: blocks.pop(id_) for id_ in SECTIONS if id_ in blocks}
        return replace(self, components={**self.components, **blocks}, **sections)

    def _idle_changes(self, changes: Changes) -> list[Problem]:
        problems = []
        for id_, name in map(self.locate, changes):
            block = self.block(id_)
            when = block.fields()[name].when
            if when is not None and not block.is_active(name):
                while when is not None and self[f"{id_}.{when[0]}"] in when[1]:  # An earlier choice rules it out.
                    when = block.fields()[when[0]].when
                message = f"has no effect with the other settings of {id_}. Leave it out."
                if when is not None:
                    choice, wanted = f"{id_}.{when[0]}", str(when[1][0]).lower()
                    now = str(self[choice]).lower()
                    message = f"has no effect while {choice} is {now}. Set {choice}={wanted} as well."
                problems.append(warning("change-without-effect", name, message, id_))
        return problems


def _rebuilt(parts: dict[str, Any]) -> Project:
    return Project(**parts)


def _same_inputs(one: Declared, other: Declared) -> bool:
    return one is other or (
        type(one) is type(other)
        and all(getattr(one, name) == getattr(other, name) for name, spec in one.fields().items() if not spec.cosmetic)
    )
