"""Noisy synthetic records, through their files, to the fields of a device."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from marigrid import InputError
from marigrid.engine.components.waves.physics.oscillator import respond, unloaded
from marigrid.engine.components.waves.tank_test import TankTest
from marigrid.engine.views.devices import changes_of, device_actions, device_charts
from marigrid.projects.readers.marine.tank_record import read_field

from wave_plants import device, island, sea

TIME_S = np.arange(0, 20, 0.005)


@pytest.fixture
def tested(tmp_path):
    """Call with the test and its columns by heading. Each but time and run gets noise of 1 % of its peak."""

    def tested(test, columns, **fields):
        random = np.random.default_rng(5)
        noisy = [
            values
            + (name[:3] not in ("tim", "run")) * 0.01 * np.abs(values).max() * random.standard_normal(len(values))
            for name, values in columns.items()
        ]
        np.savetxt(tmp_path / "tank.csv", np.transpose(noisy), "%.6f", ",", header=",".join(columns), comments="")
        rig = TankTest(test=test, record=read_field({"file": "tank.csv"}, tmp_path), **fields)
        return replace(island(), components={**island().components, "tank": rig})

    return tested


def figures(project):
    *plots, table = device_charts(project, "tank")
    assert all(len(plot.rows()) > 1 for plot in plots)
    return {name.strip(): values for name, *values, _ in table.body}


def applied(project, label):
    action = next(action for action in device_actions(project, "tank") if action.label == f"Apply to {label}")
    return project.updated(changes_of(action, "tank"), strict=False)


def released(period_s, ratio, quadratic, start):
    """Held for two seconds first."""
    omega = 2 * np.pi / period_s

    def slope(_, state):
        return state[1], -(omega**2) * state[0] - (2 * ratio * omega + quadratic * abs(state[1])) * state[1]

    return solve_ivp(slope, (0, 18), (start, 0), dense_output=True, rtol=1e-8).sol(np.maximum(TIME_S - 2, 0))[0]


def test_free_decay_gives_period_and_extinction(tested):
    angles = 3 + np.degrees(released(1.6, 0.015, 0.4, 0.3))
    fit = figures(tested("free_decay", {"time (s)": TIME_S, "pitch (deg)": angles}, scale=16))
    assert fit["Natural period"] == pytest.approx([1.6, 6.4], rel=0.003)
    assert fit["Linear extinction, a"] == pytest.approx([np.pi * 0.015] * 2, rel=0.05)
    assert fit["Quadratic extinction, b"] == pytest.approx([4 / 3 * 0.4] * 2, rel=0.05)


def test_a_decay_applied_to_a_buoy_gives_it_that_period_and_damping(tested):
    project = tested("free_decay", {"time": TIME_S, "heave (mm)": 1e3 * released(1.2, 0.08, 1.5, 0.08)})
    buoy, omega = applied(project, "Buoys").components["buoy"], np.array([2 * np.pi / 6])
    body = buoy.oscillator(sea("buoy").water)
    inertia = body.stiffness.item() / omega.item() ** 2
    assert body.natural_period_s() == pytest.approx(6.0, rel=0.005)
    assert (body.friction + body.at(omega)[1].item()) / (2 * omega.item() * inertia) == pytest.approx(0.08, rel=0.05)
    assert body.quadratic(body.drags[0]) / inertia == pytest.approx(1.5 / 25, rel=0.15)
    with pytest.raises(InputError, match="is a distance, and that device's is an angle"):
        applied(project, "Flap")


def test_regular_waves_give_response_and_lag_and_from_them_the_drag(tested):
    seas = replace(sea("buoy", spectrum="regular"), periods_s=(4.5, 5.3, 6.5))
    ratios = respond(device("buoy", drag_coefficient=2.5).oscillator(seas.water), seas, unloaded)[0].motions[0].ravel()
    waves = 40 * np.exp(2j * np.pi * TIME_S / (np.array(seas.periods_s)[:, None] / 5) + 1j)
    columns = {
        "run": np.repeat([1, 2, 3], len(TIME_S)),
        "time (s)": np.tile(TIME_S, 3),
        "heave [mm]": (ratios[:, None] * waves).real.ravel() + 0.002 * (waves**2).real.ravel(),
        "wave [mm]": waves.real.ravel(),
    }
    project = tested("regular_wave", columns)
    longest = figures(project)
    assert longest["Period"] == pytest.approx([1.3, 6.5], rel=1e-3)
    assert longest["Response"][1] == pytest.approx(abs(ratios[2]), rel=0.005)
    assert longest["Lag"][1] == pytest.approx(-np.angle(ratios[2], deg=True), abs=0.3)
    assert applied(project, "Buoys")["buoy.drag_coefficient"] == pytest.approx(2.5, rel=0.05)


def test_an_orifice_gives_its_discharge_coefficient_and_a_turbine_that_damps_alike(tested):
    flow, area = 0.012 * np.sin(4 * TIME_S), np.pi / 4 * 0.04**2
    constant = 1.225 / 2 * (1 - 0.01**2) / (0.62 * area) ** 2
    project = tested("orifice", {"dp (kPa)": (8 - constant * flow * np.abs(flow)) / 1e3, "Q (L/s)": 1e3 * flow})
    assert figures(project)["Discharge coefficient"][0] == pytest.approx(0.62, rel=0.005)
    turbine = applied(project, "Water columns").components["column"].air_turbine
    assert turbine.quadratic == pytest.approx(constant * 1.025 / 25**4, rel=0.01)


def test_a_forced_piston_gives_the_maxwell_element_and_the_air_scales_with_the_square(tested):
    spring, damper, omega = 18e3, 800.0, 9.0
    stroke = 0.02 * np.exp(1j * (omega * TIME_S + 0.4))
    force = stroke / (1 / spring + 1 / (1j * omega * damper))
    project = tested("forced_piston", {"time (s)": TIME_S, "F (N)": force.real, "piston (mm)": 1e3 * stroke.real})
    fit = figures(project)
    assert (fit["Spring"][0], fit["Damper"][0]) == pytest.approx((18, 0.8), rel=0.01)
    model_m3, full_m3 = fit["Air volume, by the scale squared"]
    assert (model_m3, full_m3 / model_m3) == pytest.approx((141855 * 0.12566**2 / spring, 625 / 1.025), rel=0.01)
    column = applied(project, "Water columns").components["column"]
    chamber, turbine = column.chamber(column.oscillator(sea("column").water)), column.air_turbine
    full = chamber.impedance(turbine.linear * turbine.fixed_speed, omega / 5) * 1j * omega / 5
    assert full == pytest.approx(force[0] / stroke[0] * 625 * 1.025, rel=0.01)


@pytest.mark.parametrize(
    ("test", "columns", "message"),
    [
        ("free_decay", {"time": TIME_S, "heave": np.cos(TIME_S)}, "motion_column: is none of"),
        ("free_decay", {"time": TIME_S, "a (m)": TIME_S, "b (m)": TIME_S}, "could be any of"),
        ("free_decay", {"time (min)": TIME_S, "z (m)": np.cos(TIME_S)}, "time_column: is none of"),
        ("free_decay", {"time": TIME_S, "z (m)": released(1.2, 0.6, 0, 1)}, "clear swings"),
        ("orifice", {"p (Pa)": np.cos(TIME_S), "q (L/s)": np.sin(7 * TIME_S)}, "follows the flow"),
        ("forced_piston", {"time": TIME_S, "x (m)": np.sin(TIME_S**2), "f (N)": TIME_S}, "one steady sine"),
    ],
)
def test_a_record_that_cannot_be_fitted_says_why(tested, test, columns, message):
    with pytest.raises(InputError, match=message):
        figures(tested(test, columns))


def test_irregular_waves_give_their_height_and_the_response_and_from_it_the_drag(tested):
    seas, time_s = sea("buoy", 3.0, 6.0), np.arange(0, 600, 0.04)
    response = (
        respond(device("buoy", drag_coefficient=2.5).oscillator(seas.water), seas, unloaded)[0].motions[0].ravel()
    )
    known = seas.omega.ravel()
    omega = 2 * np.pi * np.fft.rfftfreq(len(time_s), 0.04 * 5)
    density = np.interp(omega, known, seas.variance.ravel() / np.gradient(known), 0, 0)
    waves = np.sqrt(2 * density * omega[1]) * np.exp(2j * np.pi * np.random.default_rng(1).random(len(omega))) / 25
    wave, heave = (np.fft.irfft(one) * len(time_s) / 2 for one in (waves, waves * np.interp(omega, known, response)))
    project = tested("irregular_wave", {"time (s)": time_s, "wave (m)": wave, "heave (m)": heave})
    fit = figures(project)
    assert fit["Waves: Hm0"] == pytest.approx([3 / 25, 3], rel=0.03)
    assert fit["Waves: energy period"] == pytest.approx([6 / 5, 6], rel=0.03)
    assert applied(project, "Buoys")["buoy.drag_coefficient"] == pytest.approx(2.5, rel=0.15)


@pytest.mark.parametrize(
    ("times", "message"),
    [(["0 s", "0.1 s", "0.2 s", "0.3 s"], "unit only in the heading"), (["#DIV/0!", 0.1, 0.2, 0.3], "text where")],
)
def test_a_record_loses_no_column_or_row_in_silence(tmp_path, times, message):
    rows = "".join(f"{time},1.5,2.5\n" for time in times)
    (tmp_path / "tank.csv").write_text(f"time (s),wave (mm),heave (mm)\n{rows}", "utf-8")
    with pytest.raises(InputError, match=message):
        read_field({"file": "tank.csv"}, tmp_path)
