"""Resistance, propellers and added resistance against published examples and measurements."""

import csv

import numpy as np

from marigrid.engine.components.vessel.hull import Hull
from marigrid.engine.components.vessel.powering import added_resistance, holtrop, savitsky, snnm
from marigrid.engine.components.vessel.powering.calm_water import powering_of
from marigrid.engine.components.vessel.powering.form import form_of
from marigrid.engine.components.vessel.powering.propeller import Propeller, open_water
from marigrid.engine.components.vessel.powering.water import KNOT, VISCOSITY_M2_PER_S, friction_coefficient
from marigrid.engine.core.constants import GRAVITY

from .comparison import SHARED_DATA, Case, Comparison

_DATA = SHARED_DATA / "reference" / "powering"
_1984 = ((25, 662, 12670), (27, 715, 14707), (29, 756, 16617), (31, 807, 18915), (33, 864, 21508), (35, 925, 24406))
_KCS = ((0.108, 3.796), (0.152, 3.641), (0.195, 3.475), (0.227, 3.467), (0.26, 3.711), (0.282, 4.501))
_KP505 = ((0.1, 0.482, 0.0677), (0.3, 0.387, 0.0557), (0.5, 0.285, 0.0437), (0.7, 0.185, 0.0311), (0.8, 0.137, 0.0247),
          (0.9, 0.083, 0.0181))  # fmt: skip

HULL_1984 = Hull(
    waterline_length_m=50, beam_m=12, draught_forward_m=3.1, draught_aft_m=3.3, displacement_m3=900,
    lcb_fraction=-0.045, midship_coefficient=0.78, waterplane_coefficient=0.8, entrance_angle_deg=25,
    transom_area_m2=10, appendage_area_m2=50, appendage_factor=3, design_speed_kn=30,
    propellers=2, blades=5, propeller_diameter_m=3.231, pitch_ratio=1.136, blade_area_ratio=0.763,
)  # fmt: skip


def holtrop_case() -> Case:
    powering, rows = powering_of(HULL_1984), []
    for speed_kn, resistance_kn, delivered_kw in _1984:
        ours_kn = powering.resistance(np.array([speed_kn * KNOT])).total[0] / 1000
        ours_kw = powering.in_calm_water(np.array([speed_kn])).power_kw[0]
        rows.append(Comparison(f"Resistance at {speed_kn} kn, kN", resistance_kn, ours_kn, 0.003, True))
        rows.append(Comparison(f"Delivered power at {speed_kn} kn, kW", delivered_kw, ours_kw, 0.003, True))
    return Case(
        "Holtrop's example of 1984",
        "The twin-screw ship of 50 m in Holtrop's paper, with her Wageningen B propellers, without cavitation. It shows"
        " that the method is implemented rightly, not that it suits a given ship.",
        "Nothing. The paper does not give the number of blades, and 5 is inferred from its results.",
        rows,
    )


def kcs_case() -> Case:
    hull = Hull(
        waterline_length_m=232.5, beam_m=32.2, draught_forward_m=10.8, displacement_m3=52030, lcb_fraction=-0.00938,
        midship_coefficient=0.985, waterplane_coefficient=0.822, bulb_area_m2=29.3, bulb_height_m=5.23,
        appendage_area_m2=115, wetted_area_m2=9424, entrance_angle_deg=12.6, design_speed_kn=24,
    )  # fmt: skip
    form, scale, rows = form_of(hull), 230 / 7.2786, []
    wetted_m2 = form.wetted_m2 + form.appendage_m2
    viscous = (form.wetted_m2 * holtrop.form_factor(form) + form.appendage_m2 * form.appendage_factor) / wetted_m2
    for froude, measured in _KCS:
        speed = np.array([froude * np.sqrt(GRAVITY * 230)])
        waves = holtrop.resistance(form, speed).pressure / (form.density_kg_per_m3 / 2 * speed**2 * wetted_m2)
        # The tank's water is more viscous, which is the same as a shorter model.
        friction = friction_coefficient(speed / np.sqrt(scale), form.length_m / scale * VISCOSITY_M2_PER_S / 1.27e-6)
        ours = 1000 * (viscous * friction + waves)[0]
        rows.append(Comparison(f"1,000 C_T at Froude number {froude}", measured, ours, 0.1, True))
    return Case(
        "The KRISO container ship in the towing tank",
        "Holtrop and Mennen's method against the measured resistance of the 7.3 m model. The tolerance is the 10 % that"
        " the method is said to be good to. One row is just over it.",
        "Nothing. The waterplane, bulb and entrance were derived by a third party from the hull's surface.",
        rows,
    )


def kp505_case() -> Case:
    rows, propeller = [], Propeller(0.25, 5, 0.997, 0.8, full_scale=False)
    for advance, *measured in _KP505:
        for name, reference, ours in zip(
            ("K_T", "K_Q"), measured, open_water(propeller, np.array(advance)), strict=True
        ):
            tolerance = 0.1 if 0.3 <= advance <= 0.8 else None
            rows.append(Comparison(f"{name} at J = {advance}", reference, float(ours), tolerance, True))
    return Case(
        "The KP505 propeller in open water",
        "The B-series with the same five blades, area ratio of 0.8 and pitch ratio of 0.997, against the measurements"
        " of that container ship's propeller, which is of another design. It works at J = 0.7.",
        "Nothing.",
        rows,
    )


def planing_case() -> Case:
    hull = Hull(
        method="planing", waterline_length_m=24.38, beam_m=4.267, draught_forward_m=0.8, deadrise_deg=10,
        displacement_m3=266_893 / GRAVITY / 1025, lcb_fraction=8.839 / 24.38 - 0.5, roughness_allowance=0,
        frontal_area_m2=0, appendage_area_m2=0,
    )  # fmt: skip
    speed = np.array([20.58])
    attitude = savitsky.attitude(form_of(hull), hull.deadrise_deg, speed)
    return Case(
        "A planing hull against OpenPlaning",
        "A smooth hull of 27 t with a beam of 4.27 m, at 40 kn. Both programs follow Savitsky.",
        "Nothing.",
        [
            Comparison("Trim, °", 2.21, attitude.trim_deg[0], 0.03, True),
            Comparison("Wetted length over beam", 3.45, attitude.wetted_ratio[0], 0.03, True),
            Comparison("Resistance, kN", 35.6, powering_of(hull).resistance(speed).total[0] / 1000, 0.03, True),
        ],
    )


def kwon_case() -> Case:
    form = form_of(Hull(waterline_length_m=233, beam_m=42, draught_forward_m=12.623, block_coefficient=0.85))
    rows = []
    for number, leg in enumerate(_rows("tanker_voyage.csv"), start=1):
        off_bow_deg = abs((leg["wind_from_deg"] - leg["course_deg"] + 180) % 360 - 180)
        given = (np.array(value) for value in (leg["still_water_kn"] * KNOT, leg["beaufort"], off_bow_deg))
        ours_kn = leg["still_water_kn"] * (1 - float(added_resistance.kwon_speed_loss(form, *given)))
        name = f"Leg {number}, Beaufort {leg['beaufort']:g}, kn"
        rows.append(Comparison(name, leg["published_kwon_speed_kn"], ours_kn, 0.01))
    return Case(
        "Kwon's speed loss on a tanker's voyage",
        "The speeds that Yang et al. (2020) worked out by Kwon's method for twelve legs. They are no measurements. The"
        " tolerance is their rounding.",
        "The block coefficient (0.85) and the volume (105,000 m³), which the paper does not give.",
        rows,
    )


def added_resistance_case() -> Case:
    table = _rows("snnm_regular_waves.csv")
    ship, columns = snnm.Ship(178, 32.26, 11.57, 0.84, 30, 37), ("Fn", "angle_from_bow_deg", "wavelength_over_L")
    froude, angle_deg, wavelength = (np.array([row[name] for row in table]) for name in columns)
    gaps = snnm.in_regular_waves(ship, froude, angle_deg, 178 * wavelength)
    gaps -= [row["R_over_rho_g_amp2_B2_per_L"] for row in table]
    stawave_n = added_resistance.stawave_n(1026, 20, 5, np.array(2.0), np.array(0.0))
    shallow = form_of(Hull(waterline_length_m=200, beam_m=20, draught_forward_m=6, displacement_m3=16_800))
    sinkage_m = added_resistance.sinkage_m(shallow, np.array(14.0), np.array(40.0))
    return Case(
        "Waves and shallow water against other programs",
        "SNNM against SINTEF's ship-model-lib from head to beam seas, and the others against pyseatrials. Following"
        " seas, in which open versions of SNNM differ, are not validated; nor are wind and sails.",
        "Nothing.",
        [
            Comparison(f"SNNM, the largest gap in {len(table)} coefficients of 0.1 to 7", 0, np.abs(gaps).max(), 0.001),
            Comparison("STAwave-1, N", 100_650.6, float(stawave_n), 0.001, True),
            Comparison("Sinkage in shallow water, m", 0.183, float(sinkage_m), 0.001),
        ],
    )


def _rows(name: str) -> list[dict[str, float]]:
    with (_DATA / name).open(encoding="utf-8", newline="") as file:
        return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]
