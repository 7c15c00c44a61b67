"""Seeded plants of the kinds that people build: tied and split boards, rings, unequal sets, hydrogen and heat."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from marigrid.engine.components.common.curves import by_output
from marigrid.engine.core.time_axis import TimeAxis
from marigrid.engine.network.dispatch import Dispatch
from marigrid.engine.network.network import Network
from marigrid.engine.network.primitives import Heating, Link, Management, Merit, Need, Rule, Sink, Source, Store, Unit

from validation.commitment import genset

STEPS = 24
ROOMY_KW = 1e5
STRATEGIES = (
    {},
    {"target_load": 1.0, "charge_to_soc": 0.8},
    {"target_load": 0.75, "charge_to_soc": 0.8},
    {"target_load": 0.8, "stays_for_load": True},
)


def link(from_bus, to_bus, rated_kw, efficiency=1.0, **more):
    input_kw, output_kw = by_output(rated_kw, efficiency)
    return Link(from_bus=from_bus, to_bus=to_bus, input_kw=input_kw, output_kw=output_kw, **more)


def store(bus, capacity_kwh, power_kw, level=0.5, **more):
    return Store(
        bus=bus,
        capacity_kwh=capacity_kwh,
        floor_kwh=0.1 * capacity_kwh,
        ceiling_kwh=capacity_kwh,
        initial_kwh=level * capacity_kwh,
        cyclic=False,
        charge_kw=power_kw,
        discharge_kw=power_kw,
        **more,
    )


def random_plant(seed, *, stores=True, timers=True, lossy=True, hydrogen=False, heat=False):
    """Buses `ac0` and `ac1` are always joined by a lossless tie with room to spare."""
    random = np.random.default_rng(seed)
    boards = [f"ac{number}" for number in range(random.integers(2, 6))]
    carriers, parts = dict.fromkeys(boards, "ac"), [link("ac0", "ac1", ROOMY_KW, two_way=True)]
    pairs = list(pairwise(boards[1:]))
    if len(boards) > 2 and random.random() < 0.5:
        pairs.append((boards[-1], "ac0"))
    for start, end in pairs:
        closed = np.repeat(random.random(4) > 0.4, STEPS // 4).astype(float) if random.random() < 0.4 else None
        efficiency = float(random.choice([1.0, 1.0, 0.99])) if lossy else 1.0
        rated_kw = float(random.choice([40, 120, ROOMY_KW]))
        parts.append(link(start, end, rated_kw, efficiency, two_way=True, availability=closed))
    if random.random() < 0.5:
        carriers["dc"] = "dc"
        for board in random.choice(boards, random.integers(1, 3)):
            parts.append(link("dc", str(board), 80.0, 0.96 if lossy else 1.0, two_way=True, is_converter=True))
    electric = list(carriers)

    def bus():
        return str(random.choice(electric))

    for _ in range(random.integers(1, 5)):
        need = Need.CRITICAL if random.random() < 0.3 else Need.LOAD
        parts.append(Sink(bus=bus(), power_kw=random.uniform(40, 260), profile=random.random(STEPS), need=need))
    for _ in range(random.integers(0, 3)):
        sun = np.maximum(random.uniform(-0.7, 1, STEPS), 0)
        parts.append(Source(bus=bus(), power_kw=random.uniform(50, 350), profile=sun))
    for _ in range(random.integers(1, 5)):
        parts.append(genset(random, bus()))
    if random.random() < 0.4:
        parts.append(replace(parts[-1], bus=bus()))
    for _ in range(random.integers(0, 4) if stores else 0):
        size = float(random.choice([100, 300]))
        parts.append(store(bus(), size, size / 2, charge_efficiency=0.95, discharge_efficiency=0.95, reserve_h=0.5))
    step_s, management = 3600, Management()
    if timers:
        step_s = int(random.choice([300, 3600]))
        parts = [_with_timers(part, random, step_s) if isinstance(part, Unit) else part for part in parts]
        management = _random_management(random, step_s)
    more = np.random.default_rng([seed, 1])
    named = [(f"part{number}", part) for number, part in enumerate(parts)]
    if hydrogen:
        carriers["h2"] = "hydrogen"
        named += _hydrogen(more, electric)
    if heat:
        carriers["heat"] = "heat"
        named = [
            (name, replace(part, heat_bus="heat", heat_per_kwh=0.6) if isinstance(part, Unit) else part)
            for name, part in named
        ]
        named += _heat(more, electric)
    return Network(TimeAxis(0, step_s, STEPS, "UTC"), carriers, named, management=management)


def _with_timers(unit, random, step_s):
    return replace(
        unit,
        order=float(random.random() < 0.2),
        least_run_s=float(random.choice([0, 0, 3 * step_s])),
        start_cost=float(random.choice([0, 0, 5])),
    )


def _random_management(random, step_s):
    def maybe(value, otherwise=0.0):
        return value if random.random() < 0.3 else otherwise

    rule = Rule(bus="ac0", least_sets=int(maybe(2)), reserve_kw=maybe(30.0), cover_largest=bool(maybe(1)))
    return Management(
        **STRATEGIES[random.integers(4)],
        start_load=maybe(0.85, 1.0),
        stop_load=maybe(0.6, 1.0),
        stop_delay_s=maybe(2 * step_s),
        changeover_s=600,
        rotation_h=maybe(2.0, 24.0),
        battery_run_s=3600,
        reserve_of_load=maybe(0.1),
        rules=(rule,),
    )


def _hydrogen(random, buses):
    least_kw, curve = float(random.choice([0, 15])), ((0.1, 0.45), (0.3, 0.55), (1.0, 0.45))
    cell = link("h2", str(random.choice(buses)), 60.0, curve, minimum_kw=least_kw)
    maker = link(str(random.choice(buses)), "h2", 60.0, 0.6, minimum_kw=least_kw, holds_minimum=random.random() < 0.5)
    tank = store("h2", 600.0, np.inf, level=0.3, merit=Merit.TANK)
    return [("electrolyser", maker), ("tank", tank), ("cell0", cell), ("cell1", cell)]


def _heat(random, buses):
    def heater(gain, **more):
        return link(str(random.choice(buses)), "heat", 90.0, gain, heating=Heating(random.integers(1, 4)), **more)

    return [
        ("heating", Sink(bus="heat", power_kw=250.0, profile=random.random(STEPS))),
        ("boiler", Source(bus="heat", power_kw=100.0, merit=Merit.LAST_SUPPLY, fills=())),
        ("pump", heater(3.0, pumps_heat=True)),
        ("element", heater(0.99)),
        ("buffer", store("heat", 200.0, 80.0)),
    ]


def series_of(network):
    traces = Dispatch(network).run()
    return {channel.key: values for channel, values in zip(traces.channels, traces.values, strict=True)}


def of_kind(network, kind):
    return [(name, part) for name, part in network.parts if isinstance(part, kind)]
