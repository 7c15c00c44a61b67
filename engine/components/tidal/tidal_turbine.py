"""Turbines in a tidal stream or an ocean current."""

from collections.abc import Iterator
from itertools import pairwise
from typing import ClassVar, NamedTuple

import numpy as np

from ...accounting.economics import CostBasis
from ...core.arrays import Floats
from ...core.cache import cached
from ...core.charts import Action, Cell, Chart, Table
from ...core.errors import InputError
from ...core.fields import Points
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, error, warning
from ...core.time_axis import TimeAxis
from ...model.capabilities import Can
from ...model.component import Account, Context, Finished, OwnSeries, counted, sized
from ...network.ledger import Figures
from ...network.primitives import Source
from ..common.costing import cost_of
from ..common.marine_costs import Farm, tidal_farm
from ..common.ocean_checks import low_capacity_factor, too_deep_to_stand
from ..common.renewable import renewable_account
from ..common.weather import restepped
from ..electrical.circuit_data.supply_data import InverterData
from .current import Current, Stream, flow_over
from .rotors import charts as views
from .rotors import control, polars, siting
from .rotors.axial import AxialRotor, Blade, optimum_blade
from .rotors.by_curve import CombinedRotor, CurveRotor, cp_curve_through_peak
from .rotors.contra_rotating import ContraRotatingRotor
from .rotors.crossflow import DarrieusRotor, Struts
from .rotors.rotor import BETZ_LIMIT, Rotor
from .tidal_fields import missing_site, site_of
from .tidal_turbine_fields import AXIAL, DARRIEUS, VERTICAL_AXIS, TidalTurbineFields

_DESIGN_CURRENT_M_PER_S = 2.0
_USELESS_CP = 0.02
_LARGEST_USUAL_HUB = 0.35
_WIDEST_CHORD = 0.3
"""Over a Darrieus' radius. The widest blade in the validation has 0.28."""
_LARGEST_SMALL_ARRAY = 20
_DEEPEST_FOUNDATION_M = 100.0


class _Modelled(NamedTuple):
    rotor: Rotor
    drive: control.Drive


class _Given(NamedTuple):
    power_curve: Points
    area_m2: float
    density_kg_per_m3: float
    thrust_coefficient: float


class _Output(NamedTuple):
    """Of the mean turbine. The series are on the project's axis; `met_m_per_s` is on the current's own."""

    series: dict[str, Floats]
    figures: dict[str, float | None]
    met_m_per_s: Floats
    fastest_m_per_s: float


class TidalTurbine(InverterData, TidalTurbineFields):
    """Identical turbines in a current, worked out from their blades or taken from a curve."""

    kind: ClassVar[str] = "tidal_turbine"
    title: ClassVar[str] = "Tidal or current turbine"
    category: ClassVar[str] = "Ocean"
    symbol: ClassVar[str] = "tidal_turbine"
    capabilities: ClassVar[Can] = Can.HARVEST | Can.BE_FORESEEN
    size_fields: ClassVar[tuple[str, ...]] = ("count",)
    dimensions: ClassVar[tuple[str, ...]] = (
        "diameter_m", "length_m", "chord_m", "blades", "rear_blades", "shroud_speed_up", "hub_height_m",
    )  # fmt: skip
    meanings: ClassVar[Meanings] = {
        "cavitation_hours": Meaning("Cavitation hours", "h"),
        "current_m_per_s": Meaning("Current", "m/s"),
        "depth_m": Meaning("Depth", "m"),
        "greatest_thrust_kilonewton": Meaning("Maximum thrust", "kN"),
        "mean_current_m_per_s": Meaning("Mean current", "m/s"),
        "tension_kilonewton": Meaning("Tension", "kN"),
        "tether_angle_deg": Meaning("Tether angle", "°"),
        "wake_loss_fraction": Meaning("Wake loss", "%"),
    }

    @property
    def turbine_kw(self) -> float:
        return max(power for _, power in self.power_curve) if self.rotor == "power-curve" else self.rated_kw

    @property
    def _is_round(self) -> bool:
        return self.rotor not in (*VERTICAL_AXIS, "foil")

    @property
    def _area_m2(self) -> float:
        return self.diameter_m * (np.pi / 4 * self.diameter_m if self._is_round else self.length_m)

    @property
    def _height_m(self) -> float:
        return self.length_m if self.rotor in VERTICAL_AXIS else self.diameter_m

    @property
    def _is_shrouded(self) -> bool:
        return self.is_active("shroud_speed_up") and self.shroud_speed_up > 1

    @property
    def _frontal_area_m2(self) -> float:
        return self._area_m2 * (self.shroud_area_ratio if self._is_shrouded else 1.0)

    @property
    def _outer_height_m(self) -> float:
        """An upright rotor's shroud is taken to widen it only."""
        return self._height_m * (np.sqrt(self._frontal_area_m2 / self._area_m2) if self._is_round else 1.0)

    @property
    def _keeps_its_heading(self) -> bool:
        return self.orientation == "two-way" and self.rotor not in VERTICAL_AXIS and self.support != "tethered"

    def rating(self) -> str:
        return counted(self.count, sized(self.turbine_kw, "kW"))

    def rotor_in(self, site: Current) -> Rotor:
        radius_m, viscosity = self.diameter_m / 2, site.viscosity_mm2_per_s * 1e-6
        if self.rotor in AXIAL:
            front = (self._blade(site), self.blades, self._polars(self.section), viscosity)
            return ContraRotatingRotor(*front, self.rear_blades) if self.rear_blades else AxialRotor(*front)
        if self.rotor in DARRIEUS:
            struts = Struts(self.blades * self.struts_per_blade, self.strut_chord_m, self.strut_shape == "round")
            chords, sections = (self.chord_m, self.chord_m * self.taper), self._polars(self.darrieus_section)
            darrieus = DarrieusRotor(
                radius_m,
                self.length_m,
                self.blades,
                *chords,
                struts,
                sections,
                viscosity,
                self.mounting_point,
                self.pitch_amplitude_deg,
            )
            starter = (self.starter_share, self.savonius_tip_speed_ratio, self.savonius_cp, self.thrust_coefficient)
            return darrieus if self.rotor == "darrieus" else CombinedRotor(darrieus, *starter)
        points = self.cp_curve
        if self.rotor == "savonius":
            points = cp_curve_through_peak(self.savonius_tip_speed_ratio, self.savonius_cp)
        elif self.rotor == "foil":
            points, radius_m = (
                cp_curve_through_peak(self.foil_reduced_frequency, self.foil_cp),
                self.chord_m / (2 * np.pi),
            )
        return CurveRotor(self._area_m2, radius_m, points, self.thrust_coefficient)

    def _polars(self, section: str) -> polars.Polars:
        return polars.shipped(section) if self.polars is None else polars.unbundled(self.polars)

    def _blade(self, site: Current) -> Blade:
        if self.rotor == "horizontal":
            reynolds_per_m = _DESIGN_CURRENT_M_PER_S / (site.viscosity_mm2_per_s * 1e-6)
            design = (self.design_tip_speed_ratio, self._polars(self.section), reynolds_per_m)
            return optimum_blade(self.diameter_m / 2, self.blades + self.rear_blades, *design)
        root_m = self.diameter_m / 2 - self.blade[-1].span_m
        stations = ((row.span_m + root_m, row.chord_m, row.twist_deg, row.section - 1) for row in self.blade)
        return Blade(*zip(*stations, strict=True))

    def _machine(self, site: Current) -> _Modelled | _Given:
        if self.rotor == "power-curve":
            return _Given(self.power_curve, self._area_m2, site.density_kg_per_m3, self.thrust_coefficient)
        drive = control.Drive(
            self.rated_kw,
            self.drive_efficiency,
            self.cut_in_m_per_s,
            self.cut_out_m_per_s,
            site.density_kg_per_m3,
            self.control == "pitch",
            self.fixed_speed_rpm,
            self.max_tip_speed_m_per_s if self.is_active("max_tip_speed_m_per_s") else None,
            self.shroud_speed_up,
        )
        return _Modelled(self.rotor_in(site), drive)

    def _layout(self, site: Current) -> siting.Layout:
        tether = siting.Tether(self.tether_length_m, self.buoyancy_kilonewton, self.drag_area_m2)
        above_bed_m = self.tether_length_m if self.support == "tethered" else self.hub_height_m
        return siting.Layout(
            site.depth_profile(),
            site.density_kg_per_m3,
            self._height_m,
            self._frontal_area_m2,
            self._is_round,
            self.hub_depth_m if self.support == "floating" else site.water_depth_m - above_bed_m,
            tether if self.support == "tethered" else None,
            min(self.rows, max(self.count, 1)),
            self.row_spacing_diameters,
        )

    def _output(self, context: Context) -> _Output:
        site = site_of(context, Current, self.sea)
        two_way = (self.heading_deg, self.reverse_efficiency) if self._keeps_its_heading else None
        return _turbine_output(self._machine(site), self._layout(site), two_way, site.stream(context), context.axis)

    def problems(self, context: Context) -> Iterator[Problem]:
        found = missing_site(context, Current, self.sea) or [
            *self._rotor_problems(),
            *self._depth_problems(site_of(context, Current, self.sea)),
            *self._siting_problems(site_of(context, Current, self.sea)),
        ]
        return iter(found) if any(problem.severity == "error" for problem in found) else self._running(context, found)

    def _rotor_problems(self) -> Iterator[Problem]:
        sections = int(self.polars["section"].max()) if self.polars is not None and self.is_active("polars") else 1
        if self.rotor != "power-curve" and self.cut_out_m_per_s <= max(self.cut_in_m_per_s, 0.01):
            yield error("cut-out-below-cut-in", "cut_out_m_per_s", "must be above the cut-in.")
        for curve in ("power_curve", "cp_curve"):
            if self.is_active(curve) and not any(value for x, value in getattr(self, curve) if x):
                yield error("impossible-curve", curve, "has no power anywhere.")
        if self.rotor in DARRIEUS and self.blades * self.chord_m > self.diameter_m:
            message = "makes the rotor too solid for stream tubes. Keep blades × chord under the diameter."
            yield error("too-solid", "chord_m", message)
        elif self.rotor in DARRIEUS and (share := 2 * self.chord_m / self.diameter_m) > _WIDEST_CHORD:
            message = (
                f"is {share:.0%} of the radius. So wide a blade is beyond the rotors that the model was compared with."
                f" Keep it under {_WIDEST_CHORD:.0%}, or give a measured power curve."
            )
            yield warning("wide-chord", "chord_m", message)
        if self.rotor != "horizontal-table":
            if sections > 1:
                yield error("several-sections", "polars", f"has {sections} sections, and this rotor takes one.")
            return
        spans_m, radius_m = [row.span_m for row in self.blade], self.diameter_m / 2
        if len(spans_m) < 2 or any(inner >= outer for inner, outer in pairwise(spans_m)):
            yield error(
                "impossible-blade", "blade", "needs two stations or more, from root to tip. Type or import them."
            )
        elif (length_m := spans_m[-1] - spans_m[0]) > radius_m:
            yield error("impossible-blade", "diameter_m", f"is too small for blades {length_m:g} m long.")
        elif (highest := max(row.section for row in self.blade)) > sections:
            message = f"are needed for the {highest} sections of the blade table. Import AeroDyn's main file here."
            yield error("missing-polars", "polars", message)
        elif radius_m - length_m > _LARGEST_USUAL_HUB * radius_m:
            message = (
                f"leaves a hub {2 * (radius_m - length_m):.3g} m across, since the blades are {length_m:g} m long."
            )
            yield warning("large-hub", "diameter_m", message)

    def _depth_problems(self, site: Current) -> Iterator[Problem]:
        field = {"fixed": "hub_height_m", "floating": "hub_depth_m", "tethered": "tether_length_m"}[self.support]
        depth_m, half_m = self._layout(site).hub_depth_m, self._outer_height_m / 2
        if not half_m <= depth_m <= site.water_depth_m - half_m:
            where = "out of the water" if depth_m < half_m else "into the bed"
            what = "shroud" if self._outer_height_m > self._height_m else "rotor"
            remedy = f"Keep it from {half_m:.4g} to {site.water_depth_m - half_m:.4g} m."
            if 2 * half_m > site.water_depth_m:
                remedy = f"A {what} {2 * half_m:.4g} m high does not fit in {site.water_depth_m:g} m of water."
            yield error("rotor-not-in-water", field, f"puts the {what} {where}. {remedy}")

    def _siting_problems(self, site: Current) -> Iterator[Problem]:
        if self.support == "fixed":
            remedy = "Put it under a float or on a tether."
            yield from too_deep_to_stand(site.water_depth_m, _DEEPEST_FOUNDATION_M, "support", remedy)
        if self._keeps_its_heading and site.given_by == "series":
            message = (
                "meets a series of speeds, which has no direction: half of its flow is taken to run backwards, and all"
                " along the axis. Give the current as a record to have its directions."
            )
            yield warning("no-direction", "orientation", message)
        if self._keeps_its_heading and self.heading_deg is not None and site.runs_north_by_default:
            message = (
                "is measured against a flood that is taken to run north, since its constituents have no direction."
                " Give them theirs, with 360 for due north, or empty the heading to face the stream."
            )
            yield warning("no-direction", "heading_deg", message)
        if self.count > _LARGEST_SMALL_ARRAY:
            message = (
                "is enough to slow a whole channel, which the model leaves out: it overstates the power unless the"
                " current that you give already allows for the turbines."
            )
            yield warning("large-array", "count", message)

    def _running(self, context: Context, found: list[Problem]) -> Iterator[Problem]:
        yield from found
        site = site_of(context, Current, self.sea)
        try:
            operation, output = _operation(self._machine(site)), self._output(context)
        except InputError:
            return  # The site's series does not cover the period, and its own check says so.
        figures, fastest = output.figures, output.met_m_per_s.max()
        stream_kw = (
            site.density_kg_per_m3 / 2000 * self._frontal_area_m2 * np.maximum(operation.speed_m_per_s, 0.01) ** 3
        )
        if self.rotor == "power-curve" and (operation.power_kw > BETZ_LIMIT * stream_kw + 0.02 * self.turbine_kw).any():
            message = f"is too small for this power curve: no open rotor takes over {BETZ_LIMIT:.0%} of the stream."
            yield warning("above-betz", "diameter_m", message)
        best = np.max(operation.power_kw / self.drive_efficiency / stream_kw)
        if self._is_shrouded and best > BETZ_LIMIT:
            message = f"takes {best:.0%} of the stream through the shroud's area, above Betz's limit. Lower it."
            yield warning("above-betz", "shroud_speed_up", message)
        if best < _USELESS_CP:
            message = f"takes at most {best:.1%} of the stream's power. See its coefficients in the device view."
            yield warning("no-power", "rotor", message)
        elif self.count:
            yield from self._rating_problems(output, context.axis)
            yield from self.pricing_problems(context)
        if operation.overload_m_per_s is not None and operation.overload_m_per_s < fastest:
            message = (
                f"does not stall before the rating, so the turbine stops above {operation.overload_m_per_s:.2f} m/s."
                " Lower the speed or raise the rating."
            )
            yield warning("overloaded", "fixed_speed_rpm", message)
        elif fastest > operation.speed_m_per_s[-1]:
            message = f"stops the turbine above {operation.speed_m_per_s[-1]:g} m/s, and it meets {fastest:.2f} m/s."
            yield warning(
                "cut-out-reached", "power_curve" if self.rotor == "power-curve" else "cut_out_m_per_s", message
            )
        if hours := figures["cavitation_hours"]:
            message = (
                f"the blades cavitate for {hours:,.0f} h if the water is at its lowest, which the power does not allow"
                " for. Set the rotor deeper, or design it for a lower tip speed."
            )
            yield warning("cavitation", "fixed_speed_rpm" if self.fixed_speed_rpm else "max_tip_speed_m_per_s", message)
        if (figures.get("greatest_depth_m") or 0.0) > site.water_depth_m - self._outer_height_m / 2:
            message = (
                "is too little: in the fastest current the rotor strikes the bed. Raise it, or lengthen the tether."
            )
            yield error("rotor-not-in-water", "buoyancy_kilonewton", message)

    def _rating_problems(self, output: _Output, axis: TimeAxis) -> Iterator[Problem]:
        power_kw, fastest = output.series["power_kw"], output.met_m_per_s.max()
        remedy = (
            f"The turbine meets at most {fastest:.2f} m/s, and gives at most {sized(power_kw.max(), 'kW')}."
            " Lower the rating, which sets the price, or check the rotor, its heading and the current."
        )
        field = "power_curve" if self.rotor == "power-curve" else "rated_kw"
        return low_capacity_factor(power_kw.mean() / self.turbine_kw, axis, field, remedy)

    def lower(self, context: Context) -> Iterator[Source]:
        share = self._output(context).series["power_kw"] / self.turbine_kw
        yield Source(bus=self.bus, power_kw=self.count * self.turbine_kw * (1 - self.losses), profile=share)

    def own_series(self, context: Context) -> Iterator[OwnSeries]:
        series = self._output(context).series
        units = {"current_m_per_s": "m/s", "depth_m": "m", "tension_kilonewton": "kN", "tether_angle_deg": "°"}
        return (OwnSeries(name, unit, series[name]) for name, unit in units.items() if name in series)

    def farm(self, context: Context) -> Farm:
        depth_m = site_of(context, Current, self.sea).water_depth_m
        hub_height_m = self.hub_height_m if self.support == "fixed" else None
        rotors = 2 if self.is_active("rear_blades") and self.rear_blades else 1
        return tidal_farm(self._frontal_area_m2, rotors, self.turbine_kw, hub_height_m, depth_m, self.count)

    def costs(self, context: Context) -> CostBasis:
        if self.pricing == "design":
            designed = self.design_costs(context, self.count, self.turbine_kw)
            return designed.basis(self.life_years, self.replacement_fraction)
        prices = (self.capital_per_kw, self.upkeep_per_kw_year)
        return cost_of(self.count * self.turbine_kw, *prices, self.life_years, self.replacement_fraction)

    def account(self, totals: Figures, context: Context) -> Account:
        total_kw = self.count * self.turbine_kw
        account = renewable_account(totals, context, total_kw, self.co2_kg_per_kwh, self.costs(context))
        return account._replace(figures={**account.figures, **self._output(context).figures})

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        site = site_of(context, Current, self.sea)
        machine, layout, output = self._machine(site), self._layout(site), self._output(context)
        operation = _operation(machine)
        yield views.power_curve(operation, output.met_m_per_s)
        if isinstance(machine, _Modelled):
            yield from views.rotor_charts(*machine, operation, self.rotor == "foil")
        yield from views.siting_charts(operation, layout, siting.position_of(operation, layout), output.fastest_m_per_s)
        figures, mean_kw = output.figures, output.series["power_kw"].mean() * (1 - self.losses)
        body: list[list[Cell]] = [
            ["Swept area", self._area_m2, "m²"],
            ["Rated current speed", operation.speed_m_per_s[views.rated_point(operation) + 1], "m/s"],
            ["Mean power, after all losses", mean_kw, "kW"],
            ["Capacity factor", 100 * mean_kw / self.turbine_kw, "%"],
            ["Wake loss", 100 * (figures["wake_loss_fraction"] or 0.0), "%"],
            ["Maximum thrust", figures["greatest_thrust_kilonewton"], "kN"],
            ["Cavitation", "not known" if figures["cavitation_hours"] is None else figures["cavitation_hours"], "h"],
        ]
        if isinstance(machine, _Modelled) and self.rotor in VERTICAL_AXIS:
            ratios = np.linspace(0.02, 0.5, 25) * (operation.ratio.max() or 1.0)
            powers = machine.rotor.coefficients(ratios, np.full(len(ratios), operation.speed_m_per_s[0])).power
            body.append(["Minimum starting torque coefficient", np.min(powers / ratios), ""])
        yield Table("One turbine", ["Figure", "Value", "Unit"], body)
        designed = self.design_costs(context, self.count, self.turbine_kw)
        yield self.cost_table(context, designed, self.count * mean_kw * context.axis.hours)

    def actions(self, context: Context) -> Iterator[Action]:
        def as_table() -> dict[str, object]:
            stations = zip(*self._blade(site_of(context, Current, self.sea))[:3], strict=True)
            names = ("span_m", "chord_m", "twist_deg")
            rows = [{name: round(value, 4) for name, value in zip(names, row, strict=True)} for row in stations]
            return {"rotor": "horizontal-table", "blade": rows}

        if self.rotor == "horizontal":
            yield Action("Edit this blade", "Turns the optimum blade into an editable table.", as_table)


def _operation(machine: _Modelled | _Given) -> control.Operation:
    return control.operation(*machine) if isinstance(machine, _Modelled) else control.from_power_curve(*machine)


@cached
def _turbine_output(
    machine: _Modelled | _Given,
    layout: siting.Layout,
    two_way: tuple[float | None, float] | None,
    stream: Stream,
    axis: TimeAxis,
) -> _Output:
    operation, (flow, own) = _operation(machine), flow_over(stream, axis)
    place = siting.position_of(operation, layout)
    current, efficiencies = flow.speed_m_per_s, list[Floats | float]([1.0])
    if two_way:
        heading_deg, backwards = two_way
        along = flow.along(flow.main_direction_deg() if heading_deg is None else heading_deg)
        current = np.abs(along)
        # Speeds without a direction may run either way, so they get the mean of both.
        efficiencies = [1.0, backwards] if flow.towards_deg is None else [np.where(along < 0, backwards, 1.0)]
    met, depth_m = place.at(place.at_rotor_m_per_s, current), place.at(place.depth_m, current)
    power_kw, alone_kw = (
        np.mean([siting.array_power_kw(operation, laid, met, share) for share in efficiencies], axis=0)
        for laid in (layout, layout._replace(rows=1))
    )
    known = not np.isnan(operation.cavitation_depth_m).any()
    cavitating = operation.at(np.maximum(operation.cavitation_depth_m, 0.0), met) > depth_m
    series = {"power_kw": power_kw, "current_m_per_s": met}
    figures = {
        "mean_current_m_per_s": float(met.mean()),
        "wake_loss_fraction": float(1 - power_kw.sum() / alone_kw.sum()) if alone_kw.any() else None,
        "greatest_thrust_kilonewton": float(operation.at(operation.thrust_kilonewton, met).max()),
        "cavitation_hours": float(cavitating.sum() * own.step_h) if known else None,
    }
    if layout.tether:
        tension_kilonewton, angle_deg = place.at(place.tension_kilonewton, current), place.at(place.angle_deg, current)
        tethered = {"depth_m": depth_m, "tension_kilonewton": tension_kilonewton, "tether_angle_deg": angle_deg}
        series |= tethered
        figures |= {f"greatest_{name}": float(values.max()) for name, values in tethered.items()}
    means = {name: restepped(values, own, axis) for name, values in series.items()}
    return _Output(means, figures, met, float(current.max()))
