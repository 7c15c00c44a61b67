"""A ship's plant as the design checks see it: what can supply, what carries, and what must be fed."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import Floats
from ....core.cache import cached_by_series
from ....model.capabilities import Can
from ....model.component import Context, primitives_of
from ....network.primitives import ELECTRIC, HYDROGEN, POWER, Link, Merit, Need, Primitive, Sink, Source, Store, Unit
from ...common.ashore import ashore_buses
from ...common.combustion import CombustionEngine
from ..consumer_list import by_mode, consumer_list
from ..consumers import Consumer
from ..powering.propulsion_fields import PropulsionFields
from .emergency_fields import EmergencyFields
from .kernel.flow import UNLIMITED_KW
from .tank_fields import TankFields

Parts = Sequence[tuple[str, Primitive]]
Node = Hashable
"""The id of a bus, or a tuple for anything else."""

SOURCE: Node = ()
FUEL_KWH_PER_KG = 40.0
"""Turns fuel into power for the solver. It exceeds every heating value, so that no engine seems to gain."""
SHIP_SPEED = "speed"
"""The duty of the drives that give her her speed."""


class Role(Enum):
    ENGINE = auto()
    FUEL_CELL = auto()
    BATTERY = auto()
    SHORE = auto()
    EMERGENCY = auto()
    LINK = auto()
    HYDROGEN_TANK = auto()
    HYDROGEN_SUPPLY = auto()
    FUEL = auto()
    DRIVE = auto()
    FEED = auto()


class Branch(NamedTuple):
    """Identical sets, a store, or one direction of a link."""

    id: str
    role: Role
    tail: Node
    head: Node
    rated_kw: float
    """Of each unit, at the head."""
    gain: float = 1.0
    units: int = 1
    availability: Floats | None = None
    forms_grid: bool = True


class Power(NamedTuple):
    power_kw: float
    profile: Floats | None
    """Multiplies it."""


class Load(NamedTuple):
    """What is lost or kept as one."""

    id: str
    feeds: tuple[str, ...]
    """Its usual bus first."""
    power_kw: float
    profile: Floats | None
    essential: bool
    consumers: tuple[Consumer, ...] = ()
    by_mode_kw: tuple[float, ...] = ()
    """For the consumers of the load analysis."""

    @property
    def power(self) -> Power:
        return Power(self.power_kw, self.profile)

    def at(self, steps: Any) -> Any:
        return self.power_kw * (1.0 if self.profile is None else self.profile[steps])


def total_kw(powers: Iterable[Power], steps: int) -> Floats:
    """In every step of the period."""
    sum_kw = np.zeros(steps)
    for power_kw, profile in powers:
        sum_kw += power_kw if profile is None else power_kw * profile
    return sum_kw


@cached_by_series
def _peak_kw(powers: tuple[Power, ...], steps: int) -> float:
    return float(total_kw(powers, steps).max())


class Drive(NamedTuple):
    bus: str
    fields: PropulsionFields
    duty: Hashable
    """Drives with one duty stand in for each other."""
    rated_kw: float
    """At the propeller."""


class Plant:
    """Sun, wind, waves and waste heat are left out: no check may rest on them."""

    def __init__(self, context: Context, parts: Parts | None = None) -> None:
        self.context = context
        self.parts = parts or [(id_, part) for id_ in context.components for part in primitives_of(context, id_)]
        self.ashore = ashore_buses(context)
        self.buses = [bus for bus, carrier in context.carriers.items() if carrier in POWER and bus not in self.ashore]
        self.branches: list[Branch] = []
        self.stores: dict[str, Store] = {}
        for id_, part in self.parts:
            self._add(id_, part)
        self.batteries = {id_: store for id_, store in self.stores.items() if store.bus in self.buses}
        self.loads = self._loads()
        self.drives = dict(self._drives())
        self._add_fuel()
        self._add_emergency_generators()

    def is_electric(self, node: Node) -> bool:
        return isinstance(node, str) and self.context.carriers[node] in ELECTRIC

    def of_role(self, *roles: Role) -> list[Branch]:
        return [branch for branch in self.branches if branch.role in roles]

    def is_aboard(self, branch: Branch) -> bool:
        return not {branch.tail, branch.head} & self.ashore and branch.role is not Role.SHORE

    def chargers(self) -> list[Branch]:
        """The connections through which shore power comes aboard."""
        return [
            branch
            for branch in self.branches
            if branch.head in self.buses and (branch.role is Role.SHORE or branch.tail in self.ashore)
        ]

    def tied_buses(self) -> set[str]:
        """Those at a bus-tie, even one that is out of use."""
        ties: list[Any] = [part for part in self.context.project.components.values() if part.can(Can.TIE_BUSES)]
        ends = ({tie.from_bus, tie.to_bus} for tie in ties)
        return {bus for both in ends if both <= set(self.buses) for bus in both}

    def _add(self, id_: str, part: Primitive) -> None:
        carriers, component = self.context.carriers, self.context.components[id_]
        match part:
            case Unit() if carriers[part.bus] in POWER and part.rated_kw:
                half_kw = part.rated_kw / 2
                fuel_kw = FUEL_KWH_PER_KG * float(np.interp(half_kw, part.output_kw, part.fuel_kg_per_h))
                fuel = ("fuel", component.fuel if isinstance(component, CombustionEngine) else "")
                gain = half_kw / max(fuel_kw, half_kw)
                self._add_unit(Branch(id_, Role.ENGINE, fuel, part.bus, part.rated_kw, gain, 1, part.availability))
            case Source() if part.is_grid or (carriers[part.bus] == HYDROGEN and part.merit != Merit.FREE):
                role = Role.SHORE if part.is_grid else Role.HYDROGEN_SUPPLY
                self.branches.append(Branch(id_, role, SOURCE, part.bus, part.power_kw, availability=part.profile))
            case Store() if part.use_kw is None and part.capacity_kwh and carriers[part.bus] in (*POWER, HYDROGEN):
                role = Role.HYDROGEN_TANK if carriers[part.bus] == HYDROGEN else Role.BATTERY
                self.stores[id_] = part
                rated_kw = min(part.discharge_kw, UNLIMITED_KW)
                self.branches.append(Branch(id_, role, SOURCE, part.bus, rated_kw, forms_grid=part.forms_grid))
            case Link() if carriers[part.to_bus] in POWER and carriers[part.from_bus] in (*POWER, HYDROGEN):
                if rated_kw := part.output_kw[-1]:
                    role = Role.FUEL_CELL if carriers[part.from_bus] == HYDROGEN else Role.LINK
                    gain = min(rated_kw / part.input_kw[-1], 1.0)
                    link = Branch(id_, role, part.from_bus, part.to_bus, rated_kw, gain, 1, part.availability)
                    link = link._replace(forms_grid=part.forms_grid)
                    self._add_unit(link)
                    if part.two_way:
                        self.branches.append(link._replace(tail=link.head, head=link.tail))

    def _add_unit(self, branch: Branch) -> None:
        if self.branches and self.branches[-1][:5] == branch[:5]:
            self.branches[-1] = branch._replace(units=self.branches[-1].units + 1)
        else:
            self.branches.append(branch)

    def _add_fuel(self) -> None:
        """A fuel of which there is no tank never runs out."""
        tanks = self.context.of_type(TankFields)
        for fuel in dict.fromkeys(engine.tail for engine in self.of_role(Role.ENGINE)):
            own = [id_ for id_, tank in tanks.items() if ("fuel", tank.fuel) == fuel]
            self.branches += [Branch(id_, Role.FUEL, SOURCE, fuel, UNLIMITED_KW) for id_ in own or [""]]

    def _add_emergency_generators(self) -> None:
        """One feeds its own switchboard and what hangs on that, and never back into the main plant."""
        main_roles = (Role.ENGINE, Role.FUEL_CELL, Role.SHORE)
        for id_, generator in self.context.of_type(EmergencyFields).items():
            board = generator.bus
            supplied = {one.head for one in self.of_role(*main_roles)}
            if board in supplied:
                continue
            supplied |= {one.head for one in self.of_role(Role.BATTERY)} - {board}
            main = joined(supplied, (one for one in self.of_role(Role.LINK) if board not in (one.tail, one.head)))
            self.branches = [one for one in self.branches if not (one.tail == board and one.head in main)]
            self.branches.append(Branch(id_, Role.EMERGENCY, SOURCE, board, generator.rated_kw))

    def _loads(self) -> list[Load]:
        """Propulsion states its essential share. Where no other load is marked essential, all of that is."""
        components, analysis = self.context.components, consumer_list(self.context)
        loads, auxiliaries = list[Load](), list[Load]()
        for id_, sink in self.parts:
            is_load = isinstance(sink, Sink) and sink.bus in self.buses and sink.need in (Need.CRITICAL, Need.LOAD)
            if isinstance(sink, Sink) and is_load and not components[id_].can(Can.LIST_CONSUMERS):
                load = Load(id_, (sink.bus,), sink.power_kw, sink.profile, sink.need == Need.CRITICAL)
                (auxiliaries if sink.auxiliary else loads).append(load)
        for group in analysis.groups(self.context) if analysis else ():
            profile = by_mode(group.by_mode_kw, self.context.calendar, self.context.axis)
            id_ = self.context.id_of(group.feeder)
            loads.append(Load(id_, group.feeds, 1.0, profile, group.essential, group.consumers, group.by_mode_kw))
        if not any(load.essential for load in loads if not components[load.id].can(Can.PROPEL)):
            loads = [one if components[one.id].can(Can.PROPEL) else one._replace(essential=True) for one in loads]
        return loads + auxiliaries

    def _drives(self) -> Iterator[tuple[str, Drive]]:
        for id_, fields in self.context.of_type(PropulsionFields).items():
            own = [load for load in self.loads if load.id == id_]
            if own:
                is_thruster = fields.model == "propeller-law" and not fields.design_power_kw and fields.mode_powers
                peak_kw = _peak_kw(tuple(load.power for load in own), self.context.axis.steps)
                rated_kw = fields.motor_kw or fields.efficiency * peak_kw
                duty = fields.mode_powers if is_thruster else SHIP_SPEED
                yield id_, Drive(own[0].feeds[0], fields, duty, rated_kw)


def joined(starts: Iterable[Node], links: Iterable[Branch]) -> set[Node]:
    """`starts`, and the buses that `links` join to them, whichever way they run."""
    reached, pairs = set(starts), [{link.tail, link.head} for link in links]
    while further := set().union(*(pair for pair in pairs if pair & reached)) - reached:
        reached |= further
    return reached
