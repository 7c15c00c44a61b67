"""The vectorised batch must agree with the general kernel to the last bit."""

from dataclasses import replace

import numpy as np
import pytest
from random_plants import link, store

from marigrid import run_study
from marigrid.engine.core.time_axis import TimeAxis
from marigrid.engine.network import dispatch as dispatching
from marigrid.engine.network.assembly import assemble
from marigrid.engine.network.dispatch import Dispatch
from marigrid.engine.network.ledger import close_books
from marigrid.engine.network.network import Network
from marigrid.engine.network.primitives import ELECTRIC, Management, Merit, Need, Sink, Source, Store, Tariff, Unit
from marigrid.engine.network.records import Designs

from plants import genset, load, plant

STEPS = 150
CURVE = ((0.05, 0.8), (0.3, 0.95), (1.0, 0.93))


def designs_of(seed, count=11):
    """The seed sets what the plant has and where. Half of the plants have round figures, which meet limits exactly."""
    for number in range(count):
        yield design(np.random.default_rng(seed), np.random.default_rng([seed, number]), is_round=seed % 2)


def design(layout, sizes, is_round):
    carriers = [{"a": "ac"}, {"a": "ac", "b": "dc"}, {"a": "ac", "b": "dc"}, {"a": "ac", "b": "ac"}][layout.integers(4)]

    def bus():
        return str(layout.choice(list(carriers)))

    def shape():
        values = np.maximum(layout.uniform(-0.3, 1, STEPS), 0)
        return np.round(values * 4) / 4 if is_round else values

    def size(most):
        return most * float(sizes.integers(1, 5) / 4 if is_round else sizes.uniform(0.1, 1))

    def size_or_none(most):
        return size(most) * (sizes.random() > 0.2)

    parts = [
        Sink(bus=bus(), power_kw=size(160), profile=shape(), need=Need(layout.choice([Need.CRITICAL, Need.LOAD])))
        for _ in range(layout.integers(1, 4))
    ]
    if sizes.random() < 0.1:
        # Now and then a design has a load in another pool.
        parts[-1] = replace(parts[-1], bus=parts[0].bus, need=parts[0].need)
    parts += [Source(bus=bus(), power_kw=size_or_none(200), profile=shape()) for _ in range(layout.integers(4))]
    for _ in range(layout.integers(3)):
        losses = dict(charge_efficiency=0.93, discharge_efficiency=0.96, retention_per_h=sizes.choice([1, 0.99]))
        capacity_kwh = size_or_none(400)
        battery = store(bus(), capacity_kwh, capacity_kwh * size(1), forms_grid=layout.random() < 0.7, **losses)
        parts.append(replace(battery, cyclic=layout.random() < 0.2))
    rated_kw, loads = size(160), np.linspace(0, 1, layout.choice([2, 6]))
    fuel = dict(
        output_kw=tuple(rated_kw * loads), fuel_kg_per_h=tuple(rated_kw * (0.03 + 0.2 * loads + 0.02 * loads**2))
    )
    unit = Unit(bus=bus(), rated_kw=rated_kw, minimum_kw=rated_kw * layout.choice([0, 0.25, 0.75]), **fuel)
    parts += [unit] * layout.integers(5)
    if layout.random() < 0.3:
        tariff = Tariff(per_kwh=0.2, profile=shape(), per_kw=9, periods=np.repeat([1.0, -1.0, 0.5], STEPS // 3))
        merit, fills = Merit(layout.choice([Merit.BEFORE_STORAGE, Merit.BACKUP])), ELECTRIC * layout.integers(2)
        parts.append(Source(bus=bus(), power_kw=size(80), merit=merit, fills=fills, is_grid=True, tariff=tariff))
        parts.append(Sink(bus=bus(), power_kw=size(40), need=Need.EXPORT, tariff=Tariff(per_kwh=0.05)))
    if len(carriers) > 1:
        ends, efficiency = layout.permutation(["a", "b"]).tolist(), [0.96, 0.99, CURVE][layout.integers(3)]
        kind = dict(two_way=layout.random() < 0.7, is_converter=carriers["b"] == "dc")
        parts.append(link(*ends, size(160) * (sizes.random() > 0.1), efficiency, **kind))
    names = layout.permutation(len(parts))
    management = Management(needs_former=layout.random() < 0.8, rotation_h=layout.choice([0, 2, 24]))
    axis = TimeAxis(0, int(layout.choice([900, 3600])), STEPS, "UTC")
    return Network(axis, carriers, list(zip(map(str, names), parts, strict=True)), management=management)


def batch_of(networks):
    """Of those that have the structure of the first."""
    machines = [assemble(network) for network in networks]
    shapes = [[table.shape for table in machine.design] for machine in machines]
    alike = [number for number, machine in enumerate(machines) if machine.pools == machines[0].pools]
    alike = [number for number in alike if shapes[number] == shapes[0]]
    tables = Designs(*map(np.concatenate, zip(*(machines[number].design for number in alike), strict=True)))
    batch = Dispatch(networks[0], machine=machines[0]._replace(design=tables))
    batch.run_for_totals()
    return batch, [networks[number] for number in alike]


def totals(network, dispatch, number=0):
    books = close_books(network, dispatch.designs, dispatch.start_levels_kwh, number)
    return books.figures, books.balance_error_kwh, books.unformed_hours, books.dark_hours


@pytest.fixture
def side_by_side(monkeypatch):
    """For each batch that went so, how many of its designs did."""
    found, run = [], dispatching.run_side_by_side

    def counted(designs, layout, chosen, stop):
        found.append(chosen.sum())
        run(designs, layout, chosen, stop)

    monkeypatch.setattr(dispatching, "run_side_by_side", counted)
    return found


def test_every_total_equals_that_of_a_plain_run(side_by_side):
    vectorised = []
    for seed in range(60):
        side_by_side.clear()
        batch, networks = batch_of(list(designs_of(seed)))
        vectorised.append(max(side_by_side, default=0))
        for number, network in enumerate(networks):
            (alone := Dispatch(network)).run()
            assert totals(network, batch, number) == totals(network, alone), (seed, number)
    assert sum(vectorised) > 350
    assert any(0 < count < 11 for count in vectorised)


@pytest.mark.parametrize(
    "setting",
    [
        {"target_load": 1.0},
        {"start_delay_s": 9000},
        {"reserve_of_load": 0.1},
        {"battery_run_s": 9000},
        {"renewable_cap": 0.5},
    ],
)
def test_other_management_takes_the_general_kernel(setting, side_by_side):
    batch_of([replace(network, management=Management(**setting)) for network in designs_of(1, 5)])
    assert side_by_side == []


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        (Unit, {"order": 1.0}),
        (Unit, {"cost_per_h": 3.0}),
        (Unit, {"always_on": True}),
        (Unit, {"least_run_s": 7200}),
        (Store, {"taper_from_kwh": 0.0, "taper_end_share": 0.5}),
    ],
)
def test_other_equipment_takes_the_general_kernel(kind, change, side_by_side):
    fuel = dict(output_kw=(0.0, 50.0), fuel_kg_per_h=(1.0, 12.0))
    unit = Unit(bus="a", rated_kw=50.0, minimum_kw=10.0, **fuel)
    parts = [("load", Sink(bus="a", power_kw=70.0)), ("one", unit), ("two", unit), ("battery", store("a", 100, 50))]
    network = Network(TimeAxis(0, 3600, 5, "UTC"), {"a": "ac"}, parts)
    batch_of([network] * 3)
    assert side_by_side == [3]
    place = next(number for number, (_, part) in enumerate(parts) if isinstance(part, kind))
    parts[place] = (parts[place][0], replace(parts[place][1], **change))
    batch_of([network] * 3)
    assert side_by_side == [3]


def test_a_design_with_a_load_in_another_pool_is_dispatched_as_itself():
    loads = dict(pump=load(50, critical=True), lights=load(50), shop=load(50))
    study = {"kind": "sweep", "vary": [{"paths": "shop.critical", "choices": [False, True]}]}
    project = plant(**loads, diesel=genset(90), sections={"studies": {"both": study}})
    rows = run_study(project, "both").table
    assert [row["critical_unserved_kwh"] for row in rows] == pytest.approx([0, 24 * (100 - 90)])
