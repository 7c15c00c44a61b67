"""What the plant can bring to its loads in each mode, by its ratings, through its converters and ties."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats
from ....core.fields import Modes
from ....model.capabilities import Can
from ....model.schedule import mode_share
from ..consumer_list import EMERGENCY, consumer_list
from ..consumers import demand
from .emergency_fields import EmergencyFields
from .graph import Graph
from .plant import Branch, Plant, Role
from .verdict import EMERGENCY_HOURS, EMERGENCY_POWER, Skipped, Verdict


class Condition(NamedTuple):
    limits_kw: Floats
    """Of each arc."""
    loads_kw: Floats
    """Of each of the plant's loads."""


class Balance:
    """Each load counts with its peak in the mode, and a battery with its discharge rating."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.graph = plant, Graph(plant, after_failure=False)
        modes = plant.context.calendar.modes
        self.conditions = {mode: self._in_mode(number, mode) for number, mode in enumerate(modes)}

    def margin_kw(self, condition: Condition) -> float:
        """Minus the load that cannot be served, or else what more could reach the electrical loads' buses."""
        loads = zip(self.plant.loads, condition.loads_kw, strict=True)
        buses = [load.feeds[0] for load, load_kw in loads if load_kw and self.plant.is_electric(load.feeds[0])]
        probe = self.graph.nodes(buses or filter(self.plant.is_electric, self.plant.buses))
        wanted_kw = condition.loads_kw @ self.graph.placing
        return float(self.graph.margins(condition.limits_kw[np.newaxis], wanted_kw[np.newaxis], [probe])[0])

    def at_bus(self, condition: Condition, bus: str, *, ties_open: bool = False) -> tuple[float, float]:
        """Its own load, and what can reach it once the other buses are served."""
        limits_kw, components = condition.limits_kw, self.plant.context.components
        if ties_open:
            ties = [bool(one.id) and components[one.id].can(Can.TIE_BUSES) for one in self.graph.branches]
            limits_kw = np.where(ties, 0.0, limits_kw)
        wanted_kw, here, flows_kw = (
            condition.loads_kw @ self.graph.placing,
            self.graph.nodes([bus]),
            self.graph.no_flow(),
        )
        self.graph.serve(limits_kw, wanted_kw * ~here, flows_kw)
        return float(wanted_kw @ here), self.graph.spare(limits_kw, here, flows_kw)

    def shaft_motors_kw(self, condition: Condition) -> float:
        """What they take to give the shafts what their engines cannot."""
        graph, is_electric = self.graph, self.plant.is_electric
        motors = np.array([is_electric(one.tail) and not is_electric(one.head) for one in graph.branches], np.bool_)
        on_shafts = np.array([not is_electric(load.feeds[0]) for load in self.plant.loads], np.bool_)
        if not (motors_kw := condition.limits_kw * motors).any():
            return 0.0
        wanted_kw = condition.loads_kw * on_shafts @ graph.placing
        short_kw = wanted_kw.sum() - graph.serve(condition.limits_kw - motors_kw, wanted_kw)
        return float(min(short_kw / motors_kw.sum(), 1.0) * (motors_kw / graph.arcs.gain).sum())

    def _in_mode(self, number: int, mode: str) -> Condition:
        share = mode_share(self.plant.context.calendar, self.plant.context.axis, (mode,))
        steps = np.flatnonzero((share >= share.max()) & (share > 0))
        loads_kw = [
            load.by_mode_kw[number] if load.by_mode_kw else np.max(load.at(steps), initial=0.0)
            for load in self.plant.loads
        ]
        is_closed = [self._may_run(branch, mode) for branch in self.graph.branches]
        return Condition(self.graph.ratings_kw * np.array(is_closed, np.bool_), np.array(loads_kw, np.float64))

    def _may_run(self, branch: Branch, mode: str) -> bool:
        if branch.role in (Role.EMERGENCY, Role.FUEL):
            return branch.role is Role.FUEL
        context = self.plant.context
        component, rules = context.components[branch.id], context.project.power_management.rules
        if branch.role is Role.ENGINE and any(rule.zero_emission and mode in (rule.modes or [mode]) for rule in rules):
            return False
        named = (getattr(component, name) for name, field in component.fields().items() if type(field) is Modes)
        return branch.availability is None or all(mode in (modes or [mode]) for modes in named)


class Emergency(NamedTuple):
    load_kw: float
    rated_kw: float
    short_kw: float
    """Of the load: beyond the ratings, or out of the generators' reach."""
    given_kw: float
    """By the generators, with the losses on the way."""

    @property
    def margin_kw(self) -> float:
        return -self.short_kw if self.short_kw else self.rated_kw - self.given_kw


def in_emergency(plant: Plant) -> Emergency | None:
    """The main supplies are lost, and every breaker may be closed. `None` if no consumer is to run then."""
    analysis = consumer_list(plant.context)
    if analysis is None or not analysis.has_emergency_load():
        return None
    graph, grown = Graph(plant, after_failure=True), 1 + analysis.growth_margin
    loads_kw = np.array(
        [grown * demand(one.consumers, EMERGENCY, analysis.diversity_by_duty).kw for one in plant.loads]
    )
    limits_kw, flows_kw = graph.ratings_kw * graph.of_role(Role.EMERGENCY, Role.LINK, Role.FEED), graph.no_flow()
    short_kw = float(loads_kw.sum()) - graph.serve(limits_kw, loads_kw @ graph.placing, flows_kw)
    own = graph.of_role(Role.EMERGENCY)
    return Emergency(float(loads_kw.sum()), float(limits_kw @ own), round(short_kw, 6), float(flows_kw @ own))


def emergency_verdicts(plant: Plant) -> Iterator[Verdict | Skipped]:
    if (found := in_emergency(plant)) is None:
        return
    generators = plant.context.of_type(EmergencyFields)
    if not generators:
        yield Skipped(EMERGENCY_POWER, "there is no emergency generator")
        return
    first = next(iter(generators))
    is_cut_off = found.short_kw and found.given_kw < found.rated_kw * (1 - 1e-9)
    note = "Not all of it is within reach of the emergency switchboard." if is_cut_off else ""
    yield Verdict(EMERGENCY_POWER, found.load_kw + found.margin_kw, found.load_kw, first, None, note)
    stored_kwh = [one.stored_kwh for one in generators.values() if one.stored_kwh is not None]
    if stored_kwh and found.given_kw:
        yield Verdict(EMERGENCY_HOURS, sum(stored_kwh) / found.given_kw, generators[first].needed_h, first)
