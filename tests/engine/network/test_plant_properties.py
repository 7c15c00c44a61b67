"""What a chief engineer would expect of any plant."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from random_plants import ROOMY_KW, STEPS, STRATEGIES, of_kind, random_plant, series_of

from marigrid.engine.network.dispatch import Dispatch
from marigrid.engine.network.ledger import close_books
from marigrid.engine.network.primitives import Heating, Link, Management, Merit, Need, Rule, Sink, Source, Store, Unit
from marigrid.engine.network.reach import arcs_of, reached
from marigrid.engine.planning.firm_power import firm_given_kw, firm_needed_kw
from marigrid.engine.run.checks.renewable_cap import renewable_cap_problems
from marigrid.engine.run.checks.shedding import avoidable_shedding

from validation.commitment import excess_cost
from validation.random_networks import served_and_best

SEEDS = range(200)
SLACK_KW = 1e-6


def any_plant(seed):
    return random_plant(seed, hydrogen=seed % 3 == 1, heat=seed % 4 == 2)


def differences(one, other, skipped=()):
    keys = (key for key in one if key.partition(".")[0] not in skipped)
    return [key for key in keys if not np.allclose(one[key], other[key], rtol=0, atol=1e-5)]


def shed_kw(network, series):
    loads = (name for name, part in of_kind(network, Sink) if network.carriers[part.bus] in ("ac", "dc"))
    return sum(series[f"{name}.unserved_kw"] for name in loads)


def test_the_balance_closes_and_no_link_is_overloaded():
    for seed in SEEDS:
        dispatch = Dispatch(network := any_plant(seed))
        traces = dispatch.run()
        assert close_books(network, dispatch.designs, dispatch.start_levels_kwh).balance_error_kwh < 1e-6, seed
        for name, link in of_kind(network, Link):
            carried_kw = np.maximum(traces[f"{name}.output_kw"], -traces[f"{name}.input_kw"])
            closed = 1.0 if link.availability is None else link.availability
            assert np.all(carried_kw <= link.output_kw[-1] * closed + SLACK_KW), seed
        for name, unit in of_kind(network, Unit):
            if unit.heat_bus:
                assert np.all(traces[f"{name}.heat_kw"] <= 0.6 * traces[f"{name}.output_kw"] + SLACK_KW), seed


def test_the_order_of_the_components_changes_nothing():
    for seed in SEEDS:
        network, random = any_plant(seed), np.random.default_rng(seed)
        parts = [network.parts[number] for number in random.permutation(len(network.parts))]
        carriers = {bus: network.carriers[bus] for bus in map(str, random.permutation(list(network.carriers)))}
        assert differences(series_of(network), series_of(replace(network, parts=parts, carriers=carriers))) == [], seed


def test_moving_equipment_across_a_lossless_tie_changes_nothing():
    across = {"ac0": "ac1", "ac1": "ac0"}
    for seed in SEEDS:
        network, random = any_plant(seed), np.random.default_rng(seed)
        parts = [
            (name, replace(part, bus=across.get(part.bus, part.bus)))
            if not isinstance(part, Link) and random.random() < 0.6
            else (name, part)
            for name, part in network.parts
        ]
        ties = [name for name, link in of_kind(network, Link) if link.input_kw == link.output_kw]
        assert differences(series_of(network), series_of(replace(network, parts=parts)), ties) == [], seed


def test_marking_loads_critical_hardly_changes_the_fuel_where_none_is_shed():
    def fuel_kg(network, series):
        return sum(series[f"{name}.fuel_kg_per_h"].sum() for name, _ in of_kind(network, Unit))

    # The last five are off by 2 to 3 % if critical loads are always served first.
    for seed in (*range(60), 554, 685, 960, 1020, 1327):
        network = random_plant(seed, timers=seed % 2)
        parts = [(name, replace(one, need=Need.LOAD) if isinstance(one, Sink) else one) for name, one in network.parts]
        plain = series_of(replace(network, parts=parts))
        if not shed_kw(network, plain).any():
            assert fuel_kg(network, series_of(network)) == pytest.approx(fuel_kg(network, plain), rel=0.01), seed


def test_the_renewable_cap_holds_but_for_the_links_losses_and_those_are_warned_of():
    warned = []
    for seed in range(100):
        network = random_plant(seed, hydrogen=seed % 3 == 1)
        network = replace(network, management=replace(network.management, renewable_cap=0.5))
        traces = Dispatch(network).run()
        needed_kw = firm_needed_kw(network, traces)
        assert np.all(firm_given_kw(network, traces) >= 0.99 * needed_kw - SLACK_KW), seed
        warned += [seed for _ in renewable_cap_problems(network, traces)]
    assert warned == [82]


def cost_and_shortage(network, series):
    cost = sum(
        series[f"{name}.fuel_kg_per_h"] * unit.cost_per_kg + series[f"{name}.running"] * unit.cost_per_h
        for name, unit in of_kind(network, Unit)
    )
    return cost, shed_kw(network, series)


@pytest.mark.parametrize("lossy", [False, True])
def test_the_cost_is_within_one_per_cent_of_the_best_subset(lossy):
    for seed in SEEDS[:80]:
        network = random_plant(seed, stores=False, timers=False, lossy=lossy)
        network = replace(network, management=Management(**STRATEGIES[seed % len(STRATEGIES)]))
        cost, shed = cost_and_shortage(network, series_of(network))
        names, best = [name for name, _ in of_kind(network, Unit)], np.full(STEPS, np.inf)
        for running in product((0, 1), repeat=len(names)):
            forced = {
                name: dict(always_on=True, availability=np.full(STEPS, float(on)))
                for name, on in zip(names, running, strict=True)
            }
            subset = replace(
                network, parts=[(name, replace(part, **forced.get(name, {}))) for name, part in network.parts]
            )
            its_cost, its_shed = cost_and_shortage(subset, series_of(subset))
            best = np.where(its_shed <= shed + SLACK_KW, np.minimum(best, its_cost), best)
        assert cost.sum() <= 1.01 * best.sum() + 1e-6, seed
        assert np.all(cost <= 1.01 * best + 1e-6), seed


def test_up_to_twelve_sets_on_several_boards_cost_within_one_per_cent_of_the_best():
    for seed in SEEDS[:40]:
        assert excess_cost(seed)[0] < 0.01, seed


def test_the_cheapest_sets_that_hold_the_reserve_run():
    """On one switchboard, against an enumeration that does not use the kernel."""
    for seed in SEEDS:
        network = random_plant(seed, stores=False, timers=False)
        parts = [(name, replace(part, bus="ac0")) for name, part in network.parts if isinstance(part, Unit | Sink)]
        covers = bool(seed % 2)
        management = Management(reserve_of_load=0.2, rules=(Rule(bus="ac0", cover_largest=covers),))
        network = replace(network, parts=parts, management=management)
        units = [unit for _, unit in of_kind(network, Unit)]
        load_kw = sum(sink.power_kw * sink.profile for _, sink in of_kind(network, Sink))
        best = np.full(STEPS, np.inf)
        for running in list(product((False, True), repeat=len(units)))[1:]:
            chosen = [unit for unit, on in zip(units, running, strict=True) if on]
            ratings = [unit.rated_kw for unit in chosen]
            shares = np.linspace(0, 1, 11)
            outputs = [np.maximum(shares * unit.rated_kw, unit.minimum_kw) for unit in chosen]
            share = np.interp(load_kw, sum(outputs) + 1e-9 * shares, shares)
            cost = sum(
                np.interp(np.maximum(share * unit.rated_kw, unit.minimum_kw), unit.output_kw, unit.fuel_kg_per_h)
                * unit.cost_per_kg
                + unit.cost_per_h
                for unit in chosen
            )
            best = np.where(sum(ratings) - covers * max(ratings) >= 1.2 * load_kw, np.minimum(best, cost), best)
        possible = np.isfinite(best)
        found = cost_and_shortage(network, series_of(network))[0]
        np.testing.assert_allclose(found[possible], best[possible], rtol=1e-4, err_msg=str(seed))


def arcs_with_room(network, series, step):
    for name, link in of_kind(network, Link):
        if {network.carriers[link.from_bus], network.carriers[link.to_bus]} <= {"ac", "dc"}:
            limit_kw = link.output_kw[-1] * (1.0 if link.availability is None else link.availability[step])
            leaving_kw = (series[f"{name}.output_kw"][step], -series[f"{name}.input_kw"][step])
            yield from (arc for arc, kw in zip(arcs_of([link]), leaving_kw, strict=False) if kw < limit_kw - SLACK_KW)


def test_no_fuel_is_burnt_above_minimum_load_while_free_power_could_replace_it():
    checked = 0
    for seed in SEEDS:
        series = series_of(network := any_plant(seed))
        for step in range(STEPS):
            sources = [(name, source) for name, source in of_kind(network, Source) if source.merit == Merit.FREE]
            curtailed = [source.bus for name, source in sources if series[f"{name}.curtailed_kw"][step] > SLACK_KW]
            reach = reached(curtailed, arcs_with_room(network, series, step)) if curtailed else ()
            for name, unit in of_kind(network, Unit):
                if unit.bus in reach and series[f"{name}.running"][step]:
                    assert series[f"{name}.output_kw"][step] <= unit.minimum_kw + SLACK_KW, (seed, step, name)
                    checked += 1
    assert checked > 50


def test_no_load_is_shed_beside_capacity_that_could_reach_it():
    checked = 0
    for seed in SEEDS:
        traces = Dispatch(network := random_plant(seed, lossy=False)).run()
        for step in np.flatnonzero(shed_kw(network, traces))[:2]:
            served_kw, best_kw = served_and_best(network, traces, step, all_units=True)
            assert served_kw == pytest.approx(best_kw, abs=1e-5), (seed, step)
            checked += 1
    assert checked > 50


@pytest.mark.parametrize("added", ["hydrogen", "heat"])
def test_adding_hydrogen_or_heat_sheds_no_electrical_load(added):
    for seed in SEEDS:
        # The rules do not foresee a shortage, so any change may leave a battery emptier when it comes. The law holds
        # at every step of a plant without batteries, and at the first of one with them.
        for stores, steps in ((False, STEPS), (True, 1)):
            plain, richer = random_plant(seed, stores=stores), random_plant(seed, stores=stores, **{added: True})
            before, after = (shed_kw(network, series_of(network))[:steps] for network in (plain, richer))
            assert np.all(after <= before + SLACK_KW), seed


@pytest.mark.parametrize("added", ["hydrogen", "heat"])
def test_with_batteries_any_further_shedding_is_warned_of_and_the_remedy_ends_it(added):
    warned = 0
    for seed in SEEDS:
        plain, richer = random_plant(seed), random_plant(seed, **{added: True})
        parts = [
            (name, replace(part, heating=Heating.SURPLUS_ONLY) if isinstance(part, Link) else part)
            for name, part in richer.parts
        ]
        cautious = replace(richer, parts=parts, management=replace(richer.management, hydrogen_last=True))
        before, after, remedied = (shed_kw(one, series_of(one)).sum() for one in (plain, richer, cautious))
        assert remedied <= before + SLACK_KW, seed
        if after > before + 0.01:
            dispatch = Dispatch(richer)
            dispatch.run_for_totals()
            books = close_books(richer, dispatch.designs, dispatch.start_levels_kwh)
            assert list(avoidable_shedding(richer, books, None)), seed
            warned += 1
    assert warned > 3


def test_no_recovered_heat_is_wasted_while_other_heat_is_made_or_lacking():
    others = ("boiler.output_kw", "buffer.discharge_kw", "pump.output_kw", "element.output_kw", "heating.unserved_kw")
    wasted = 0
    for seed in SEEDS:
        network = random_plant(seed, heat=True)
        parts = [
            (name, replace(one, heat_per_kwh=1.5) if isinstance(one, Unit) else one) for name, one in network.parts
        ]
        series = series_of(replace(network, parts=parts))
        names = [name for name, _ in of_kind(network, Unit)]
        wasted_kw = sum(1.5 * series[f"{name}.output_kw"] - series[f"{name}.heat_kw"] for name in names)
        assert np.all(np.minimum(wasted_kw, sum(series[key] for key in others)) < 1e-3), seed
        wasted += wasted_kw.max() > 1
    assert wasted > 50


def test_no_hydrogen_is_made_while_it_is_burnt():
    both_ran = 0
    for seed in SEEDS:
        series = series_of(network := random_plant(seed, hydrogen=True))
        parts = dict(network.parts)
        made, burnt = series["electrolyser.output_kw"] > SLACK_KW, series["cell0.input_kw"] + series["cell1.input_kw"]
        assert not np.any(made & (burnt > SLACK_KW)), seed
        both_ran += made.any() and burnt.any()
        if not parts["cell0"].minimum_kw:
            np.testing.assert_allclose(series["cell0.output_kw"], series["cell1.output_kw"], atol=SLACK_KW)
    assert both_ran > 20


def test_equal_batteries_keep_equal_charge_across_ties():
    for seed in SEEDS:
        network = any_plant(seed)
        for _, twin in of_kind(network, Store)[:1]:
            if network.carriers[twin.bus] == "ac":
                twins = [("one", replace(twin, bus="ac0")), ("other", replace(twin, bus="ac1"))]
                assert dict(network.parts)["part0"].output_kw[-1] == ROOMY_KW
                series = series_of(replace(network, parts=[*network.parts, *twins]))
                np.testing.assert_allclose(series["one.level_kwh"], series["other.level_kwh"], atol=SLACK_KW)


def held_for_steps(network, count):
    """Each value of every series lasts several steps, as on a ship."""

    def held(part):
        series = {name: getattr(part, name, None) for name in ("profile", "availability")}
        return replace(part, **{name: np.repeat(own, count) for name, own in series.items() if own is not None})

    axis = replace(network.axis, step_s=network.axis.step_s // count, steps=count * STEPS)
    return replace(network, axis=axis, parts=[(name, held(part)) for name, part in network.parts])


def test_the_short_cuts_for_steady_steps_change_no_bit():
    """A chunk starts afresh, so chunks of one step take none."""
    for seed in SEEDS[:120]:
        network = held_for_steps(any_plant(seed), 5)
        if seed % 2:
            units = of_kind(network, Unit)
            equals = [(name, replace(units[0][1], order=unit.order)) for name, unit in units]
            network = replace(network, parts=[*(one for one in network.parts if not isinstance(one[1], Unit)), *equals])
        if seed % 3 == 0:
            network = replace(network, management=Management(rotation_h=0.5, battery_run_s=3600, start_delay_s=seed))
        quick, stepwise = Dispatch(network).run(), Dispatch(network, chunk_steps=1).run()
        assert quick.values.tobytes() == stepwise.values.tobytes(), seed
