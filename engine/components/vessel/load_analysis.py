"""A ship's electrical load analysis, and the switchboards that carry it."""

from collections.abc import Iterator
from typing import ClassVar

from ...core.charts import Action, Chart
from ...core.errors import unknown_name
from ...core.problems import Problem, error, warning
from ...model.capabilities import Can
from ...model.component import Context, Finished
from ...network.primitives import Need, Sink
from ..common.only_one import only_one
from .charts.load_analysis import load_charts
from .consumer_list import EMERGENCY, BoardFields, ConsumerList, by_mode
from .motors import FeedsConsumers, MotorData


class LoadAnalysis(MotorData, ConsumerList):
    """A list of consumers, which loads the plant according to the operating mode.

    A consumer takes number × rating ÷ efficiency × load factor × diversity factor. It hangs on this component's bus
    unless a Switchboard load names its switchboard.
    """

    kind: ClassVar[str] = "load_analysis"
    title: ClassVar[str] = "Load analysis"
    category: ClassVar[str] = "Vessel"
    symbol: ClassVar[str] = "load"
    capabilities: ClassVar[Can] = Can.CONSUME | Can.LIST_CONSUMERS

    def rating(self) -> str:
        return f"{len(self.consumers)} consumer{'s' * (len(self.consumers) != 1)}"

    def problems(self, context: Context) -> Iterator[Problem]:
        yield from only_one(self, context)
        yield from self.backup_problems(context)
        yield from self.motor_problems(self.consumers)
        modes = context.calendar.modes
        named = {mode.casefold(): mode for mode in self.modes_named()}
        for mode in (mode for folded, mode in named.items() if folded not in (*map(str.casefold, modes), EMERGENCY)):
            advice = "Or add it to the calendar's operating modes."
            yield error("unknown-mode", "consumers", f"{unknown_name('operating mode', mode, modes)} {advice}")
        if not self.consumers:
            yield warning("no-consumers", "consumers", "is empty. Paste or import your consumer list.")
        elif idle := [mode for mode in modes if mode.casefold() not in named]:
            message = (
                f"no consumer has a load factor for '{idle[0]}', so there is no load then. Give 0 if that is meant."
            )
            yield warning("mode-without-load", "consumers", message)
        own = {one.board for one in self.fed_by(self, context)}
        for bus in context.carriers:
            if bus != self.bus and own & {bus.casefold(), context.project.label(bus).casefold()}:
                message = f"those of switchboard '{bus}' hang on '{self.bus}'. Add a Switchboard load that names it."
                yield warning("switchboard-not-fed", "consumers", message)

    def lower(self, context: Context) -> Iterator[Sink]:
        return self.sinks(self, context)

    def sinks(self, feeder: ConsumerList | BoardFields, context: Context) -> Iterator[Sink]:
        fed = self.fed_by(feeder, context)
        for essential in sorted({consumer.essential for consumer in fed} or {False}, reverse=True):
            chosen = tuple(consumer for consumer in fed if consumer.essential == essential)
            profile = by_mode(self.loads_kw(chosen, context.calendar.modes), context.calendar, context.axis)
            yield Sink(
                bus=feeder.bus,
                power_kw=1 + self.growth_margin,
                profile=profile,
                need=Need.CRITICAL if essential else Need.LOAD,
            )

    def actions(self, context: Context) -> Iterator[Action]:
        modes = context.calendar.modes
        known = (*map(str.casefold, modes), EMERGENCY)
        if new := [mode for mode in self.modes_named() if mode.casefold() not in known]:
            help = f"The consumers name {', '.join(new)}, which the calendar lacks."
            yield Action("Add its modes to the calendar", help, lambda: {"calendar.modes": (*modes, *new)})

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        return load_charts(self, context)


class SwitchboardLoad(FeedsConsumers, BoardFields):
    """The consumers of the load analysis that hang on another bus than its own."""

    kind: ClassVar[str] = "switchboard_load"
    title: ClassVar[str] = "Switchboard load"
    category: ClassVar[str] = "Vessel"
    symbol: ClassVar[str] = "load"
    capabilities: ClassVar[Can] = Can.CONSUME | Can.LIST_CONSUMERS

    def rating(self) -> str:
        return ", ".join(self.switchboards)

    def problems(self, context: Context) -> Iterator[Problem]:
        analysis = _analysis(context)
        consumers = analysis.consumers if analysis else ()
        listed = {
            name.strip().casefold(): name for one in consumers for name in (one.switchboard, one.second_switchboard)
        }
        taken = [board for load in context.of_type(BoardFields).values() for board in load.boards]
        if not self.switchboards:
            yield warning("no-switchboard", "switchboards", "is empty. Name one from the Load analysis.")
        for board in self.switchboards:
            if board.casefold() not in listed:
                message = unknown_name("switchboard in the Load analysis called", board, filter(None, listed.values()))
                yield error("unknown-switchboard", "switchboards", message)
            elif taken.count(board.casefold()) > 1:
                yield error("switchboard-fed-twice", "switchboards", f"'{board}' is named twice. Keep one.")

    def lower(self, context: Context) -> Iterator[Sink]:
        return (_analysis(context) or LoadAnalysis()).sinks(self, context)


def _analysis(context: Context) -> LoadAnalysis | None:
    return next(iter(context.of_type(LoadAnalysis).values()), None)
