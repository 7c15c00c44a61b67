"""A project as the `Context` in which its components are checked, lowered and accounted for."""

from collections.abc import Callable, Container, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np

from ..accounting.economics import HOURS_A_YEAR
from ..accounting.prices import PricePath
from ..climate.align import align
from ..components.common.bus import Bus
from ..components.money.price import Price
from ..core.arrays import Floats
from ..core.cache import cached
from ..core.series import Series
from ..core.time_axis import TimeAxis
from ..model.capabilities import Can
from ..model.component import Component, Kind
from ..model.project import Project
from ..model.schedule import mode_share
from ..network.primitives import Primitive
from .checks.inputs import input_problems
from .rerun import AlteredPlant


class ProjectContext:
    """`model.component.Context` explains each member."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.axis = project.time.axis()
        self.components = {id_: component for id_, component in project.components.items() if component.enabled}
        self._ids_of = _ids_by_kind(tuple(zip(self.components, map(type, self.components.values()), strict=True)))
        self.carriers = {id_: bus.carrier for id_, bus in self.of_type(Bus).items()}
        self.per_year = HOURS_A_YEAR / self.axis.hours
        self.first_year = project.economics.first_year or project.time.start.year
        self.prices: Mapping[str, PricePath] = {
            price.commodity: price.over(self.first_year, project.economics) for price in self.of_type(Price).values()
        }
        calendars = (part.calendar_with_course(project.calendar, self) for part in self.components.values())
        self.calendar = next((one for one in calendars if one is not project.calendar), project.calendar)

    def of_type(self, kind: type[Kind]) -> dict[str, Kind]:
        components: dict[str, Any] = self.components
        return {id_: components[id_] for id_ in self._ids_of(kind)}

    def able_to(self, capability: Can) -> dict[str, Component]:
        return {id_: component for id_, component in self.components.items() if component.can(capability)}

    def id_of(self, component: Component) -> str:
        return next(id_ for id_, other in self.components.items() if other is component)

    def has_errors(self) -> bool:
        return any(problem.severity == "error" for problem in input_problems(self))

    def aligned(self, series: Series, *, weekly: bool = False) -> Floats:
        return _non_negative(series, self.axis, weekly)

    def availability(self, modes: tuple[str, ...], series: Series | None = None, delay_s: int = 0) -> Floats | None:
        share = mode_share(self.calendar, self.axis, modes, delay_s) if modes else None
        if series is None:
            return share
        return np.minimum(self.aligned(series), 1.0) * (1.0 if share is None else share)

    def rerun(self, parts: Sequence[tuple[str, Primitive]], scalable: Container[str] = ()) -> AlteredPlant:
        return AlteredPlant(self, parts, scalable)


@lru_cache(maxsize=32)
def _ids_by_kind(kinds: tuple[tuple[str, type], ...]) -> Callable[[type], list[str]]:
    """For components of these ids and classes, which few edits change."""
    return cache(lambda kind: [id_ for id_, own in kinds if issubclass(own, kind)])


@cached
def _non_negative(series: Series, axis: TimeAxis, weekly: bool) -> Floats:
    means = align(series, axis, keep_weekdays=weekly)
    return np.maximum(means, 0.0, out=means)
