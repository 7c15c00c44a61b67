"""The sets that run, against the best of all combinations, on seeded plants with several switchboards."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from marigrid.engine.components.common.curves import by_output
from marigrid.engine.core.time_axis import TimeAxis
from marigrid.engine.network.dispatch import Dispatch
from marigrid.engine.network.network import Network
from marigrid.engine.network.primitives import Link, Primitive, Sink, Source, Unit

from .comparison import Case, Comparison

STEPS = 24
_FUEL_CURVES = ((0.025, 0.21, 0.0), (0.04, 0.17, 0.02), (0.02, 0.2, 0.05))
"""In kg/h for each kW of rating: at no load, and the terms in the load and in its square."""


def genset(random: np.random.Generator, bus: str) -> Unit:
    rated_kw, loads = float(random.choice([60, 100, 100, 150, 250, 400])), np.linspace(0, 1, 5)
    idle, slope, bend = _FUEL_CURVES[random.integers(3)]
    return Unit(
        bus=bus,
        rated_kw=rated_kw,
        minimum_kw=rated_kw * float(random.choice([0.0, 0.3, 0.3])),
        output_kw=tuple((rated_kw * loads).tolist()),
        fuel_kg_per_h=tuple((rated_kw * (idle + slope * loads + bend * loads**2)).tolist()),
        cost_per_kg=1.2,
        cost_per_h=float(random.choice([0.0, 0.02])) * rated_kw,
    )


def switchboards(seed: int) -> Network:
    """Two or three in a row, with four to twelve sets in groups of equal ones."""
    random, parts = np.random.default_rng(seed), list[Primitive]()
    buses = [f"board{number}" for number in range(random.integers(2, 4))]
    for start, end in pairwise(buses):
        rated_kw, efficiency = random.choice([40, 120, 400, 1e5]), random.choice([1, 0.99, 0.985])
        input_kw, output_kw = by_output(float(rated_kw), float(efficiency))
        parts.append(Link(from_bus=start, to_bus=end, input_kw=input_kw, output_kw=output_kw, two_way=True))
    for bus in buses:
        parts.append(Sink(bus=bus, power_kw=random.uniform(100, 600), profile=random.random(STEPS)))
        if random.random() < 0.3:
            parts.append(Source(bus=bus, power_kw=random.uniform(50, 300), profile=random.random(STEPS)))
        for _ in range(2 if len(buses) == 3 else random.integers(2, 4)):
            parts += [genset(random, bus)] * int(random.integers(1, 3))
    named = [(f"part{number}", part) for number, part in enumerate(parts)]
    return Network(TimeAxis(0, 3600, STEPS, "UTC"), dict.fromkeys(buses, "ac"), named)


def _cost_and_shortage(network: Network) -> tuple[np.ndarray, np.ndarray]:
    """A row for each day."""
    traces, cost, shed_kw = Dispatch(network).run(), 0.0, 0.0
    for name, part in network.parts:
        if isinstance(part, Unit):
            cost += traces[f"{name}.fuel_kg_per_h"] * part.cost_per_kg + traces[f"{name}.running"] * part.cost_per_h
        elif isinstance(part, Sink):
            shed_kw += traces[f"{name}.unserved_kw"]
    return np.reshape(cost, (-1, STEPS)), np.reshape(shed_kw, (-1, STEPS))


def _with_every_combination(network: Network) -> Network:
    """The day repeats, each time with another combination of sets forced on."""
    groups: dict[int, list[str]] = {}
    for name, part in network.parts:
        if isinstance(part, Unit):
            groups.setdefault(id(part), []).append(name)
    counts = np.array(list(product(*(range(len(names) + 1) for names in groups.values()))))
    forced = {
        name: np.repeat(counts[:, group] > position, STEPS).astype(float)
        for group, names in enumerate(groups.values())
        for position, name in enumerate(names)
    }
    parts = []
    for name, part in network.parts:
        if isinstance(part, Unit):
            parts.append((name, replace(part, always_on=True, availability=forced[name])))
        elif isinstance(part, Link):
            parts.append((name, part))
        else:
            parts.append((name, replace(part, profile=np.tile(part.profile, len(counts)))))
    return replace(network, parts=parts, axis=replace(network.axis, steps=len(counts) * STEPS))


def excess_cost(seed: int) -> tuple[float, float]:
    """As shares of the cheapest combination's that sheds no more load: over the day, and in the worst hour."""
    network = switchboards(seed)
    (cost,), (shed_kw,) = _cost_and_shortage(network)
    costs, shortages_kw = _cost_and_shortage(_with_every_combination(network))
    best = np.where(shortages_kw <= shed_kw + 1e-6, costs, np.inf).min(axis=0)
    return cost.sum() / best.sum() - 1, ((cost + 1e-9) / (best + 1e-9)).max() - 1


def case(seeds: range = range(400)) -> Case:
    days, hours = np.array([excess_cost(seed) for seed in seeds]).T
    return Case(
        "The choice of sets against every combination",
        f"{len(seeds)} random plants of two or three switchboards and four to twelve sets, joined by ties, cables and"
        " transformers that are often full, for a day each. The reference runs every combination of sets through the"
        " same network, and takes the cheapest in each hour. So it checks the search, and not the flows.",
        "Nothing.",
        [
            Comparison("Worst day's extra cost, %", 0, 100 * days.max(), 1),
            Comparison("Worst hour's extra cost, %", 0, 100 * hours.max(), None),
            Comparison("Plants with an hour over 1 % dearer, %", 0, 100 * np.mean(hours > 0.01), None),
        ],
    )
