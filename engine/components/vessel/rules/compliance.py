"""One year under the CII, FuelEU Maritime, the EU ETS and the IMO's draft net-zero framework."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

from .....resources.factors import eu, imo
from ....accounting.blends import blended, least_share, shares_in, usual_blend
from ....accounting.fueleu import Intensity, fueleu_intensity, rfnbo_reward_in, wind_factor_for
from ....accounting.fuels import Fuel, Use, Warming, tank_to_wake_kg, well_to_wake_kg
from ....accounting.regulation import CiiLine, attained_cii, cii_line, ets_emissions_t, net_zero_usd, share_in
from ....core.cache import cached
from ....core.time_axis import TimeAxis
from ....model.calendar import Calendar
from ....model.capabilities import Can
from ....model.component import Context
from ....model.schedule import in_modes, spans_of
from ...common.fuel_use import fuel_named, fuel_uses
from .design_index import wind_over_propulsion
from .fields import RuleFields

RATINGS = "ABCDE"

_LARGEST_CII_REDUCTION = 0.95


class CiiYear(NamedTuple):
    attained: float
    required: float
    boundaries: list[float]
    rating: str

    @property
    def margin(self) -> float:
        """To a D rating."""
        return self.boundaries[2] - self.attained

    def figures(self) -> dict[str, float | None]:
        return {
            "cii_attained": self.attained,
            "cii_rating": RATINGS.index(self.rating) + 1.0,
            "cii_required": self.required,
            "cii_margin": self.margin,
        }


@dataclass(frozen=True)
class Compliance:
    """Amounts are those of a year. Each `…_exemption` says why a rule gives no figure, and is empty where it does."""

    rules: RuleFields
    context: Context
    year: int
    uses: list[Use]
    shore_kwh: float
    shore_co2_kg: float
    distance_nm: float
    wind_factor: float
    line: tuple[CiiLine, float] | None

    @classmethod
    def of(cls, rules: RuleFields, figures: Mapping[str, Mapping[str, Any]], per_year: float, context: Context) -> Self:
        """In the project's first year, before any blend. `per_year` turns the `figures` into amounts a year."""
        uses = [use.times(per_year) for use in fuel_uses(figures, context)]
        shores = [figures[id_] for id_ in context.able_to(Can.BUY_POWER) if id_ in figures]
        shore_kwh, shore_co2_kg = (per_year * sum(shore[key] for shore in shores) for key in ("output_kwh", "co2_kg"))
        given_nm = rules.distance_nm_per_year
        distance_nm = sailed_in((), context) * context.per_year if given_nm is None else given_nm
        wind_factor = wind_factor_for(wind_over_propulsion(rules, figures, context))
        line = cii_line(rules.cii_lines, rules.ship_type, rules.deadweight_t, rules.gross_tonnage)
        return cls(rules, context, context.first_year, uses, shore_kwh, shore_co2_kg, distance_nm, wind_factor, line)

    def as_planned(self, year: int) -> Self:
        """In another year, with the blends that are listed for it."""
        shares = {fuel_named(name, self.context): share for name, share in shares_in(year, self.rules.blends).items()}
        return replace(self, year=year, uses=blended(self.uses, shares))

    def as_run(self) -> Self:
        """With the further blend that the project buys to meet the rules. Where none is enough, with all of it."""
        rules = {"nothing": (), "both": ("fueleu", "cii")}.get(self.rules.blend_to_meet, (self.rules.blend_to_meet,))
        shares = [self.share_to_meet(rule) for rule in rules]
        return self.with_blend(max((1.0 if share is None else share for share in shares), default=0.0))

    @cached_property
    def blend_fuel(self) -> Fuel | None:
        name = usual_blend(self.uses) if self.rules.compliance_fuel == "usual" else self.rules.compliance_fuel
        return fuel_named(name, self.context) if name else None

    def with_blend(self, share: float) -> Self:
        return replace(self, uses=blended(self.uses, {self.blend_fuel: share})) if share and self.blend_fuel else self

    def share_to_meet(self, rule: str) -> float | None:
        """Of the fossil fuel that `blend_fuel` can replace, for `fueleu` or `cii`. `None`: no share is enough."""
        if rule == "cii":
            return 0.0 if self.cii_exemption else least_share(lambda share: self.with_blend(share).cii.margin)
        if self.fueleu_exemption:
            return 0.0
        return least_share(lambda share: self.with_blend(share).intensity.balance_t(self.fueleu_target))

    @property
    def warming(self) -> Warming:
        return Warming(self.rules.gwp_ch4, self.rules.gwp_n2o)

    @property
    def well_to_wake_kg(self) -> float:
        return well_to_wake_kg(self.uses, self.warming) + self.shore_co2_kg

    def emissions(self) -> dict[str, float]:
        return {
            "tank_to_wake_co2e_kg": tank_to_wake_kg(self.uses, self.warming),
            "well_to_wake_co2e_kg": self.well_to_wake_kg,
            "methane_kg": sum((use.ch4_kg for use in self.uses), 0.0),
            "sox_kg": sum((use.sox_kg for use in self.uses), 0.0),
            "nox_kg": sum((use.nox_kg for use in self.uses), 0.0),
        }

    @cached_property
    def cii_exemption(self) -> str:
        if exempt := self.rules.exemption("cii"):
            return exempt
        if self.line is None:
            return "Does not apply: the CII has no reference line for a ship of this size."
        if share_in(self.year, self.rules.cii_reductions) is None:
            return f"No rating: the table of reductions does not cover {self.year}."
        if self.line[1] < 1:
            return "Applies, but cannot be worked out: give the deadweight."
        if self.distance_nm < 1e-6:
            return "Applies, but cannot be worked out: add an operating profile, or give the distance a year."
        return ""

    @cached_property
    def cii(self) -> CiiYear:
        assert self.line is not None
        (line, capacity), rules = self.line, self.rules
        years_beyond = max(self.year - max(row.year for row in rules.cii_reductions), 0)
        reduction = (share_in(self.year, rules.cii_reductions) or 0.0) + years_beyond * rules.cii_further_reduction
        required = line.required(capacity, min(reduction, _LARGEST_CII_REDUCTION))
        attained = attained_cii(self.uses, capacity, self.distance_nm)
        return CiiYear(attained, required, line.boundaries(required), line.rating(attained, required))

    @cached_property
    def fueleu_exemption(self) -> str:
        return self.rules.exemption("fueleu") or self._not_yet(share_in(self.year, self.rules.fueleu_reductions))

    @cached_property
    def fueleu_target(self) -> float:
        return self.rules.fueleu_reference_g_per_mj * (1 - (share_in(self.year, self.rules.fueleu_reductions) or 0.0))

    @cached_property
    def intensity(self) -> Intensity:
        """Of the energy that is in scope."""
        rules = self.rules
        uses = self._cleanest_in_scope() if rules.fueleu_cleanest_first else self.uses
        reward = rfnbo_reward_in(self.year)
        whole = fueleu_intensity(
            uses, self.warming, self.shore_kwh, rules.fueleu_shore_g_per_mj, reward, self.wind_factor
        )
        return whole._replace(energy_mj=whole.energy_mj * rules.eu_share)

    @cached_property
    def ets_exemption(self) -> str:
        if exempt := self.rules.exemption("ets"):
            return exempt
        if self.rules.ship_type == "offshore" and self.year < eu.ETS_OFFSHORE_FROM_YEAR:
            return f"Does not apply yet: it covers offshore ships from {eu.ETS_OFFSHORE_FROM_YEAR}."
        return self._not_yet(share_in(self.year, self.rules.ets_shares))

    @cached_property
    def allowances_t(self) -> float:
        rules = self.rules
        emitted_t = ets_emissions_t(self.uses, Warming(rules.ets_gwp_ch4, rules.ets_gwp_n2o), self.year)
        return emitted_t * rules.eu_share * (share_in(self.year, rules.ets_shares) or 0.0)

    @property
    def net_zero_usd(self) -> float | None:
        """`None` where the draft is not applied. The intensity is taken with FuelEU's factors, without its rewards."""
        if not self.rules.net_zero_framework or self.rules.gross_tonnage < imo.NET_ZERO_FROM_GT:
            return None
        whole = fueleu_intensity(self.uses, self.warming, self.shore_kwh, self.rules.fueleu_shore_g_per_mj)
        return net_zero_usd(whole.g_per_mj, whole.energy_mj, self.year)

    def _cleanest_in_scope(self) -> list[Use]:
        """The same energy, in the mix that fills the scope from all that is burnt on voyages which touch the EU."""
        rules = self.rules
        on_those_voyages = (rules.within_eu_share + rules.to_or_from_eu_share) / rules.eu_share
        room_mj, chosen = sum(use.energy_mj for use in self.uses), []
        for use in sorted(self.uses, key=lambda use: well_to_wake_kg([use], self.warming) / use.energy_mj):
            chosen.append(use.times(min(on_those_voyages, max(room_mj, 0.0) / use.energy_mj)))
            room_mj -= chosen[-1].energy_mj
        return chosen

    def _not_yet(self, share: float | None) -> str:
        return f"Does not apply yet in {self.year}." if share is None else ""


def sailed_in(modes: tuple[str, ...], context: Context) -> float:
    """Nautical miles in the period, in these modes or in all."""
    return _sailed_nm(modes, context.calendar, context.axis)


@cached
def _sailed_nm(modes: tuple[str, ...], calendar: Calendar, axis: TimeAxis) -> float:
    spans = spans_of(calendar, axis)
    miles = spans.speed_kn * spans.duration_s / 3600
    return float(miles[in_modes(calendar, spans.mode, modes)].sum() if modes else miles.sum())
