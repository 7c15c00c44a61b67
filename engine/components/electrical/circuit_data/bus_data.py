"""A bus's frequency, voltage limits and switchboard ratings, and the voltage and frequency that reach it."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, ClassVar, NamedTuple

from ....circuit.elements import Assumed, Busbar, Element
from ....circuit.topology import connected_groups
from ....model.component import Component, Context, once_per_context
from ....network.primitives import AC, ELECTRIC
from .fields import SHORT_CIRCUIT, datum

TYPICAL_HZ = 50.0
_ELECTRIC = ("carrier", ELECTRIC)


class BusData(Component):
    if TYPE_CHECKING:
        carrier: str = ""
        voltage_v: float | None = None

    frequency_hz: Annotated[
        float | None,
        datum("Frequency", "Empty: that of the other buses.", "Hz", minimum=10, maximum=1000, when=("carrier", (AC,))),
    ] = None
    min_voltage_pu: Annotated[
        float | None, datum("Lowest voltage", "The least that is allowed.", "pu", maximum=1, when=_ELECTRIC)
    ] = None
    max_voltage_pu: Annotated[
        float | None,
        datum(
            "Highest voltage", "The most that is allowed; 1.06 on ships.", "pu", minimum=1, maximum=2, when=_ELECTRIC
        ),
    ] = None
    voltage_setpoint_pu: Annotated[
        float | None,
        datum(
            "Voltage setpoint",
            "Off the grid, the running sets hold this bus here. Empty: they hold their own bus at 1 pu.",
            "pu",
            minimum=0.8,
            maximum=1.2,
            when=_ELECTRIC,
        ),
    ] = None
    breaking_capacity_ka: Annotated[
        float | None,
        datum("Breaking capacity", "Of its breakers, r.m.s. Empty: not checked.", "kA", maximum=1000, when=_ELECTRIC),
    ] = None
    making_capacity_ka: Annotated[
        float | None,
        datum("Making capacity", "Of its breakers, as a peak. Empty: not checked.", "kA", maximum=2500, when=_ELECTRIC),
    ] = None

    def typical_values(self) -> Mapping[str, float]:
        return {"min_voltage_pu": 0.9, "max_voltage_pu": 1.1}

    def circuit(self, context: Context) -> Iterator[Element]:
        level = levels(context).get(context.id_of(self))
        if level is None or level.voltage_v is None:
            return
        typical = self.typical_values()
        yield Busbar(
            voltage_v=level.voltage_v,
            frequency_hz=level.frequency_hz,
            min_voltage_pu=self.min_voltage_pu or typical["min_voltage_pu"],
            max_voltage_pu=self.max_voltage_pu or typical["max_voltage_pu"],
            setpoint_pu=self.voltage_setpoint_pu,
            breaking_ka=self.breaking_capacity_ka,
            making_ka=self.making_capacity_ka,
        )
        if level.frequency_is_assumed:
            yield Assumed("frequency_hz", level.frequency_hz, SHORT_CIRCUIT)


class JoinsBuses(Component):
    """A link whose two buses have one frequency."""

    keeps_voltage: ClassVar[bool] = True

    if TYPE_CHECKING:
        from_bus: str = ""
        to_bus: str = ""


class Level(NamedTuple):
    voltage_v: float | None
    frequency_hz: float
    """0 for DC."""
    frequency_is_assumed: bool


@once_per_context
def levels(context: Context) -> dict[str, Level]:
    """Of each electrical bus. One that gives no voltage or frequency has that of the buses to which it is joined."""
    buses = {id_: bus for id_, bus in context.of_type(BusData).items() if bus.carrier in ELECTRIC}
    links = [link for link in context.of_type(JoinsBuses).values() if link.from_bus in buses and link.to_bus in buses]
    given_hz = {id_: bus.frequency_hz for id_, bus in buses.items() if bus.carrier == AC}
    voltages = _spread({id_: bus.voltage_v for id_, bus in buses.items()}, [one for one in links if one.keeps_voltage])
    frequencies = _spread(given_hz, [link for link in links if link.from_bus in given_hz and link.to_bus in given_hz])
    in_project = {hertz for hertz in given_hz.values() if hertz}
    only_hz = in_project.pop() if len(in_project) == 1 else None
    found = {id_: Level(voltages[id_], 0.0, False) for id_ in buses}
    for id_, hertz in frequencies.items():
        found[id_] = Level(voltages[id_], hertz or only_hz or TYPICAL_HZ, not (hertz or only_hz))
    return found


def _spread(given: Mapping[str, float | None], links: list[JoinsBuses]) -> dict[str, float | None]:
    group_of = connected_groups(given, ((link.from_bus, link.to_bus) for link in links))
    of_group = {group_of[bus]: given[bus] for bus in sorted(given) if given[bus]}
    return {bus: value or of_group.get(group_of[bus]) for bus, value in given.items()}
