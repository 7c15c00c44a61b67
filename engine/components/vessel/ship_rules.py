"""A ship's emissions, and the rules that judge them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

from ....resources.factors.fuels import SUPERSEDED
from ...accounting.blends import FAMILY_OF, shares_in
from ...accounting.fuels import FUEL_LABELS, Fuel
from ...accounting.years import Year
from ...core.charts import Chart
from ...core.figures import Meaning, Meanings, formatted
from ...core.problems import Problem, error, warning
from ...model.capabilities import Can
from ...model.component import Context, Finished, Outcome, Outlook, Review
from ..common.fuel_use import FuelTable
from ..common.only_one import only_one
from .rules.compliance import Compliance
from .rules.design_index import DesignIndex, main_rating_kw, wind_kw
from .rules.fields import RuleFields
from .rules.intake import Intake, sailed_in
from .rules.life import ets_cost_eur, rules_outlook

_INDEX_UNIT = "g/(t·nm)"


class ShipRules(RuleFields, FuelTable):
    """Emissions, and in every year of the project the CII, FuelEU Maritime and the EU ETS; the EEDI and the EEXI.

    These are design estimates, from transcriptions of the rules. They leave out the CII's correction factors and voyage
    adjustments, and exemptions for ice class, islands and public service.
    """

    kind: ClassVar[str] = "ship_rules"
    title: ClassVar[str] = "Emissions and rules"
    category: ClassVar[str] = "Vessel"
    symbol: ClassVar[str] = "rules"
    meanings: ClassVar[Meanings] = {
        "cii_attained": Meaning("CII attained", _INDEX_UNIT),
        "cii_margin": Meaning("CII margin to a D rating", _INDEX_UNIT),
        "cii_rating": Meaning("CII rating, from 1 for A to 5 for E", ""),
        "cii_required": Meaning("CII required", _INDEX_UNIT),
        "cii_years_below_c": Meaning("Years rated D or E", ""),
        "distance_nm": Meaning("Distance", "nm"),
        "eedi_attained": Meaning("EEDI attained", _INDEX_UNIT),
        "eedi_margin": Meaning("EEDI margin", _INDEX_UNIT),
        "eedi_required": Meaning("EEDI required", _INDEX_UNIT),
        "eexi_attained": Meaning("EEXI attained", _INDEX_UNIT),
        "eexi_margin": Meaning("EEXI margin", _INDEX_UNIT),
        "eexi_required": Meaning("EEXI required", _INDEX_UNIT),
        "ets_cost_eur": Meaning("EU ETS cost", "EUR"),
        "fueleu_intensity_g_per_mj": Meaning("FuelEU intensity", "g/MJ"),
        "fueleu_margin_g_per_mj": Meaning("FuelEU margin", "g/MJ"),
        "fueleu_penalty_eur": Meaning("FuelEU penalty", "EUR"),
        "fueleu_years_penalised": Meaning("Years with a FuelEU penalty", ""),
        "methane_kg": Meaning("Methane", "kg"),
        "net_zero_cost_usd": Meaning("IMO net-zero charge (draft)", "USD"),
        "nox_kg": Meaning("NOx", "kg"),
        "sox_kg": Meaning("SOx", "kg"),
        "tank_to_wake_co2e_kg": Meaning("Tank-to-wake CO₂e", "kg"),
        "transport_work_t_nm": Meaning("Transport work", "t·nm"),
    }
    reviews = "totals"

    def rating(self) -> str:
        return f"{self.gross_tonnage:,.0f} GT"

    def is_active(self, name: str) -> bool:
        """The factors of a rule that does not apply are left out of the editor and the report."""
        rule = name.partition("_")[0]
        if name == "cii_lines" and self.cii_lines != self.default(name):
            return True  # An edit may be what removed the ship's line.
        return super().is_active(name) and not (rule in ("cii", "fueleu", "ets") and self.exemption(rule))

    def is_steady(self) -> bool:
        return False

    def own_fuels(self) -> tuple[Fuel, ...]:
        return self.fuels

    def problems(self, context: Context) -> Iterator[Problem]:
        yield from only_one(self, context)
        if self.within_eu_share + self.to_or_from_eu_share > 1 + 1e-9:
            yield error(
                "shares-above-all", "to_or_from_eu_share", "and the share within the EU exceed 100 %. Lower one."
            )
        if len({row.fuel for row in self.fuels}) < len(self.fuels):
            yield error("fuel-twice", "fuels", "has two rows for one fuel. Remove one.")
        if len({(row.year, row.fuel) for row in self.blends}) < len(self.blends):
            yield error("fuel-twice", "blends", "has two rows for one fuel in one year. Remove one.")
        for row in self.blends:
            shares = shares_in(row.year, self.blends).items()
            if sum(share for fuel, share in shares if FAMILY_OF[fuel] == FAMILY_OF[row.fuel]) > 1 + 1e-9:
                message = f"adds up to over 100 % in {row.year}. A share holds until the next row for the same fuel."
                yield error("shares-above-all", "blends", message)
                break

    def in_its_year(self, figures: Mapping[str, Mapping[str, Any]], context: Context) -> Compliance:
        """The simulated period as a year under the rules of `year`."""
        intake = Intake.of(self, figures, context.per_year, context)
        return Compliance.as_planned(intake, self.year or context.first_year).as_run()

    def review(self, outcome: Outcome, context: Context) -> Review:
        run = self.in_its_year(outcome.figures, context)
        amounts, ratios = run.intake.emissions(), dict[str, float | None]()
        if run.intake.distance_nm:
            amounts["distance_nm"] = run.intake.distance_nm
            if cargo_t := self.deadweight_t if self.cargo_t is None else self.cargo_t:
                sailed_nm = sailed_in((), context)
                laden = sailed_in(self.laden_modes, context) / sailed_nm if sailed_nm else 1.0
                amounts["transport_work_t_nm"] = cargo_t * laden * run.intake.distance_nm
        if not run.cii_exemption:
            ratios |= run.cii.figures()
        if not run.terms.fueleu_exemption:
            ratios["fueleu_intensity_g_per_mj"] = run.intensity.g_per_mj
            ratios["fueleu_margin_g_per_mj"] = run.terms.fueleu_target - run.intensity.g_per_mj
            amounts["fueleu_penalty_eur"] = run.intensity.penalty_eur(
                run.terms.fueleu_target, self.fueleu_penalty_eur_per_t
            )
        if not run.terms.ets_exemption:
            amounts["ets_cost_eur"] = ets_cost_eur(run)
        if (usd := run.net_zero_usd) is not None:
            amounts["net_zero_cost_usd"] = usd
        figures = {key: amount / context.per_year for key, amount in amounts.items()} | ratios
        figures |= DesignIndex(self, outcome.figures, context).summary()
        return Review(figures, figures, problems=tuple(self._running_problems(run, outcome, context)))

    def outlook(self, years: Sequence[Year], bills: Mapping[str, Sequence[float]], context: Context) -> Outlook:
        return rules_outlook(self, years, bills, context)

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        from .rules.charts import rule_charts

        if result is not None:
            run, index = self.in_its_year(result.components, context), DesignIndex(self, result.components, context)
            yield from rule_charts(run, index, result.yearly)

    def _running_problems(self, run: Compliance, outcome: Outcome, context: Context) -> Iterator[Problem]:
        for fuel in dict.fromkeys(use.fuel for use in run.intake.uses):
            if any(fuel.fuel == name and fuel.values()[column] == old for name, column, old in SUPERSEDED):
                message = (
                    f"has the factors of release 0.1.0 for “{FUEL_LABELS[fuel.fuel]}”, which have been corrected since."
                    " Reset the table, or remove that row."
                )
                yield warning("superseded-factors", "fuels", message)
        peak_kw = sum(outcome.figures[id_].get("peak_served_kw", 0.0) for id_ in context.able_to(Can.PROPEL))
        if self.power_limit_kw is not None and peak_kw > self.power_limit_kw:
            message = f"is below the {formatted(peak_kw)} kW that the ship's legs take. Lower their speed."
            yield warning("above-power-limit", "power_limit_kw", message)
        if wind_kw(self, outcome.figures) and not run.terms.fueleu_exemption and not main_rating_kw(context):
            message = "earns no FuelEU reward here, since that is worked out from the rating of a main engine."
            yield warning("no-wind-reward", "wind_power_kw", message)
        if self.year not in (None, context.first_year) and self.in_costs and not context.project.economics.first_year:
            message = (
                f"sets only the summary. The cash flow follows the rules from {context.first_year} on: to begin in"
                f" {self.year}, set the first year under Economics."
            )
            yield warning("rules-year-not-first", "year", message)
