"""One small flap-like body, written as each solver would, must read alike."""

import shutil
import struct
from dataclasses import replace

import numpy as np
import pytest
from scipy.io import netcdf_file

from marigrid import InputError, simulate
from marigrid.engine.components.waves.physics import hulls
from marigrid.engine.components.waves.physics.coefficients import Coefficients
from marigrid.engine.components.waves.physics.long_waves import contradictions
from marigrid.engine.components.waves.physics.seas import Seas, Water
from marigrid.engine.components.waves.point_absorber import PointAbsorber
from marigrid.engine.components.waves.wave_fields import placed
from marigrid.engine.components.waves.wave_flap import WaveFlap
from marigrid.projects.readers.marine import hull_mesh, hydrodynamics, power_matrix, sea_table, wave_spectra
from marigrid.projects.readers.marine.panel_codes.files import text_of

from validation import waves
from wave_plants import UNLIMITED, farm, record_of

OMEGA = np.array([0.4, 0.8, 1.2, 1.6, 2.0])
RANDOM = np.random.default_rng(4)
ADDED, DAMPING = RANDOM.uniform(1e4, 9e4, (2, 5, 6, 6))
FORCE = RANDOM.uniform(1e4, 9e4, (5, 6)) * np.exp(1j * RANDOM.uniform(-3, 3, (5, 6)))
STIFFNESS = np.diag([0, 0, 3e5, 1e6, 2e6, 0])
NAMES = ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")
PLANAR = np.ix_([0, 2, 4], [0, 2, 4])


def line(*values):
    return " ".join(f"{value:.7E}" if isinstance(value, float) else str(value) for value in values) + "\r\n"


def write_hydrostatics(folder):
    text = " XF = 0.0 - XG = 0.0\n YF = 0.0 - YG = 0.0\n ZF = -2.0 - ZG = -3.0\n Displacement = 0.12E+03\n"
    (folder / "Hydrostatics.dat").write_text(text, encoding="ascii")
    np.savetxt(folder / "KH.dat", STIFFNESS)


def write_wamit(folder, unit_m=1.0):
    """With a length scale of 2 m, and the periods that stand for zero and infinity."""
    arms = np.array([1, 1, 1, 2, 2, 2])
    mass, c = 1025 * 8 * np.outer(arms, arms), STIFFNESS / (1025 * 9.81 * 4 * np.outer(arms, arms))
    text = (
        f" WAMIT\n Gravity: {9.81 / unit_m}  Length scale: {2 / unit_m}\n Water depth: {20 / unit_m}\n"
        f" XBODY = 0.0 YBODY = 0.0 ZBODY = {-3 / unit_m} PHIBODY = 0.0\n"
        f" Volumes (VOLX,VOLY,VOLZ): {line(*[120 / unit_m**3] * 3)}"
        f" C(3,3),C(3,4),C(3,5): {c[2, 2]} 0. 0.\n C(5,5),C(5,6): {c[4, 4]} 0.\n Gravity  (Xg,Yg,Zg): 0. 0. 0.\n"
        " Wave period = infinite\n ADDED-MASS COEFFICIENTS\n 1 1 5.0\n"
    )
    for at, omega in enumerate(OMEGA):
        text += (
            f" Wave period (sec) = {2 * np.pi / omega:.6E}\n ADDED-MASS AND DAMPING COEFFICIENTS\n I J A(I,J) B(I,J)\n"
        )
        for i, j in np.ndindex(6, 6):
            text += line(i + 1, j + 1, ADDED[at, i, j] / mass[i, j], DAMPING[at, i, j] / mass[i, j] / omega)
        for title, heading, factor in (
            ("DIFFRACTION EXCITING FORCES", 90, 2),
            ("", 0, 1),
            ("RESPONSE AMPLITUDE", 0, 3),
        ):
            text += f" {title}\n Wave Heading (deg) : {heading}\n"
            for i, force in enumerate(factor * FORCE[at] / (1025 * 9.81 * 4 * arms)):
                text += line(i + 1, abs(force), np.angle(force, deg=True))
    (folder / "hull.out").write_bytes(text.encode())
    return "hull.out"


def write_nemoh(folder):
    """With frequencies in Hz, as version 3 may write them."""
    motions = "".join(
        f"{1 + at // 3} {line(*np.eye(3, dtype=int)[at % 3], 0, 0, -3).strip()} ! {NAMES[at]}\n" for at in range(6)
    )
    case = (
        f"--- Sea\n1025 ! RHO\n9.81\n20.\n0. 0.\n--- Bodies\n1\n--- Body 1\nhull.dat\n8 6\n6\n{motions}6\n{motions}0\n"
    )
    (folder / "Nemoh.cal").write_text(case, encoding="ascii")
    radiation, excitation = 'VARIABLES="f (Hz)"\n', 'VARIABLES="f (Hz)"\nZone t="Force - beta = 0.0 deg",I= 5,F=POINT\n'
    for j in range(6):
        radiation += f'Zone t="Motion of body 1 in DoF {j + 1}",I= 5,F=POINT\n'
        for at, omega in enumerate(OMEGA):
            radiation += line(omega / 2 / np.pi, *np.column_stack([ADDED[at, :, j], DAMPING[at, :, j]]).ravel())
    for omega, force in zip(OMEGA, FORCE, strict=True):
        excitation += line(omega / 2 / np.pi, *np.column_stack([np.abs(force), -np.angle(force)]).ravel())
    for name in ("results", "mesh"):
        (folder / name).mkdir()
    (folder / "results" / "RadiationCoefficients.tec").write_bytes(radiation.encode())
    (folder / "results" / "ExcitationForce.tec").write_bytes(excitation.encode("utf-16"))
    write_hydrostatics(folder / "mesh")
    return "results/ExcitationForce.tec"


def write_capytaine(folder):
    """With one frequency at which the solver failed."""
    with netcdf_file(folder / "hull.nc", "w") as file:
        sizes = {"omega": 6, "radiating_dof": 6, "influenced_dof": 6, "complex": 2, "wave_direction": 1, "letters": 5}
        for name, size in sizes.items():
            file.createDimension(name, size)
        for name in ("radiating_dof", "influenced_dof"):
            file.createVariable(name, "c", (name, "letters"))[:] = np.array(NAMES, "S5").view("S1").reshape(6, 5)
        force = np.vstack([FORCE, np.full(6, np.nan)])[:, None]
        by_motion = ("omega", "radiating_dof", "influenced_dof")
        for name, dimensions, values in (
            ("omega", ("omega",), [*OMEGA, 1.0]),
            ("wave_direction", ("wave_direction",), [0]),
            ("rho", ("wave_direction",), [1025]),
            ("water_depth", ("wave_direction",), [20]),
            ("added_mass", by_motion, np.vstack([ADDED, ADDED[:1]]).swapaxes(1, 2)),
            ("radiation_damping", by_motion, np.vstack([DAMPING, ADDED[:1]]).swapaxes(1, 2)),
            ("excitation_force", ("complex", "omega", "wave_direction", "influenced_dof"), [force.real, -force.imag]),
        ):
            file.createVariable(name, "d", dimensions)[:] = np.array(values)
    write_hydrostatics(folder)
    return "hull.nc"


@pytest.mark.parametrize("write", [write_wamit, write_nemoh, write_capytaine])
def test_each_solvers_conventions_are_reconciled_and_a_cut_file_is_refused(write, tmp_path):
    name = write(tmp_path)
    read = Coefficients.of(hydrodynamics.read_field({"file": name}, tmp_path))
    assert read.omega == pytest.approx(OMEGA, rel=1e-5)
    assert read.added_mass == pytest.approx(ADDED[:, *PLANAR], rel=1e-5)
    assert read.damping == pytest.approx(DAMPING[:, *PLANAR], rel=1e-5)
    assert read.force == pytest.approx(FORCE[:, ::2], rel=1e-5)
    assert read.stiffness == pytest.approx(STIFFNESS[PLANAR])
    assert (*read.volume, *read.centre[0], read.depth_m, read.density) == (120, 0, -3, 20, 1025)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:700])
    with pytest.raises(InputError, match=name.rpartition("/")[2]):
        hydrodynamics.read_field({"file": name}, tmp_path)


def test_wamits_gravity_shows_its_unit_of_length(tmp_path):
    def read(unit_m):
        return hydrodynamics.read_field({"file": write_wamit(tmp_path, unit_m)}, tmp_path)

    metres, feet = read(1.0), read(0.3048)
    for name in metres.arrays:
        assert feet[name] == pytest.approx(metres[name], rel=1e-6), name
    with pytest.raises(InputError, match="gravity of 1 fits none"):
        read(9.81)


@pytest.mark.parametrize(("stiffness", "volume", "named"), [(1, 1, ""), (0.9, 1, "stiffness"), (1, 1.2, "volume")])
def test_hydrostatics_are_held_against_the_force_in_long_waves(stiffness, volume, named):
    """A buoy of 10 m² and 20 m³ whose forces are those of Taylor's long-wave approximation."""
    omega, added_kg, weight = np.array([0.1, 0.2, 0.3, 0.6, 1.0]), np.diag([9e3, 12e3]), 1025 * 9.81 * 10
    inertia_kg = 1025 * 20 + np.diag(added_kg)
    force = np.stack([1j * omega**2 * inertia_kg[0], weight - omega**2 * inertia_kg[1]], axis=1)
    matrices, restoring = np.tile(added_kg, (5, 1, 1)), np.diag([0, stiffness * weight])
    body = [(0, 0), (0, 1)], np.array([20.0 * volume]), np.zeros((1, 2))
    found = contradictions(Coefficients(omega, matrices, 0 * matrices, force, restoring, *body, 1025, np.inf))
    assert [named in message for message in found] == [True] * bool(named)


@pytest.mark.reference
@pytest.mark.parametrize("name", ["wamit/rm3.out", "nemoh2/Nemoh.cal", "capytaine/rm3_hydrodynamics.nc"])
def test_real_results_agree_with_their_hydrostatics_until_those_are_changed(shared_data, name):
    real = Coefficients.of(hydrodynamics.read_field({"file": name}, shared_data / "reference" / "wave_rm3"))
    assert contradictions(real) == []
    assert "heave stiffness of body 1" in contradictions(replace(real, stiffness=0.93 * real.stiffness))[0]


@pytest.mark.reference
def test_wamits_out_file_alone_gives_what_its_numeric_files_do(shared_data, tmp_path):
    folder = shared_data / "reference" / "wave_rm3" / "wamit"
    shutil.copy(folder / "rm3.out", tmp_path)
    alone, full = (Coefficients.of(hydrodynamics.read_field({"file": "rm3.out"}, at)) for at in (tmp_path, folder))
    assert np.allclose(alone.damping, full.damping, rtol=1e-5) and np.allclose(alone.force, full.force, rtol=0.01)
    assert (alone.force != full.force).any()


@pytest.mark.reference
def test_the_imported_oswec_yields_like_our_own_plate(shared_data):
    results = hydrodynamics.read_field(
        {"file": "wave_oswec/capytaine/oswec_hydrodynamics.nc"}, shared_data / "reference"
    )
    assert "3 without a result" in results.describe()
    fields = {"hinge_depth_m": 8.9, "mass_t": 127, "inertia_t_m2": 1850, **UNLIMITED}
    seas, imported = Seas(Water(depth_m=10.9, density=1000), (2.0,), (8.0,)), WaveFlap(imported=results, **fields)
    assert imported.oscillator(seas.water).mass.item() == pytest.approx(1.85e6 + 127e3 * 5**2)
    own = WaveFlap(panels="coarse", **fields).performance(seas).power_kw
    assert imported.performance(seas).power_kw == pytest.approx(own, rel=0.05)


@pytest.mark.reference
def test_rm3_from_capytaine_and_nemoh_is_what_the_raw_numbers_give(shared_data):
    omega, heaves = np.pi / 4, [2, 8]
    with netcdf_file(waves.REFERENCE / "wave_rm3" / waves.RM3_FILES["Capytaine"], mmap=False) as file:
        raw = {name: variable.data for name, variable in file.variables.items()}
    added_mass, damping, force = (
        np.array([np.interp(omega, raw["omega"], column) for column in values.T])
        for values in (
            raw["added_mass"][:, heaves, heaves],
            raw["radiation_damping"][:, heaves, heaves],
            (raw["excitation_force"][0] + 1j * raw["excitation_force"][1])[:, 0, heaves],
        )
    )
    mass, spring = np.array([725.83e3, 886.69e3]), 9810 * np.array([285.52, 28.238])
    impedance = np.diag(damping - 1j * (omega * (mass + added_mass) - spring / omega)) + 1.2e6 * (2 * np.eye(2) - 1)
    expected_kw = 600 * abs(np.diff(np.linalg.solve(impedance, 1.25 * force)).item()) ** 2
    assert waves.rm3("Capytaine").performance(waves.RM3_SEA).power_kw.item() == pytest.approx(expected_kw, rel=1e-3)
    assert waves.rm3("Nemoh").performance(waves.RM3_SEA).power_kw.item() == pytest.approx(expected_kw, rel=0.01)


def box_panels():
    """8 m square, from 3 m under the surface to 1 m above it."""
    half = hulls.raft(8, 8, 4, 0, 0.5).parts[0].panels + np.array([4, 0, 1])
    return half, np.concatenate([half, (half * [1, -1, 1])[:, ::-1]])


def test_meshes_in_every_format_give_one_hull_which_is_solved(tmp_path):
    half, whole = box_panels()
    triangles = np.concatenate([whole[:, :3], whole[:, [0, 2, 3]]])
    facets = b"".join(struct.pack("<12fH", 0, 0, 0, *1e3 * corners[::-1].ravel(), 0) for corners in triangles)
    corners = "".join(line(at + 1, *point) for at, point in enumerate(half.reshape(-1, 3)))
    faces = "".join(line(*range(at, at + 4)) for at in range(1, 4 * len(half), 4))
    files = {
        "a.STL": b"solid".ljust(80) + struct.pack("<I", len(triangles)) + facets,
        "b.stl": "".join(line("vertex", *point) for point in triangles.reshape(-1, 3)).encode(),
        "c.obj": "".join("".join(line("v", *p) for p in panel) + "f -4/1 -3/1 -2/1 -1/1\n" for panel in whole).encode(),
        "d.gdf": (f"Box\n1 9.81 ULEN\n0 1\n{len(half)}\n" + "".join(line(*p.ravel()) for p in half)).encode("utf-16"),
        "e.dat": f"2 1\n{corners}0 0 0 0\n{faces}".encode(),
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
        mesh = hull_mesh.read_field({"file": name}, tmp_path)
        panels = placed(mesh, "mm" if name == "a.STL" else "m", 0.0)["panels"]
        assert hulls.hydrostatics(hulls.Part(panels), 1).volume == pytest.approx(192), name
    buoy, seas = PointAbsorber(mesh=mesh, control="conjugate", **UNLIMITED), Seas(Water("regular"), (1.0,), (8.0,))
    for field, value in (("mesh_unit", "mm"), ("mesh_lowering_m", -3)):
        assert [problem.field for problem in buoy.replaced(**{field: value}).site_problems(seas.water)] == [field]
    assert buoy.displacement_m3(seas.water) == pytest.approx(192)
    width_m = 1e3 * buoy.performance(seas).power_kw / seas.flux_w_per_m
    assert width_m == pytest.approx(9.81 / (np.pi / 4) ** 2, rel=0.03)


def test_meshes_with_decimal_commas_or_padding(tmp_path):
    triangles = np.concatenate([box_panels()[1][:, corners] for corners in ([0, 1, 2], [0, 2, 3])]) / 8
    points = [" ".join(map(str, point)).replace(".", ",") for point in triangles.reshape(-1, 3)]
    facets = b"".join(struct.pack("<12fH", 0, 0, 0, *corners.ravel(), 0) for corners in triangles)
    files = {
        "a.obj": "".join(f"v {point}\n" + "f -3 -2 -1\n" * (at % 3 == 2) for at, point in enumerate(points)).encode(),
        "b.stl": bytes(80) + struct.pack("<I", len(triangles)) + facets + b"\r\n",
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
        assert hull_mesh.read_field({"file": name}, tmp_path)["panels"][:, :3] == pytest.approx(triangles)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.stl", "solid\n" + "vertex 0 0 1\nvertex 0 1 0\nvertex 1 0 0\n" * 9, "hole"),
        ("a.gdf", "\n1\n0 0\n2 1\n", "patches"),
        ("a.gdf", "Box\n0 1\n4\n0 0 0\n", "ULEN and GRAV"),
        ("a.obj", "v 0 0 0\ncstype bspline\nsurf 0 1 0 1 1\n", "NURBS"),
    ],
    ids=["cut short", "higher order", "lost line", "NURBS"],
)
def test_meshes_that_would_be_misread_are_refused(tmp_path, name, text, message):
    (tmp_path / name).write_text(text, encoding="ascii")
    with pytest.raises(InputError, match=message):
        hull_mesh.read_field({"file": name}, tmp_path)


@pytest.mark.parametrize("emptied", ["Nemoh.cal", "mesh/KH.dat", "results/RadiationCoefficients.tec"])
def test_the_faulty_one_of_a_solvers_files_is_named(tmp_path, emptied):
    write_nemoh(tmp_path)
    (tmp_path / emptied).write_bytes(b"")
    with pytest.raises(InputError, match=f"{emptied.rpartition('/')[2]}(: it)? is cut short"):
        hydrodynamics.read_field({"file": "Nemoh.cal"}, tmp_path)


def read_obj(panels, folder):
    """With a comment and a continued line."""
    faces = ("".join(line("v", *point) for point in panel) + "f -4 -3 \\\r\n-2 -1 # side\r\n" for panel in panels)
    (folder / "hull.obj").write_bytes("".join(faces).encode())
    return hull_mesh.read_field({"file": "hull.obj"}, folder)


def mesh_checks(mesh, **fields):
    return [one.check for one in PointAbsorber(mesh=mesh, **fields).site_problems(Water("regular"))]


def test_a_hull_that_is_not_closed_under_water_is_warned_of(tmp_path):
    half, whole = box_panels()
    twice = read_obj([*whole, *whole], tmp_path)
    assert hulls.enclosed_volumes(twice["panels"]) == pytest.approx([8 * 8 * 3] * 5) and not mesh_checks(twice)
    is_bow = (whole[..., 0] == whole[..., 0].max()).all(axis=1)
    inward_bow = np.where(is_bow[:, None, None], whole[:, ::-1], whole)
    for panels in (half, whole[~is_bow], inward_bow, [*whole, *whole[:, ::-1]]):
        assert mesh_checks(read_obj(panels, tmp_path)) == ["open-hull"]


def test_a_gdf_file_in_feet_says_so_and_may_have_blank_lines(tmp_path):
    half = box_panels()[0]
    text = f"Box\n\n1 32.174\n0 1\n\n{len(half)}\n" + "".join(line(*panel.ravel()) for panel in half)
    (tmp_path / "box.gdf").write_bytes(text.encode())
    mesh = hull_mesh.read_field({"file": "box.gdf"}, tmp_path)
    assert (mesh_checks(mesh), mesh_checks(mesh, mesh_unit="ft")) == (["mesh-in-another-unit"], [])
    assert hulls.enclosed_volumes(placed(mesh, "ft", 0.0)["panels"]) == pytest.approx([192 * 0.3048**3] * 5)


def test_wamits_numeric_file_is_left_out_if_cut_short_and_refused_if_of_another_run(tmp_path):
    def added_mass(factor, lost_rows=0):
        arms = np.array([1, 1, 1, 2, 2, 2])
        values = factor * ADDED / (1025 * 8 * np.outer(arms, arms))
        rows = [line(2 * np.pi / OMEGA[at], i + 1, j + 1, values[at, i, j], 1.0) for at, i, j in np.ndindex(5, 6, 6)]
        (tmp_path / "hull.1").write_bytes("".join(rows[: len(rows) - lost_rows]).encode())
        return hydrodynamics.read_field({"file": write_wamit(tmp_path)}, tmp_path)["added_mass"][:, 1, 1]

    assert added_mass(1.001) == pytest.approx(1.001 * ADDED[:, 2, 2])
    assert added_mass(1.001, lost_rows=20) == pytest.approx(ADDED[:, 2, 2])
    with pytest.raises(InputError, match=r"hull\.1 is of another run"):
        added_mass(1.5)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("RadiationCoefficients.tec", "DoF 2", "DoF 1", "6 motions"),
        ("ExcitationForce.tec", "f (Hz)", "w (rad/s)", "other frequencies"),
    ],
)
def test_nemohs_files_must_be_of_one_run(tmp_path, name, old, new, message):
    write_nemoh(tmp_path)
    path = tmp_path / "results" / name
    path.write_bytes(text_of(path).replace(old, new).encode())
    with pytest.raises(InputError, match=message):
        hydrodynamics.read_field({"file": "Nemoh.cal"}, tmp_path)


def test_results_copied_from_a_web_page_have_no_break_spaces(tmp_path):
    path = tmp_path / write_wamit(tmp_path)
    path.write_bytes(path.read_bytes().replace(b" ", "\N{NO-BREAK SPACE}".encode()))
    assert np.sort(hydrodynamics.read_field({"file": path.name}, tmp_path)["omega"]) == pytest.approx(OMEGA)


@pytest.mark.parametrize(
    "text",
    [
        "Hs\\Te,6,8,10,12\n0.5,1,2,3,\n1.5,10,20,30,40.5\n2.5,0,0,0,0\n3.5,0,0,0,0\n",
        "Hs/Te,６．０,８,１０,１２\n0.5,1,2,3,0\n1.5,10,20,30,40.5\n2.5,0,0,0,0\n",
        "Power in W\n\n;6;8;10;12\n3,5;0;0;0;0\n2,5;0;0;0;0\n1,5;10000;20000;30000;40500\n0,5;1000;2000;3000;0\n",
        "Te/Hs,0.5,1.5,2.5,3.5\n6,1,10,0,0\n8,2,20,0,0\n10,3,30,0,0\n12,0,40.5,0,0\n",
    ],
)
def test_a_power_matrix_as_people_save_it(text, tmp_path):
    (tmp_path / "matrix.csv").write_text(text, encoding="utf-8-sig")
    matrix = power_matrix.read_field({"file": "matrix.csv"}, tmp_path)
    assert (matrix["heights"][1], matrix["periods"][3]) == (1.5, 12)
    assert matrix["values"][:2] == pytest.approx(np.array([[1, 2, 3, 0], [10, 20, 30, 40.5]]))


def test_what_is_no_table_of_seas_or_of_spectra_is_refused(tmp_path):
    (tmp_path / "other.csv").write_text("a,b\n1,2\n3,4\n", encoding="utf-8")
    for reader, message in ((sea_table, "no table by height"), (wave_spectra, "no table of spectra")):
        with pytest.raises(InputError, match=message):
            reader.read_field({"file": "other.csv"}, tmp_path)


def test_spectra_with_a_missing_record_are_filled_with_a_warning(tmp_path):
    rows = [f"2025 01 01 {hour:02} 00 " + line(*[999.0 if hour == 5 else 3.125] * 8) for hour in range(24)]
    header = "#YY MM DD hh mm " + " ".join(f"{0.07 + 0.01 * at:.2f}" for at in range(8)) + "\n"
    (tmp_path / "buoy.txt").write_bytes((header + "".join(rows)).encode())
    project = farm({"spectra": str(tmp_path / "buoy.txt")}, days=1)
    assert record_of(project).height_m == pytest.approx(np.full(24, 2.0))
    assert "Gaps of 1 h" in simulate(project).warnings[0]
    (tmp_path / "spoilt.txt").write_bytes(
        (header.replace("0.14", "0.14 O.15") + "".join(rows).replace("\r", " 1.0\r")).encode()
    )
    assert "'O.15'" in wave_spectra.read_field({"file": "spoilt.txt"}, tmp_path).about["notes"][-1]


@pytest.mark.reference
def test_real_sites_and_matrices(shared_data):
    inputs = shared_data / "inputs"
    buoy = farm({"spectra": str(inputs / "ndbc" / "46042w1996_spectral.txt.gz")}, 366, {"start": "1996-01-01"})
    assert record_of(buoy).height_m.mean() == pytest.approx(2.19251, rel=0.005)
    for name, power_kw in (("RM3", 83.8), ("RM5", 126.5), ("RM6", 145.6)):
        matrix = str(shared_data / "reference" / "power_matrices" / f"{name}_kW.csv")
        result = simulate(farm({"height_m": 2.25, "period_s": 8.5}, days=1, matrix=matrix))
        assert result.components["w"]["energy_kwh"] == pytest.approx(24 * power_kw)
    scatter, matrix = (str(inputs / "wave" / f"sam_{name}_matrix.csv") for name in ("scatter", "power"))
    shares, power = (np.loadtxt(name, delimiter=",")[1:, 1:] for name in (scatter, matrix))
    year = simulate(farm({"scatter": scatter}, days=365, matrix=matrix, cut_out_height_m=10))
    assert year.components["w"]["energy_kwh"] == pytest.approx(8760 * (shares * power).sum() / shares.sum(), rel=0.001)
