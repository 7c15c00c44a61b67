"""Every kind that the subjects in this folder declare."""

import pkgutil
import sys
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import import_module
from types import ModuleType

from ..core.errors import InputError, unknown_name
from ..model.component import Component

CATEGORIES = ("Weather", "Buses", "Loads", "Sources", "Storage", "Hydrogen", "Heat", "Links")
"""The order of headings. One that is not listed comes last."""
_USUAL_SUBJECTS = ("common", "electrical", "money", "vessel", "hydrogen", "heat")
"""A kind is sought in one after the other, since all subjects together take a third of a second to import."""


@cache
def kinds() -> Mapping[str, type[Component]]:
    subjects = [found.name for found in pkgutil.iter_modules(sys.modules[__package__].__path__) if found.ispkg]
    position = {category: number for number, category in enumerate(CATEGORIES)}
    found = sorted(_kinds_of(subjects), key=lambda kind: (position.get(kind.category, len(position)), kind.title))
    return {kind.kind: kind for kind in found}


def kind_named(name: object) -> type[Component]:
    word = str(name).strip().casefold()
    for subject in _USUAL_SUBJECTS:
        if word in _kinds_in(subject):
            return _kinds_in(subject)[word]
    if word not in kinds():
        raise InputError(unknown_name("component kind", name, kinds()), field="kind")
    return kinds()[word]


@cache
def _kinds_in(subject: str) -> Mapping[str, type[Component]]:
    return {kind.kind: kind for kind in _kinds_of([subject])}


def _kinds_of(subjects: Iterable[str]) -> Iterator[type[Component]]:
    for subject in subjects:
        for module in _modules_of(import_module(f".{subject}", __package__)):
            for member in vars(module).values():
                if isinstance(member, type) and issubclass(member, Component) and "kind" in vars(member):
                    yield member


def _modules_of(subject: ModuleType) -> Iterator[ModuleType]:
    """Those directly inside its folder. Deeper ones hold physics and charts, and may be slow to import."""
    for module in pkgutil.iter_modules(subject.__path__):
        if not module.ispkg:
            yield import_module(f".{module.name}", subject.__name__)
