"""Small plants by the sea. Wave devices get made-up coefficients, so that no hull has to be solved."""

import numpy as np
from ocean_records import COLUMNS, gauge, tank_record

from marigrid import Series
from marigrid.engine.components.tidal.rotors.polars import Table, bundled
from marigrid.engine.core.bundle import Bundle

from plants import H2, OSAKA, battery, genset, hourly, load, plant
from wave_plants import HULL_SHAPES, made_up_hull

IN_TIME = ("method", "accumulator_s", "rotor_inertia_kg_m2")
TESTED_APART = [f"{kind}.{name}" for kind, names in HULL_SHAPES.items() for name in names]
"""They change the hull that is solved, which `test_hull_shapes` shows without solving it."""
TESTED_APART += [f"{kind}.{name}" for kind in HULL_SHAPES for name in IN_TIME]
"""They need the time domain, which is tried on single sea states."""

ECONOMICS = {"economics": {"off_hire_per_day": 100}}
STEADY = {"given_by": "steady", "height_m": 2.5, "period_s": 7, "direction_deg": 270, "depth_m": 25}


def at_sea(kind, site_kind, site=None, other=None, days=1, **fields):
    def make():
        parts = {"ac": {"kind": "bus"}, "aft": {"kind": "bus"}, "town": load(300), "diesel": genset(400)}
        sites = {"sea": {"kind": site_kind, **(site or {})}, "other": {"kind": site_kind, **(other or {})}}
        unit = {"kind": kind, "bus": "ac", "life_years": 10, **fields}
        return plant(days=days, sections=ECONOMICS, **parts, **sites, it=unit)

    return make


def alone(kind, site_kind):
    return lambda: plant(town=load(300), sea={"kind": site_kind}, it={"kind": kind, "bus": "ac"})


def feeding(kind, device, days=1, **fields):
    """A site under trial, with one device."""
    return lambda: plant(
        days=days, town=load(300), diesel=genset(400), it={"kind": kind, **fields}, unit={"bus": "ac", **device}
    )


def in_waves(kind, **fields):
    return at_sea(kind, "wave_climate", STEADY, STEADY | {"height_m": 1}, **{"count": 2, **fields})


def oscillating(kind, **fields):
    return in_waves(kind, **{"shape": "imported", "imported": made_up_hull(), **fields})


def table(values):
    return Bundle({"heights": np.array([1.0, 2, 4]), "periods": np.array([5.0, 8, 12]), "values": np.array(values)})


def spectra(peak_hz):
    frequency = np.linspace(0.04, 0.4, 37)
    density = np.tile(5 * np.exp(-(((frequency - peak_hz) / 0.03) ** 2)), (24, 1))
    return Bundle({"frequency": frequency, "density": density, "edges_s": 3600.0 * np.arange(25)})


def solar(**fields):
    fields = {"kind": "solar_hydrogen", "bus": "h2", "step_s": 60, "life_years": 10, **fields}
    use = {"kind": "hydrogen_demand", "bus": "h2", "flow_kg_per_h": 10}
    others = {"h2": H2, "other_h2": H2, "here": OSAKA, "there": OSAKA | {"seed": 7}, "use": use}
    others |= {"other_use": use | {"bus": "other_h2"}, "trailer": {"kind": "hydrogen_supply", "bus": "h2"}}
    others |= {"rack": {"kind": "hydrogen_supply", "bus": "other_h2", "price_per_kg": 9}}
    return lambda: plant(time={"start": "2025-05-01"}, sections=ECONOMICS, **others, it=fields)


def in_tank(test, **columns):
    named = {"time_column": "time", "motion_column": "piston", **columns}
    return lambda: plant(
        town=load(1), diesel=genset(2), it={"kind": "tank_test", "test": test, "record": tank_record(), **named}
    )


FACING = {"heading_deg": 250}
RAMP = {"kind": "overtopping", "mounting": "floating", **FACING}
BUOY = {"kind": "point_absorber", "shape": "imported", "imported": made_up_hull(1)}
SERIES = {"given_by": "series", "height": hourly([1, 2], "m"), "period": hourly([7, 9], "s")}
SCATTER = table([[1.0, 2, 0], [1, 3, 1], [0, 1, 1]])
BODIES = ("wave_flap", "wave_raft", "wave_duck", "wave_gyro")
CHAMBERS = ("water_column", "duct_buoy", "chamber_hull", "caisson_column")
TURBINE = {"kind": "tidal_turbine", "rotor": "coefficients", "orientation": "two-way", "heading_deg": 80}
SLOW = {"spring_speed_m_per_s": 2}
M2 = [{"name": "M2"}, {"name": "K1"}]
BLADE = [{"span_m": span, "chord_m": 1.5 - span / 8, "twist_deg": 30 / span} for span in (1.5, 4, 8)]
ANGLES = np.array([-10.0, 0, 10, 15])
POLARS = bundled([[Table(1e6, ANGLES, lift * (ANGLES + 3), 0.01 + 2e-4 * ANGLES**2, -1.0)] for lift in (0.1, 0.08)])
POINTS = [
    {"current_a_per_cm2": current, "cell_v": 1.55 + 0.15 * current - 0.002 * celsius, "temperature_c": celsius}
    for celsius in (40, 70)
    for current in (0.2, 1, 2, 5)
]

PLANTS = {
    "battery": [lambda: plant(town=load(10), diesel=genset(50), it=battery(100, reserve_soc=0.5))],
    "wave_climate": [
        feeding("wave_climate", RAMP, direction_deg=270),
        feeding("wave_climate", RAMP, **SERIES),
        feeding("wave_climate", RAMP, given_by="scatter", scatter=SCATTER),
        feeding("wave_climate", RAMP, given_by="spectra", spectra=spectra(0.1)),
    ],
    "point_absorber": [oscillating("point_absorber", imported=made_up_hull(bodies)) for bodies in (1, 2)],
    **{kind: [oscillating(kind, **FACING)] for kind in (*BODIES, *CHAMBERS)},
    "wave_raft": [oscillating("wave_raft", rated_kw=10, **FACING)],
    "wave_gyro": [
        oscillating("wave_gyro", rated_kw=20, flywheel_loss_kw=0.1, damping_kilonewton_s_per_m=100, **FACING)
    ],
    "water_column": [oscillating("water_column", mounting="wall", **FACING), oscillating("water_column")],
    "overtopping": [in_waves("overtopping", reflector_width_m=100, **FACING)],
    "wave_matrix": [in_waves("wave_matrix", **FACING)],
    "tank_test": [
        in_tank("free_decay", motion_column="heave"),
        in_tank("regular_wave"),
        in_tank("orifice", flow_column="flow", pressure_column="pressure"),
        in_tank("forced_piston", force_column="force"),
    ],
    "tide": [
        feeding("tide", {"kind": "tidal_range"}),
        feeding("tide", {"kind": "tidal_range"}, given_by="constituents", constituents=M2),
        feeding("tide", {"kind": "tidal_range"}, given_by="record", record=gauge(level_m=4)),
    ],
    "current": [
        feeding("current", TURBINE, **SLOW),
        feeding("current", TURBINE, given_by="constituents", constituents=M2),
        feeding("current", TURBINE, given_by="record", record=gauge(east_m_per_s=2, north_m_per_s=0.3)),
        feeding("current", TURBINE, given_by="series", speed=hourly([1, 2], "m/s")),
        feeding("current", {"kind": "tidal_turbine", "rotor": "darrieus"}, **SLOW),
    ],
    "tidal_turbine": [
        at_sea("tidal_turbine", "current", None, SLOW, rotor="coefficients", count=4, rows=2, shroud_speed_up=1.1),
        at_sea("tidal_turbine", "current", rotor="horizontal-table", blade=BLADE, polars=POLARS),
        # A foil that follows the current is always at its best frequency, whatever that is.
        at_sea("tidal_turbine", "current", rotor="foil", fixed_speed_rpm=12),
    ],
    "tidal_range": [at_sea("tidal_range", "tide", None, {"spring_range_m": 7}), alone("tidal_range", "tide")],
    "otec": [
        at_sea("otec", "sea_temperature", None, {"monthly_cold_c": [6]}, cooling_kw=100),
        alone("otec", "sea_temperature"),
    ],
    "sea_temperature": [feeding("sea_temperature", {"kind": "otec", "pipe_length_m": 1200})],
    "solar_hydrogen": [
        solar(),
        solar(string_groups=2, field_area_m2=1e4, shade=0.3, step_s=10),
        solar(polarisation="points", measured_points=POINTS),
        solar(thresholds=[{"cells": 240, "from_a": 200}]),
    ],
}
VALUES = {
    **{f"{kind}.imported": [made_up_hull(force=0.5)] for kind in (*BODIES, *CHAMBERS)},
    **{f"{kind}.control": ["fixed", "conjugate"] for kind in (*BODIES, "point_absorber")},
    "point_absorber.imported": [made_up_hull(1, force=0.5)],
    "wave_climate.scatter": [table(np.eye(3))],
    "wave_climate.spectra": [spectra(0.13)],
    "wave_matrix.matrix": [table(50 * np.ones((3, 3)))],
    "tank_test.record": [tank_record(period_s=2)],
    **{f"tank_test.{role}_column": [heading] for role, heading in COLUMNS.items()},
    "tide.record": [gauge(level_m=3)],
    "tide.constituents.name": ["S2", "O1"],
    "current.record": [gauge(east_m_per_s=1.5, north_m_per_s=0.3)],
    "current.constituents.name": ["S2", "O1"],
    "tidal_turbine.blade.section": [2],
    "solar_hydrogen.thresholds.cells": [210, 270],
    "tidal_turbine.polars": [None],
    "solar_hydrogen.irradiance": [Series(np.full(1440, 500.0), "W/m2", 60, placement="repeat")],
}
SHOWN_ONLY = [
    "tidal_turbine.savonius_tip_speed_ratio",
    *(f"tank_test.{name}" for name in ("test", "record", "scale", "density_kg_per_m3", "start_s")),
    *(f"tank_test.{name}_diameter_m" for name in ("orifice", "chamber")),
    *(f"tank_test.{role}_column" for role in COLUMNS),
]
