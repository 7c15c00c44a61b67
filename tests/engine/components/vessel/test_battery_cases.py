"""The ferry takes 440 kW for 30 min, which is 220 kWh, and 20 kWh in each stay of 30 min."""

import numpy as np
import pytest

from marigrid import simulate
from marigrid.engine.components.vessel.checks.plant import Plant
from marigrid.engine.run.context import ProjectContext

from plants import AC, battery, link
from ships import tables, two_boards

SHORE_KW, BATTERY_KWH = "shore.rated_kw", ("fore_battery.capacity_kwh", "aft_battery.capacity_kwh")


def summary(changes=None, **parts):
    return simulate(two_boards(changes, **parts)).summary


def test_each_case_by_hand():
    found, usable_kwh = summary(), 0.8 * 0.7 * 2000
    assert found["end_of_life_margin_kwh"] == pytest.approx(usable_kwh - 220 - 0.2 * 0.8 * 2000)
    assert found["missed_charge_margin_kwh"] == pytest.approx(usable_kwh - 220 - 20 - 220)
    assert found["heavy_weather_margin_kwh"] == pytest.approx(usable_kwh - 220 - 40)
    assert found["return_margin_kwh"] == pytest.approx(usable_kwh / 2 - 120 / 0.5 ** (1 / 3))
    changes = {"checks.missed_charges": 2, "checks.end_of_life_health": 0.7, "checks.heavy_weather_margin": 0.5}
    found, usable_kwh = summary(changes), 0.7 * 0.7 * 2000
    assert found["missed_charge_margin_kwh"] == pytest.approx(usable_kwh - 3 * 220 - 2 * 20)
    assert found["heavy_weather_margin_kwh"] == pytest.approx(usable_kwh - 320)


def test_a_charger_that_falls_behind_shows_at_the_end_of_the_day():
    assert summary({SHORE_KW: 440})["end_of_life_margin_kwh"] == pytest.approx(1120 - 220 - 15 * 20 - 320)


def test_a_dead_ship_fails_on_arrival_whatever_the_floor():
    assert summary({SHORE_KW: 200, "checks.arrival_soc": 0})["arrival_margin_fraction"] < 0
    assert summary()["arrival_margin_fraction"] == pytest.approx(0.9 - 0.11 - 0.2 - 0.2)


def test_a_battery_that_fades_passes_once_it_is_full():
    assert summary({"fore_battery.ageing": "nmc", SHORE_KW: 5000})["charging_margin_min"] > 20


def test_the_connection_time_comes_off_every_stay():
    result = simulate(two_boards({"shore.connection_s": 300}))
    needed_min = 5 + 60 * 220 / 960
    assert 30 - result.summary["charging_margin_min"] == pytest.approx(needed_min, abs=0.01)
    leg = tables(result, "checks")["Energy by leg"]["1: sea"]
    assert leg[:4] == pytest.approx([30, 220, 440, 220])
    assert (leg[4].value, leg[5].value, leg[6]) == pytest.approx((0.11, 0.79, 5 + 60 * 220 / 960))


def test_the_smallest_battery_and_charger_pass_and_smaller_ones_do_not():
    sized = tables(simulate(two_boards({"checks.missed_charges": 2})), "checks")["Smallest battery and charger"]
    _, battery_kwh, charger_kw = sized["Smallest that passes all"]
    assert battery_kwh == sized["2 missed charges"][1] == pytest.approx(700 / 0.56, rel=0.012)
    assert charger_kw == sized["Charging time"][2] == pytest.approx(480, rel=0.006)
    for scale, failed in ((1, 0), (0.98, 1)):
        smaller = dict.fromkeys(BATTERY_KWH, scale * battery_kwh / 2)
        assert summary(smaller | {"checks.missed_charges": 2})["checks_failed"] == failed
        assert summary({SHORE_KW: scale * charger_kw})["checks_failed"] == failed


def test_the_hardest_week_is_found_in_a_long_period():
    calm = {"time.days": 30, "time.step_s": 1800}
    rough = calm | {"calendar.entries": [{"days": "01-20", "from_h": 12.5, "to_h": 13, "mode": "sea"}]}
    assert summary(calm)["end_of_life_margin_kwh"] - summary(rough)["end_of_life_margin_kwh"] == pytest.approx(240)


def test_a_factor_scales_one_component_in_one_rerun_although_others_have_the_same_series():
    context = ProjectContext(two_boards())
    plant = Plant(context)
    one, other = plant.drives
    rerun, morning = context.rerun(plant.parts, [one]), slice(context.axis.steps // 4, context.axis.steps // 2)
    scaled, plain = rerun.run(morning, {one: 1.5}), rerun.run(morning, {})
    assert plain[f"{one}.demand_kw"].any()
    assert scaled[f"{one}.demand_kw"] == pytest.approx(1.5 * plain[f"{one}.demand_kw"])
    assert scaled[f"{other}.demand_kw"].tolist() == plain[f"{one}.demand_kw"].tolist()


def test_the_taper_slows_the_last_part_of_the_charge():
    """From 79 % the limit of 1,000 kW falls by 900 kW over the 420 kWh to full, so the rate decays exponentially."""
    tapered = {"charge_c_rate": 0.5, "taper_from_soc": 0.79}
    changes = {f"{end}_battery.{name}": value for end in ("fore", "aft") for name, value in tapered.items()}
    result = simulate(two_boards(changes | {SHORE_KW: 5000, "time.step_s": 60}))
    needed_min = -60 * 420 / 900 * np.log(1 - 900 * 220 / 420 / 1000)
    assert tables(result, "checks")["Energy by leg"]["1: sea"][-1] == pytest.approx(needed_min, rel=0.02)
    assert 30 - result.summary["charging_margin_min"] == pytest.approx(needed_min, rel=0.01)


def test_a_buffer_ashore_charges_her_and_is_no_part_of_the_ship():
    plug = link("converter", "quay", "fore", 1000, efficiency=1, two_way=False, modes=["port"])
    parts = dict(quay=AC, plug=plug, buffer=battery(400, "quay", initial_soc=1, discharge_c_rate=3))
    result = simulate(two_boards({"shore.bus": "quay", "shore.modes": [], SHORE_KW: 260}, **parts))
    assert result.summary["checks_failed"] == 0
    for key in ("end_of_life_margin_kwh", "missed_charge_margin_kwh"):
        assert result.summary[key] == pytest.approx(summary()[key])
    shown = tables(result, "checks")
    assert "buffer" not in {
        *shown["Mass, volume and deck area"],
        *(row[0] for row in shown["Single failures"].values()),
    }
    assert shown["Smallest battery and charger"]["Installed"][1:] == [2000, 1000]
