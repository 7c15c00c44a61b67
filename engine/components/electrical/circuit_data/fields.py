"""How electrical data is declared: optional, folded away, and with typical values that are reported as assumed."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any

from ....circuit.elements import Assumed
from ....core.fields import Number
from ....model.component import ELECTRICAL_DATA, Component, Context, once_per_context

GROUP = ELECTRICAL_DATA
LOAD_FLOW, SHORT_CIRCUIT, BOTH = "load_flow", "short_circuit", "both"


def datum(label: str, help: str, unit: str = "", **limits: Any) -> Number:
    """An optional number, above zero unless it has a minimum of its own."""
    limits.setdefault("above_minimum", "minimum" not in limits)
    return Number(label, help, unit=unit, optional=True, group=GROUP, folded=True, **limits)


def cos_phi(help: str) -> Number:
    return datum("Power factor", help, minimum=0.05, maximum=1)


RatedCurrent = Annotated[
    float | None, datum("Rated current", "In all. Empty: from a cable's size, or else from the rating in kW.", "A")
]


def kvar_per_kw(factor: float) -> float:
    return math.tan(math.acos(factor))


@once_per_context
def has_electrical_data(context: Context) -> bool:
    """A bus's voltage alone does not count: in 0.1.0 it was only a label."""
    return any(not _defaults(type(part)).items() <= vars(part).items() for part in context.components.values())


@cache
def _defaults(kind: type[Component]) -> dict[str, object]:
    return {name: kind.default(name) for name, field in kind.fields().items() if field.group == GROUP}


class Values:
    """Reads a component's fields, and remembers where a typical value stood in."""

    def __init__(self, component: Component, **typical: float) -> None:
        self._component, self._typical = component, {**component.typical_values(), **typical}
        self._assumed: dict[str, Assumed] = {}

    def get(self, name: str, matters_to: str) -> float:
        given = getattr(self._component, name, None)
        if given is not None:
            return float(given)
        self._assumed[name] = Assumed(name, self._typical[name], matters_to)
        return self._typical[name]

    def assumptions(self) -> Iterator[Assumed]:
        return iter(self._assumed.values())
