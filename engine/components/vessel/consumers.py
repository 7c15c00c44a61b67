"""The consumer list of an electrical load analysis, and its sums."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from ...core.declaration import Declared
from ...core.errors import InputError
from ...core.fields import Choice, Efficiency, Field, Flag, Fraction, Number, Text, as_list

DUTIES = (("continuous", "Continuous"), ("intermittent", "Intermittent"), ("standby", "Standby"))

LOAD_FACTOR = Fraction("Load factor", "What it takes while it runs, as a share of its rating.", maximum=1.5)
DIVERSITY = Fraction("Diversity", "The share of the time, or of the units, that run. Empty: by its duty.")

Factors = tuple[tuple[Any, ...], ...]


@dataclass(frozen=True, kw_only=True)
class ModeFactors(Field):
    """`[mode, load factor]` or `[mode, load factor, diversity]` for each mode. `{sea = 0.8, port = [0.8, 0.5]}` too."""

    def parse(self, value: Any) -> Factors:
        if isinstance(value, Mapping):
            value = [(mode, *(item if isinstance(item, list | tuple) else [item])) for mode, item in value.items()]
        factors: dict[str, tuple[Any, ...]] = {}
        for entry in map(as_list, as_list(value)):
            mode = Text("", "").parse(entry[0]).strip() if entry else ""
            if not mode or len(entry) not in (2, 3) or mode.casefold() in factors:
                raise InputError("needs each mode once, with a load factor and, if you like, a diversity factor.")
            numbers = []
            for field, number in zip((LOAD_FACTOR, DIVERSITY), entry[1:], strict=False):
                try:
                    numbers.append(field.parse(number))
                except InputError as refused:
                    raise InputError(f"in '{mode}', the {field.label.lower()} {refused.message}") from None
            factors[mode.casefold()] = (mode, *numbers)
        return tuple(factors.values())

    def with_mode_renamed(self, value: Factors, old: str, new: str) -> Factors:
        return tuple((new if mode.casefold() == old.casefold() else mode, *numbers) for mode, *numbers in value)


class Consumer(Declared):
    """Identical consumers."""

    name: Annotated[str, Text("Consumer", "What it is.")] = ""
    group: Annotated[str, Text("Group", "Such as machinery, deck or hotel.")] = ""
    switchboard: Annotated[str, Text("Switchboard", "The board or panel that feeds it.")] = ""
    count: Annotated[int, Number("Number", "Installed.", maximum=100_000, whole=True)] = 1
    rated_kw: Annotated[float, Number("Rating", "The output of one.", unit="kW", maximum=1e6)] = 0.0
    efficiency: Annotated[float, Efficiency("Efficiency", "100 % if the rating is the input.")] = 1.0
    power_factor: Annotated[float, Number("Power factor", "cos φ, lagging.", minimum=0.05, maximum=1)] = 0.8
    duty: Annotated[str, Choice("Duty", "It gives the diversity factor where you give none.", choices=DUTIES)] = (
        "continuous"
    )
    essential: Annotated[bool, Flag("Essential", "It is shed last, and must be carried after a failure.")] = False
    second_switchboard: Annotated[
        str, Text("Second feed", "Another switchboard or bus, to which it changes over after a failure.", folded=True)
    ] = ""
    duplicate: Annotated[
        str, Text("Duplicate", "The consumer on another switchboard that does its work after a failure.", folded=True)
    ] = ""
    factors: Annotated[Factors, ModeFactors("Factors", "In a mode that is left out, it is off.")] = ()

    @property
    def board(self) -> str:
        """Its switchboard, as names are compared."""
        return self.switchboard.strip().casefold()

    @property
    def input_kw(self) -> float:
        return self.count * self.rated_kw / self.efficiency

    def factors_in(self, mode: str) -> tuple[float | None, float | None]:
        """Load and diversity, as far as they are given."""
        folded = mode.casefold()
        for row in self.factors:
            if row[0].casefold() == folded:
                _, load, diversity, *_ = *row, None, None
                return load, diversity
        return None, None

    def load_kw(self, mode: str, diversity_by_duty: Mapping[str, float]) -> float:
        load, diversity = self.factors_in(mode)
        return self.input_kw * (load or 0.0) * (diversity_by_duty[self.duty] if diversity is None else diversity)


class Demand(NamedTuple):
    kw: float
    kvar: float

    @property
    def kva(self) -> float:
        return math.hypot(self.kw, self.kvar)


def demand(consumers: Iterable[Consumer], mode: str, diversity_by_duty: Mapping[str, float]) -> Demand:
    loads = [(consumer.load_kw(mode, diversity_by_duty), consumer.power_factor) for consumer in consumers]
    return Demand(sum((kw for kw, _ in loads), 0.0), sum(kw * math.tan(math.acos(factor)) for kw, factor in loads))


def modes_named(consumers: Iterable[Consumer]) -> list[str]:
    return list({mode.casefold(): mode for consumer in consumers for mode, *_ in consumer.factors}.values())
