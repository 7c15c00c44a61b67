"""What a result says about each component: over the period, or at one step. No Qt."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from ...engine.core.constants import LHV_KWH_PER_KG
from ...engine.core.display_units import Units
from ...engine.core.figures import formatted
from ...engine.network.primitives import HYDROGEN
from ...engine.run.result import Result

_NOTHING = 1e-6
_NAMED = ("served", "unserved", "curtailed", "dumped", "loss")
"""Alike among the ledger's items, the channels' roles and a reading's fields."""


@dataclass
class Reading:
    """In kW at a step, in kWh over the period."""

    given: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    """To each bus."""
    taken: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    """From each bus."""
    served: float = 0.0
    unserved: float = 0.0
    curtailed: float = 0.0
    dumped: float = 0.0
    loss: float = 0.0
    running: int | None = None
    """Sets, at a step."""
    level: float | None = None
    """Of a store at the end of a step, from 0 to 1."""

    def gives_to(self, bus: str) -> bool:
        return self.given.get(bus, 0.0) > _NOTHING

    def takes_from(self, bus: str) -> bool:
        return self.taken.get(bus, 0.0) > _NOTHING

    @property
    def is_short(self) -> bool:
        return self.unserved > _NOTHING

    @property
    def is_idle(self) -> bool:
        return not self.running and max([self.served, *self.given.values(), *self.taken.values()]) <= _NOTHING


@dataclass(frozen=True)
class Readings:
    by_component: Mapping[str, Reading]
    days: int
    """Of the period."""
    moment: str
    """The local time at which the step starts; empty for the period."""
    units: Units = field(default_factory=Units)

    @property
    def at_step(self) -> bool:
        return bool(self.moment)

    def amount(self, value: float, carrier: str = "") -> str:
        """A power or an energy in the unit that suits its size; hydrogen by its mass."""
        if carrier == HYDROGEN and self.units.system == "us":
            return self.units.text(value / LHV_KWH_PER_KG * (value > _NOTHING), "kg/h" if self.at_step else "kg")
        if carrier == HYDROGEN:
            value, units = value / LHV_KWH_PER_KG, ("kg/h", "t/h") if self.at_step else ("kg", "t")
        else:
            units = ("kW", "MW") if self.at_step else ("kWh", "MWh")
        if not self.at_step and carrier != HYDROGEN and value >= 999_500:
            return f"{formatted(value / 1e6)} GWh"
        value = 0.0 if value <= _NOTHING else value
        if 0 < value < 0.001:
            return f"< 0.001 {units[0]}"
        return f"{formatted(value / 1000)} {units[1]}" if value >= 999.5 else f"{formatted(value)} {units[0]}"


def readings_of(result: Result, step: int = -1) -> Readings:
    """Over the period if `step` is not one of the result's."""
    found: dict[str, Reading] = defaultdict(Reading)
    axis, moment = result.traces.axis, ""
    if 0 <= step < result.traces.steps_done:
        _read_step(result, step, found)
        moment = axis.moment(step).strftime("%Y-%m-%d %H:%M" + (":%S" if axis.step_s % 60 else ""))
    else:
        _read_ledger(result, found)
    return Readings(dict(found), result.project.time.days, moment, result.project.units)


def _read_ledger(result: Result, found: dict[str, Reading]) -> None:
    """The ledger has the totals already, so that a long run costs no more to show than a short one."""
    for id_ in result.components:
        found[id_] = Reading()
    for entry in result.ledger:
        reading = found[entry.component]
        if entry.item in ("to_bus", "from_bus"):
            (reading.given if entry.item == "to_bus" else reading.taken)[entry.bus] += entry.energy_kwh
        elif entry.item in _NAMED:
            setattr(reading, entry.item, getattr(reading, entry.item) + entry.energy_kwh)


def _read_step(result: Result, step: int, found: dict[str, Reading]) -> None:
    net: dict[tuple[str, str], float] = defaultdict(float)
    for channel, value in zip(result.traces.channels, result.traces.values[:, step].tolist(), strict=True):
        reading = found[channel.component]
        net[channel.component, channel.bus] += channel.sign * value
        if channel.role in _NAMED:
            setattr(reading, channel.role, getattr(reading, channel.role) + value)
        elif channel.role == "running":
            reading.running = round(value)
        elif channel.role == "soc":
            reading.level = min(max(value, 0.0), 1.0)
    for (id_, bus), value in net.items():
        (found[id_].given if value > 0 else found[id_].taken)[bus] += abs(value)
