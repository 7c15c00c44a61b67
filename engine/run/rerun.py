"""Parts of the period, run again with altered equipment, for a component that asks what would happen then."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..components.common.ashore import ashore_buses
from ..core.arrays import Floats
from ..model.component import Context
from ..network.assembly import Assembly
from ..network.dispatch import Dispatch
from ..network.network import Network
from ..network.primitives import ELECTRIC, Link, Merit, Primitive, Sink, Source
from ..network.traces import Traces
from .management import management_of, restricted, with_shore_in_order


class AlteredPlant:
    """Run by the rules, at no prices. In place of a plan that looks ahead, a grid charges whenever it can.

    It is assembled once for all its runs. `model.component.Rerun` explains `run`.
    """

    def __init__(self, context: Context, parts: Sequence[tuple[str, Primitive]], scalable: Container[str]) -> None:
        parts = with_shore_in_order([(id_, _plain(part, context)) for id_, part in parts], context)
        parts = [(id_, _with_own_profile(part, context) if id_ in scalable else part) for id_, part in parts]
        management, ashore = management_of(context, parts), ashore_buses(context)
        self._network = Network(context.axis, context.carriers, parts, (), management, ashore)
        self._assembly = Assembly(self._network)

    def run(self, steps: slice, factors: Mapping[str, float | Floats]) -> Traces:
        network, machine = self._network, self._assembly.machine_for(steps)
        for (id_, part), (table, number) in zip(network.parts, machine.records, strict=True):
            if id_ in factors and isinstance(part, Source | Sink | Link):
                machine.layout.profiles[getattr(machine.design, table)["profile"][0, number]] *= factors[id_]
        return Dispatch(replace(network, axis=network.axis.within(steps)), machine=machine).run()


def _plain(part: Primitive, context: Context) -> Primitive:
    if isinstance(part, Source) and part.is_grid and context.project.power_management.strategy == "look-ahead":
        part = replace(part, merit=Merit.BEFORE_STORAGE, fills=ELECTRIC)
    return replace(part, tariff=None) if isinstance(part, Source | Sink) and part.tariff else restricted(part, context)


def _with_own_profile(part: Primitive, context: Context) -> Primitive:
    """Parts that have the same array share a row of the kernel's profiles, so it gets a view of its own."""

    def own(profile: Floats | None) -> Floats:
        return np.broadcast_to(1.0, context.axis.steps) if profile is None else profile.view()

    if isinstance(part, Link):
        return replace(part, availability=own(part.availability))
    return replace(part, profile=own(part.profile)) if isinstance(part, Source | Sink) else part
