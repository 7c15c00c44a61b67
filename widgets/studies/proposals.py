"""What a study may vary and show, and the values that it starts with."""

import inspect
import math
from collections.abc import Iterator, Mapping
from typing import Any

from ...engine.accounting.appraisal import FIGURES
from ...engine.components.electrical.genset import Genset
from ...engine.components.electrical.load import Load
from ...engine.components.money.price import is_replaced
from ...engine.core.declaration import Declared, Rows
from ...engine.core.fields import Choice, Field, Flag, Number
from ...engine.model.component import Component
from ...engine.model.equipment import Equipment
from ...engine.model.look_alikes import look_alikes, with_look_alikes
from ...engine.model.project import SECTIONS, Project
from ...engine.model.row_paths import LinkedRow
from ...engine.model.studies.architectures import STRATEGY, Architectures
from ...engine.model.studies.pareto import Pareto
from ...engine.model.studies.sensitivity import Sensitivity
from ...engine.model.studies.sizing import Sizing
from ...engine.model.studies.study import Study
from ...engine.model.studies.sweep import Sweep
from ...engine.model.studies.uncertainty import Uncertainty
from ...engine.model.studies.variables import Variable, Varied, tidy
from ...engine.run.result import Result
from ...engine.studies.architecture_space import usual_candidates
from ...engine.views.results.renewables import OF_ALL_POWER
from ...engine.views.results.tables import numbers_in
from ...engine.views.studies.sheet import MAIN_FIGURES
from ...projects.catalogue import read_catalogue
from ..editors.shown_units import shown_number_field, stored_value

SYSTEM = ""
Figures = Mapping[str, Mapping[str, float | None]]
"""The present values by component, with the summary under `SYSTEM`."""
_USUAL = (*MAIN_FIGURES, "period_cost", "fuel_kg", "curtailed_kwh", "genset_hours", "reserve_hours")
USUAL_FIGURES: Figures = {SYSTEM: dict.fromkeys(key for key in _USUAL if key != OF_ALL_POWER)}
"""Those of every project, for as long as it has not run."""

_PRICES = ("price", "fuel_price_per_l", "fuel_price_per_t", "price_per_kwh", "price_per_kg")
_CAPITAL = ("capital_per_kw", "capital_per_kwh")
_STEPS = 10
_SIZE_FROM_NOTHING = 50.0


def about(kind: type[Study]) -> str:
    return " ".join((inspect.getdoc(kind) or "").replace("`", "").split("\n\n")[0].split())


def figures_of(result: Result) -> Figures:
    """With those of an investment, which have a value only against a study's baseline."""
    summary = {**result.summary, **dict.fromkeys(FIGURES if "npc" in result.summary else ())}
    return {id_: numbers_in(own) for id_, own in {SYSTEM: summary, **result.components}.items() if own}


def variable_fields(project: Project, *, numbers_only: bool) -> dict[str, dict[str, Field]]:
    """By component and section. One that is not in use can only be switched on."""
    types = Number if numbers_only else Number | Choice | Flag
    found = {}
    for id_ in (*project.components, *SECTIONS):
        block = project.block(id_)
        found[id_] = {
            name: field
            for name, field in block.fields().items()
            if isinstance(field, types) and not field.cosmetic and block.is_active(name)
            if getattr(block, "enabled", True) or name == "enabled"
        }
        found |= _leg_fields(id_, block) if getattr(block, "enabled", False) else {}
    return {id_: fields for id_, fields in found.items() if fields and id_ != "about"}


def _leg_fields(id_: str, block: Declared) -> dict[str, dict[str, Field]]:
    """By the path of each leg: its numbers that are given."""
    tables = (name for name, field in block.fields().items() if isinstance(field, Rows) and block.is_active(name))
    return {
        f"{id_}.{table}[{number}]": {
            name: field
            for name, field in row.fields().items()
            if isinstance(field, Number) and getattr(row, name) is not None
        }
        for table in tables
        for number, row in enumerate(getattr(block, table), start=1)
        if isinstance(row, LinkedRow)
    }


def proposed_row(row: type[Declared], project: Project, path: str, scale: float = 1.0) -> Declared:
    """A row that varies this field about its present value, times `scale`."""
    id_, name = project.locate(path)
    field, present = project.block(id_).fields()[name], project[path]
    if not isinstance(field, Number):
        return row(paths=(path,), choices=list(dict(field.choices)) if isinstance(field, Choice) else [False, True])
    is_size = id_ in project.components and name in Component.size_fields
    # The range is round in the units in which it is shown.
    to, shown = project.units.plain(field.unit), shown_number_field(field, project.units)
    middle = None if present is None else to.shown(present * scale)
    low, high, step = proposed_range(shown, middle, is_size=is_size)
    low, high = (stored_value(field, end, project.units) for end in (low, high))
    step = tidy(step / to.factor)
    if issubclass(row, Variable):
        return row(paths=with_look_alikes(project, path) if is_size else (path,), low=low, high=high, step=step)
    return row(paths=(path,)) if present else row(paths=(path,), low=low, high=high)


def proposed_range(field: Number, present: float | None, *, is_size: bool) -> tuple[float, float, float]:
    """Round ends and a round step. A size goes from nothing to twice what it is, anything else by half each way."""
    size = abs(present or 0.0)
    if not size:
        low, high = (
            max(field.minimum, 0.0),
            max(field.minimum, 0.0) + (1.0 if field.percent else 2 * _SIZE_FROM_NOTHING),
        )
    elif is_size and field.minimum >= 0:
        low, high = 0.0, max(2 * size, 4.0) if field.whole else 2 * size
    else:
        low, high = (present or 0.0) - size / 2, (present or 0.0) + size / 2
    low, high = max(low, field.minimum), min(high, field.maximum)
    decade = 10.0 ** math.floor(math.log10(max(high - low, 1e-9) / _STEPS))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor * 1.5 * _STEPS >= high - low)
    step = max(step, 1.0) if field.whole else step
    low, high = tidy(math.floor(low / step + 1e-9) * step), tidy(math.ceil(high / step - 1e-9) * step)
    if low < field.minimum or (field.above_minimum and low == field.minimum):
        low = tidy(low + step)
    return low, min(high, field.maximum), tidy(step)


def catalogue_values(project: Project, path: str) -> list[Any]:
    """What the catalogue's entries of the same kind have in this field."""
    id_, name = project.locate(path)
    entries = (entry for entry in read_catalogue().entries if entry.kind is type(project.block(id_)))
    return sorted({value for entry in entries if isinstance(value := entry.values.get(name), int | float)})


def new_study(kind: type[Study], project: Project, scenario: str | None, figures: Figures) -> Study:
    """One that can run as it is, wherever the project has something to vary."""
    shown, settings = project.in_scenario(scenario), dict[str, Any](scenario=scenario or "")
    sizes = list(_sizes(shown))
    if issubclass(kind, Sweep | Sizing | Pareto):
        most = 2 if kind is Sweep else 3
        settings["vary"] = [proposed_row(Variable, shown, path, _outgrown_by(shown, figures)) for path in sizes[:most]]
    elif issubclass(kind, Sensitivity | Uncertainty):
        paths = list(_given(shown, _PRICES))
        if kind is Sensitivity:
            paths += [
                *_given(shown, ("scale",)),
                *(path for path in _given(shown, _CAPITAL) if _id(path) in map(_id, sizes)),
            ]
            paths = [*paths[:7], *["economics.discount_rate"] * bool(shown["economics.discount_rate"])]
        settings["vary"] = [Varied(paths=(path,)) for path in paths]
    if kind is Architectures:
        settings |= {"candidates": usual_candidates(shown), "strategies": [shown[STRATEGY]]}
    if kind in (Sizing, Architectures) and "checks_failed" in figures[SYSTEM]:
        settings["limits"] = [*kind.default("limits"), {"figure": "checks_failed", "at_most": 0}]
    return kind(**settings)


def _outgrown_by(project: Project, figures: Figures) -> float:
    """Peak load over the gensets' rating, where twice the plant would still be too small; else 1.

    That is so when a real load has been imported into a template.
    """
    parts = _in_use(project)
    peak_kw = sum(part.peak_kw() for part in parts.values() if isinstance(part, Load))
    sets_kw = sum(part.rated_kw * part.count for part in parts.values() if isinstance(part, Genset))
    return peak_kw / sets_kw if figures[SYSTEM].get("unserved_kwh") and 0 < 2 * sets_kw < peak_kw else 1.0


def _id(path: str) -> str:
    return path.rpartition(".")[0]


def _in_use(project: Project) -> dict[str, Component]:
    return {id_: component for id_, component in project.components.items() if component.enabled}


def _sizes(project: Project) -> Iterator[str]:
    """The main size of each source and store, with the usual suspects first."""
    parts, twins = _in_use(project), set[str]()
    parts = {id_: part for id_, part in parts.items() if not (isinstance(part, Equipment) and part.already_owned)}
    for id_ in sorted(parts, key=lambda id_: not parts[id_].is_optional()):
        if id_ not in twins and "to_bus" not in parts[id_].fields() and (name := parts[id_].size_field()):
            twins.update(look_alikes(project, id_))
            yield f"{id_}.{name}"


def _given(project: Project, names: tuple[str, ...]) -> Iterator[str]:
    for id_, part in _in_use(project).items():
        for name in names:
            if name in part.fields() and part.is_active(name) and getattr(part, name):
                if is_replaced(part, name, project.components):
                    continue
                yield f"{id_}.{name}"
