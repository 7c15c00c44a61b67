"""What a load analysis and its switchboard loads are given, and which of them feeds each consumer."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.cache import cached
from ...core.declaration import Rows
from ...core.errors import unknown_name
from ...core.fields import ASSUMED, BusReference, Fraction, Names
from ...core.problems import Problem, error
from ...core.time_axis import TimeAxis
from ...model.calendar import Calendar
from ...model.component import Component, Context, ElectricBus
from ...model.schedule import spans_of
from ...network.primitives import ELECTRIC
from .consumers import Consumer, demand, modes_named

EMERGENCY = "emergency"
"""A consumer's load factor under this name is for the condition in which only the emergency generator runs."""


def _diversity(duty: str) -> Fraction:
    help = f"The diversity factor of {duty.lower()} consumers that have none of their own."
    return Fraction(duty, help, group="Diversity", source=ASSUMED)


class BoardFields(Component):
    bus: ElectricBus = ""
    switchboards: Annotated[
        tuple[str, ...], Names("Switchboards", "As the consumer list calls them, separated by commas.")
    ] = ()

    @property
    def boards(self) -> list[str]:
        return [board.casefold() for board in self.switchboards]


class ConsumerGroup(NamedTuple):
    """Consumers that any failure treats alike."""

    feeder: Component
    feeds: tuple[str, ...]
    """The usual bus first."""
    essential: bool
    consumers: tuple[Consumer, ...]
    by_mode_kw: tuple[float, ...]
    """With the margin for growth."""


class ConsumerList(Component):
    bus: Annotated[
        str, BusReference("Bus", "It feeds the consumers that no Switchboard load takes.", carriers=ELECTRIC)
    ] = ""
    consumers: Annotated[
        tuple[Consumer, ...],
        Rows(
            "Consumers",
            "Each takes number × rating ÷ efficiency × load factor × diversity. With no load factor, it is off.",
            row=Consumer,
            reader="vessel.consumers",
        ),
    ] = ()
    intermittent_diversity: Annotated[float, _diversity("Intermittent")] = 0.4
    standby_diversity: Annotated[float, _diversity("Standby")] = 0.0
    growth_margin: Annotated[float, Fraction("Margin", "Added to every consumer, for growth and the unknown.")] = 0.0

    @property
    def diversity_by_duty(self) -> dict[str, float]:
        return {"continuous": 1.0, "intermittent": self.intermittent_diversity, "standby": self.standby_diversity}

    @cached
    def modes_named(self) -> tuple[str, ...]:
        return tuple(modes_named(self.consumers))

    @cached
    def has_emergency_load(self) -> bool:
        return any(one.factors_in(EMERGENCY)[0] for one in self.consumers)

    def feeder_of(self, consumer: Consumer, context: Context) -> "ConsumerList | BoardFields":
        return self.feeders_by_board(context).get(consumer.board, self)

    def feeders_by_board(self, context: Context) -> dict[str, BoardFields]:
        """For each switchboard that a Switchboard load names, the first that does."""
        return {board: load for load in reversed(context.of_type(BoardFields).values()) for board in load.boards}

    def fed_by(self, feeder: Component, context: Context) -> list[Consumer]:
        feeders = self.feeders_by_board(context)
        return [consumer for consumer in self.consumers if feeders.get(consumer.board, self) is feeder]

    @cached
    def loads_kw(self, consumers: tuple[Consumer, ...], modes: tuple[str, ...]) -> tuple[float, ...]:
        """In each mode, without the margin for growth."""
        return tuple(demand(consumers, mode, self.diversity_by_duty).kw for mode in modes)

    def groups(self, context: Context) -> Iterator[ConsumerGroup]:
        members: dict[tuple[str, tuple[str, ...], bool], list[Consumer]] = {}
        usual = context.id_of(self), self.bus
        by_board = {board: (context.id_of(load), load.bus) for board, load in self.feeders_by_board(context).items()}
        for consumer in self.consumers:
            id_, *buses = by_board.get(consumer.board, usual)
            if consumer.second_switchboard or consumer.duplicate:
                buses += self._second_bus(consumer, context), *self._duplicates_buses(consumer, context)
            feeds = tuple(dict.fromkeys(filter(None, buses)))
            members.setdefault((id_, feeds, consumer.essential), []).append(consumer)
        for (id_, feeds, essential), own in members.items():
            loads_kw = self.loads_kw(tuple(own), context.calendar.modes)
            grown_kw = tuple((1 + self.growth_margin) * load_kw for load_kw in loads_kw)
            yield ConsumerGroup(context.components[id_], feeds, essential, tuple(own), grown_kw)

    def backup_problems(self, context: Context) -> Iterator[Problem]:
        for number, one in enumerate(self.consumers, start=1):
            if one.second_switchboard.strip() and not self._second_bus(one, context):
                known = [*filter(None, (other.switchboard for other in self.consumers)), *context.carriers]
                message = unknown_name("switchboard or bus", one.second_switchboard, dict.fromkeys(known))
                yield error("unknown-switchboard", "consumers", f"row {number}, second feed: {message}")
            if one.duplicate.strip() and not self._duplicates_buses(one, context):
                message = unknown_name("other consumer", one.duplicate, (other.name for other in self.consumers))
                yield error("unknown-consumer", "consumers", f"row {number}, duplicate: {message}")

    def _second_bus(self, consumer: Consumer, context: Context) -> str:
        if not (board := consumer.second_switchboard.strip().casefold()):
            return ""
        named = [load.bus for load in context.of_type(BoardFields).values() if board in load.boards]
        for bus, carrier in context.carriers.items():
            if carrier in ELECTRIC and board in (bus.casefold(), context.project.label(bus).casefold()):
                named.append(bus)
        named += [self.bus for other in self.consumers if other.board == board]
        return next(iter(named), "")

    def _duplicates_buses(self, consumer: Consumer, context: Context) -> list[str]:
        if not (name := consumer.duplicate.strip().casefold()):
            return []
        others = (one for one in self.consumers if one is not consumer and one.name.strip().casefold() == name)
        return [self.feeder_of(other, context).bus for other in others]


def consumer_list(context: Context) -> ConsumerList | None:
    return next(iter(context.of_type(ConsumerList).values()), None)


@cached
def by_mode(values: tuple[float, ...], calendar: Calendar, axis: TimeAxis) -> Floats:
    """A value for each of the calendar's modes, as a series."""
    spans = spans_of(calendar, axis)
    return spans.means(np.array(values)[spans.mode])
