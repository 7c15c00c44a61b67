"""Parts of the period, run again with altered equipment, for a component that asks what would happen then."""

from collections.abc import Sequence
from dataclasses import replace

from ..components.common.ashore import ashore_buses
from ..model.component import Context
from ..network.assembly import assemble_for_windows
from ..network.dispatch import Dispatch
from ..network.network import Network
from ..network.primitives import ELECTRIC, Merit, Primitive, Sink, Source
from ..network.traces import Traces
from .management import management_of, restricted, with_shore_in_order


def rerun(context: Context, parts: Sequence[tuple[str, Primitive]], windows: Sequence[slice]) -> list[Traces]:
    """By the rules, at no prices. In place of a plan that looks ahead, a grid charges whenever it can."""
    parts = with_shore_in_order([(id_, _plain(part, context)) for id_, part in parts], context)
    network = Network(context.axis, context.carriers, parts, (), management_of(context, parts), ashore_buses(context))
    return [
        Dispatch(replace(network, axis=context.axis.within(steps)), machine=machine).run()
        for steps, machine in zip(windows, assemble_for_windows(network, windows), strict=True)
    ]


def _plain(part: Primitive, context: Context) -> Primitive:
    if isinstance(part, Source) and part.is_grid and context.project.power_management.strategy == "look-ahead":
        part = replace(part, merit=Merit.BEFORE_STORAGE, fills=ELECTRIC)
    return replace(part, tariff=None) if isinstance(part, Source | Sink) and part.tariff else restricted(part, context)
