import json
from threading import Event

import numpy as np
import pytest

from marigrid import InputError, Series, check, load, load_results, save, simulate
from marigrid.engine.components.kinds import kind_named, kinds
from marigrid.engine.components.waves import wave_device
from marigrid.engine.components.waves.physics import panel_method, spectra
from marigrid.engine.components.waves.physics.hulls import hydrostatics
from marigrid.engine.components.waves.physics.seas import Seas, Water
from marigrid.engine.components.waves.point_absorber import PointAbsorber
from marigrid.engine.components.waves.water_column import WaterColumn
from marigrid.engine.components.waves.wave_oscillator import WaveOscillator
from marigrid.engine.components.waves.wave_raft import WaveRaft
from marigrid.engine.core.bundle import Bundle
from marigrid.engine.core.charts import Matrix
from marigrid.engine.core.errors import CancelledError
from marigrid.engine.run.context import ProjectContext
from marigrid.engine.views.devices import changes_of, device_actions, device_charts
from marigrid.projects.store.precomputed import with_work_kept

from wave_plants import UNLIMITED, device, farm, island, record_of, sea

HEIGHTS, PERIODS = np.array([0.5, 1.5, 2.5]), np.array([6.0, 8.0, 10.0, 12.0])


def table(values):
    return Bundle({"heights": HEIGHTS, "periods": PERIODS, "values": values})


def energy_kwh(project):
    return simulate(project).components["w"]["energy_kwh"]


def checks(project):
    return {(problem.check, problem.component, problem.field) for problem in check(project)}


def test_the_example_needs_no_solver_and_every_device_saves_fuel(monkeypatch):
    monkeypatch.setattr(panel_method, "_solved", None)
    results = {name: simulate(island(), name) for name in island().scenarios}
    alone = results.pop("diesel-only").summary["fuel_l"]
    assert len(results) == 4 and all(result.summary["fuel_l"] < 0.95 * alone for result in results.values())
    assert not any(result.warnings for result in results.values())


@pytest.mark.parametrize("id_", ["offshore", "buoy", "flap", "column", "ramp"])
@pytest.mark.parametrize("step", [None, 4000])
def test_every_view_of_the_example_has_numbers(id_, step):
    charts = list(device_charts(island(), id_, None, step))
    assert len(charts) >= 5 and all(len(chart.rows()) > 1 for chart in charts)


def test_a_new_diameter_is_solved_with_progress_changes_the_fuel_and_can_be_stored(tmp_path, monkeypatch):
    smaller, cancel, told = island().updated({"buoy.diameter_m": 9, "buoy.panels": "coarse"}), Event(), []
    with pytest.raises(CancelledError):
        simulate(smaller, status=lambda text, share: share > 0.2 and cancel.set(), cancel=cancel)
    fuel_l = simulate(smaller, status=lambda text, share: told.append(text)).summary["fuel_l"]
    assert fuel_l > 1.02 * simulate(island()).summary["fuel_l"] and told.count("Computing hydrodynamics") > 15
    (store,) = device_actions(smaller, "buoy")
    assert with_work_kept(smaller, []) == (smaller, [])
    save(tmp_path / "stored.mgrid", *with_work_kept(smaller, [simulate(smaller)]))
    reopened, (result,) = load(tmp_path / "stored.mgrid"), load_results(tmp_path / "stored.mgrid")
    assert reopened == result.project == smaller.updated(changes_of(store, "buoy"))
    monkeypatch.setattr(panel_method, "_solved", None)
    assert simulate(reopened).summary["fuel_l"] == fuel_l and not device_actions(reopened, "buoy")


def test_count_losses_and_costs_recompute_nothing(monkeypatch):
    before = simulate(island()).components["flap"]
    monkeypatch.setattr(wave_device, "_performance", None)
    changed = simulate(island().updated({"flap.count": 2, "flap.array_losses": 0.1, "flap.farm_capital": 1e6}))
    assert changed.components["flap"]["energy_kwh"] == pytest.approx(1.8 * before["energy_kwh"])
    assert changed.cost_bases["flap"].capital == pytest.approx(2 * (400 * 3000 + 400 * 1000) + 1e6)


def test_the_year_from_the_matrix_is_that_of_each_sea_state_solved_alone():
    buoy = device("buoy")
    site_yield = buoy.site_yield(ProjectContext(island()))
    hours = np.random.default_rng(1).choice(np.flatnonzero(site_yield.record.height_m < 6), 40)
    states = zip(site_yield.record.height_m[hours], site_yield.record.period_s[hours], strict=True)
    alone = [buoy.performance(site_yield.seas.at(*state)).power_kw.item() for state in states]
    assert site_yield.power_kw[hours].sum() == pytest.approx(sum(alone), rel=0.01)


@pytest.mark.parametrize("lookup", ["linear", "bins"])
def test_yield_does_not_depend_on_the_step_of_the_weather_or_of_the_run(lookup):
    heights, periods = np.random.default_rng(2).uniform([[0.3], [5]], [[7], [13]], (2, 16))

    def with_steps(weather_s, run_s):
        site = {
            name: Series(values.repeat(10800 // weather_s), unit, weather_s)
            for name, values, unit in (("height", heights, "m"), ("period", periods, "s"))
        }
        return energy_kwh(farm(site, time={"step_s": run_s}, lookup=lookup))

    steps = [(3600, 3600), (600, 3600), (10800, 900), (1800, 60)]
    assert [with_steps(*pair) for pair in steps] == pytest.approx([with_steps(10800, 3600)] * 4, rel=1e-12)


def test_seas_within_a_step_are_not_averaged_before_the_device_sees_them():
    site = {"height": Series(np.tile([0.5, 2.5], 48), "m", 1800), "period": Series(np.full(48, 8.0), "s")}
    assert energy_kwh(farm(site, matrix=table([[1] * 4, [9] * 4, [25] * 4]))) == pytest.approx(13 * 48)


def test_a_scatter_table_gives_its_sum_over_the_matrix_with_rough_winters():
    shares, power = np.random.default_rng(3).uniform(0, 1, (2, 3, 4))
    project = farm({"scatter": table(shares)}, days=365, matrix=table(100 * power))
    assert energy_kwh(project) == pytest.approx(8760 * 100 * (shares * power).sum() / shares.sum(), rel=1e-3)
    heights = record_of(project).height_m
    assert heights[:1400].mean() > heights[4000:5400].mean() + 0.4


def test_monthly_means_are_kept():
    project = farm(days=31)
    _, heights, periods = record_of(project)
    assert (heights.mean(), periods.mean()) == pytest.approx((2.6, 9.2))
    assert np.corrcoef(heights[1:], heights[:-1])[0, 1] > 0.98


def test_a_peak_period_is_not_taken_for_the_energy_period():
    site = {"height_m": 1.5, "period_s": 8 / 0.8572, "period_kind": "peak"}
    by_period = table([PERIODS] * 3)
    assert energy_kwh(farm(site, matrix=by_period)) == pytest.approx(8 * 48, rel=1e-3)
    assert energy_kwh(farm(site, matrix=by_period, period_kind="peak")) == pytest.approx(8 / 0.8572 * 48)
    buoys = {"height": Series(np.ones(48), "m"), "period": Series(np.full(48, 9.0), "s", origin={"column": "DPD"})}
    assert checks(farm(buoys)) == {("period-of-another-kind", "sea", "period_kind")}


def test_measured_spectra_give_what_the_same_spectrum_gives_by_formula():
    frequency = np.linspace(0.03, 0.6, 115)
    density = np.tile(spectra.jonswap(frequency, 2.0, 9.0, 5.0), (48, 1))
    measured = Bundle({"frequency": frequency, "density": density, "edges_s": 3600 * np.arange(49)})
    buoy = {"kind": "point_absorber", "coefficients": device("buoy").coefficients, "diameter_m": 12}
    stated = {"height_m": 2.0, "period_s": 9.0, "period_kind": "peak", "gamma": 5.0}
    project = farm({"spectra": measured}, **buoy)
    assert energy_kwh(project) == pytest.approx(energy_kwh(farm(stated, **buoy)), rel=0.01)
    spectrum = next(chart for chart in device_charts(project, "sea", None, 5) if chart.title == "Spectrum")
    assert spectrum.lines[1].y == pytest.approx(density[5])


@pytest.mark.parametrize(("height_m", "storm_hours"), [(0.0, 0), (6.5, 48)])
def test_calms_and_storms_give_nothing_and_can_be_looked_at(height_m, storm_hours):
    project = island().updated({"offshore.given_by": "steady", "offshore.height_m": height_m, "time.days": 2})
    figures = simulate(project).components["buoy"]
    assert (figures["energy_kwh"], figures["storm_hours"]) == (0, storm_hours)
    for id_ in ("offshore", "buoy"):
        json.dumps([chart.rows() for chart in device_charts(project, id_, None, 3)], allow_nan=False)


def test_the_matrix_can_come_from_the_time_domain():
    seas = Seas(sea("buoy").water, (1.0, 2.0), (7.0, 9.0))
    by_time, by_frequency = (
        device("buoy", method=method).performance(seas).power_kw for method in ("time", "frequency")
    )
    assert by_time == pytest.approx(by_frequency, rel=0.1) and (by_time != by_frequency).all()


def test_a_raft_follows_long_waves_and_agrees_in_both_domains():
    raft, water = WaveRaft(**UNLIMITED, panels="coarse"), Water(depth_m=1000)
    slope = spectra.wavenumber(2 * np.pi / 25, 1000)
    fore, aft, hinge = raft.solve(
        raft.oscillator(water), Seas(Water("regular", depth_m=1000), (1.0,), (25.0,))
    ).response.motions
    assert (hinge.item(), (fore + aft).item() / 2 / slope) == pytest.approx((1, 1j), abs=0.08)
    seas = Seas(water, (1.5,), (7.0,))
    assert raft.simulate(seas).electrical.mean() / 1e3 == pytest.approx(
        raft.performance(seas).power_kw.item(), rel=0.02
    )


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"buoy.stroke_m": 20, "buoy.force_kilonewton": 1e5, "buoy.rated_kw": 2000},
            ("beyond-the-wave-model", "buoy", "draft_m"),
        ),
        (
            {"buoy.stroke_m": 0.3, "buoy.force_kilonewton": 100, "buoy.rated_kw": 20},
            ("beyond-the-wave-model", "buoy", "stroke_m"),
        ),
        ({"flap.stroke_m": 9, "flap.force_kilonewton": 500}, ("beyond-the-wave-model", "flap", "stroke_m")),
        ({"column.air_height_m": 1}, ("beyond-the-wave-model", "column", "air_height_m")),
        (
            {"nearshore.monthly_height_m": [5] * 12, "flap.cut_out_height_m": 9},
            ("beyond-the-wave-model", "flap", "sea"),
        ),
        ({"nearshore.monthly_height_m": [5] * 12}, ("waves-break", "nearshore", "depth_m")),
        ({"buoy.draft_m": 50}, ("aground", "buoy", "draft_m")),
        ({"flap.hinge_depth_m": 30}, ("aground", "flap", "hinge_depth_m")),
        ({"column.draft_m": 60}, ("aground", "column", "draft_m")),
        ({"buoy.shape": "sphere", "buoy.draft_m": 12}, ("impossible-hull", "buoy", "draft_m")),
        ({"buoy.shape": "two_body", "buoy.spar_diameter_m": 30}, ("impossible-hull", "buoy", "spar_diameter_m")),
        ({"buoy.shape": "mesh"}, ("missing-hull", "buoy", "mesh")),
        ({"flap.shape": "imported"}, ("missing-hull", "flap", "imported")),
        ({"flap.mass_t": 900}, ("unusable-input", "flap", "mass_t")),
        (
            {"buoy.control": "fixed", "buoy.spring_kilonewton_per_m": -2000},
            ("unusable-input", "buoy", "spring_kilonewton_per_m"),
        ),
        ({"column.speed_rpm": 5000}, ("overspeed", "column", "speed_rpm")),
        ({"ramp.working_range_m": 2}, ("no-head", "ramp", "working_range_m")),
        ({"nearshore.spectrum": "regular"}, ("regular-waves", "ramp", "sea")),
        ({"offshore.given_by": "series"}, ("missing-waves", "offshore", "height")),
    ],
)
def test_mistakes_and_doubts_are_named(changes, expected):
    assert expected in checks(island().updated(changes))


HULLS = [
    *(kind() for kind in kinds().values() if issubclass(kind, WaveOscillator)),
    PointAbsorber(shape="sphere"),
    PointAbsorber(shape="two_body"),
    WaterColumn(mounting="floating"),
    kind_named("chamber_hull")(arrangement="in_line"),
    kind_named("caisson_column")(mounting="fixed"),
]


def volume_from_the_sides_m3(hull):
    """By the divergence of (x, y, 0) / 2, to which the surface, the bed and a plane of symmetry add nothing."""
    panels = np.concatenate([part.panels for part in hull.parts])
    triangles = np.concatenate([panels[:, :3], panels[:, [0, 2, 3]]])
    areas = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2
    return hull.sectors * (areas * triangles.mean(axis=1))[:, :2].sum() / 2


@pytest.mark.parametrize("hull", HULLS, ids=lambda hull: hull.kind)
def test_a_hull_with_any_size_at_its_bound_is_refused_or_encloses_a_volume(hull):
    """Of the whole hull: an upright mouth is a part of its own, and encloses nothing."""
    stands = hull.kind == "caisson_column"
    water, built = Water(depth_m=15 if stands else 150), 0
    sizes = [
        (name, field)
        for name, field in hull.fields().items()
        if field.group == "Hull" and name[:4] != "mesh" and field.unit == "m" and hull.is_active(name)
    ]
    for changed in (hull.replaced(**{name: at}) for name, field in sizes for at in (field.minimum, field.maximum)):
        if all(problem.severity != "error" for problem in changed.site_problems(water)):
            build, arguments = changed.recipe(water)
            panelled = build(*arguments)
            volumes = [hydrostatics(part, panelled.sectors).volume for part in panelled.parts]
            if stands:
                volumes = [changed.displacement_m3(water) * (2 if changed.mounting == "wall" else 1)]
            assert min(volumes) >= 0 and volumes[0] > 0
            assert volume_from_the_sides_m3(panelled) == pytest.approx(sum(volumes))
            built += 1
    assert built >= len(sizes) - 1


def test_a_missing_site_and_a_short_matrix_are_named():
    assert ("missing-waves", "w", "sea") in checks(farm({"enabled": False}))
    assert ("sea-beyond-matrix", "w", "matrix") in checks(farm({"height_m": 4.0}, matrix=table(np.ones((3, 4)))))
    with pytest.raises(InputError, match="a row for each height"):
        farm(matrix=table(np.ones((4, 3))))


def test_a_view_needs_no_bus_and_no_other_site_but_its_own_checks():
    loose = island().updated({"ramp.bus": "", "offshore.given_by": "series"})
    assert len(list(device_charts(loose, "ramp"))) == 6
    with pytest.raises(InputError, match=r"offshore\.height"):
        next(device_charts(loose, "buoy"))
    with pytest.raises(InputError, match=r"ramp\.working_range_m"):
        next(device_charts(loose.updated({"ramp.working_range_m": 5}), "ramp"))


def test_the_view_marks_the_sea_state_at_the_cursor():
    project = farm()
    matrix = next(chart for chart in device_charts(project, "w", None, 30) if isinstance(chart, Matrix))
    _, heights, periods = record_of(project)
    assert (matrix.marks[0].y, matrix.marks[0].x) == (heights[30], periods[30])
