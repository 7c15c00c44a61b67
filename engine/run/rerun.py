"""A part of the period, run again with altered equipment, for a component that asks what would happen then."""

from collections.abc import Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from ..components.common.ashore import ashore_buses
from ..model.component import Context
from ..network.dispatch import Dispatch
from ..network.network import Network
from ..network.primitives import ELECTRIC, Merit, Primitive, Sink, Source
from ..network.traces import Traces
from .management import management_of, restricted, with_shore_in_order

_PLAIN = (float, int, str, type(None))


def rerun(context: Context, parts: Sequence[tuple[str, Primitive]], steps: slice) -> Traces:
    """By the rules, at no prices. In place of a plan that looks ahead, a grid charges whenever it can."""
    whole, settings = context.axis, context.project.power_management
    axis = replace(whole, start_s=whole.start_s + steps.start * whole.step_s, steps=steps.stop - steps.start)

    cut: dict[int, Any] = {}

    def within(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            # Parts that share a series share its piece. The piece keeps the whole alive, and so its id unique.
            return cut.setdefault(id(value), value[steps]) if len(value) == whole.steps else value
        if isinstance(value, tuple) and value and not isinstance(value[0], float | str):
            return tuple(map(within, value))
        if is_dataclass(value) and not isinstance(value, type):
            members = ((field.name, getattr(value, field.name)) for field in fields(value))
            changes = {
                name: piece
                for name, own in members
                if not isinstance(own, _PLAIN) and (piece := within(own)) is not own
            }
            return replace(value, **changes) if changes else value
        return value

    def plain(part: Primitive) -> Primitive:
        if isinstance(part, Source) and part.is_grid and settings.strategy == "look-ahead":
            part = replace(part, merit=Merit.BEFORE_STORAGE, fills=ELECTRIC)
        return (
            replace(part, tariff=None) if isinstance(part, Source | Sink) and part.tariff else restricted(part, context)
        )

    parts = with_shore_in_order([(id_, plain(part)) for id_, part in parts], context)
    management = within(replace(management_of(context, parts), planned=False))
    parts = [(id_, within(part)) for id_, part in parts]
    return Dispatch(Network(axis, context.carriers, parts, (), management, ashore_buses(context))).run()
