"""The checks that a ship's plant should pass."""

from collections.abc import Iterator
from typing import ClassVar

from ...core.charts import Chart
from ...core.errors import unknown_name
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, error, warning
from ...model.component import Context, Finished, Outcome, Review
from ..common.only_one import only_one
from .charts.checks import check_charts, failure_text
from .checks.limits import Limits
from .checks.survey import Survey, margins
from .checks.verdict import BUNKERS, FAILED_CHECK, SERVED, Verdict


class DesignChecks(Limits):
    """Redundancy, duty, endurance, voltages, fault levels and budgets, each with its margin and worst moment.

    Every margin is a figure of the summary, and passes at 0 or more; `checks_failed` counts those that do not. They are
    design aids, not class approval: they know nothing of stability or protection.
    """

    kind: ClassVar[str] = "design_checks"
    title: ClassVar[str] = "Design checks"
    category: ClassVar[str] = "Vessel"
    symbol: ClassVar[str] = "checklist"
    meanings: ClassVar[Meanings] = {
        "aged_failure_margin_kw": Meaning("Margin after a failure at end of life", "kW"),
        "bus_loss_margin_kw": Meaning("Bus loss margin", "kW"),
        "drive_loss_margin_kw": Meaning("Motor or gearbox loss margin", "kW"),
        "emergency_margin_hours": Meaning("Emergency endurance margin", "h"),
        "emergency_margin_kw": Meaning("Emergency power margin", "kW"),
        "end_of_life_margin_kwh": Meaning("End-of-life margin", "kWh"),
        "heavy_weather_margin_kwh": Meaning("Heavy weather margin", "kWh"),
        "link_loss_margin_kw": Meaning("Converter or tie loss margin", "kW"),
        "missed_charge_margin_kwh": Meaning("Missed charge margin", "kWh"),
        "return_margin_kwh": Meaning("Return to port margin", "kWh"),
        "single_failure_points": Meaning("Single points of failure", ""),
        "tank_loss_margin_kw": Meaning("Tank loss margin", "kW"),
        "arrival_margin_fraction": Meaning("Margin of charge on arrival", "%"),
        "battery_life_margin_years": Meaning("Battery life margin", "years"),
        "bunker_margin_t": Meaning("Bunker margin", "t"),
        "c_rate_margin": Meaning("C-rate margin", "C"),
        "charging_margin_min": Meaning("Charging margin", "min"),
        "checks_failed": Meaning("Checks failed", ""),
        "checks_margin_fraction": Meaning("Smallest margin of the checks", "%"),
        "deck_area_margin_m2": Meaning("Deck area margin", "m²"),
        "endurance_margin_days": Meaning("Endurance margin", "days"),
        "engine_loss_margin_kw": Meaning("Engine loss margin", "kW"),
        "low_load_margin_hours": Meaning("Low load margin", "h"),
        "mass_margin_t": Meaning("Mass margin", "t"),
        "section_loss_margin_kw": Meaning("Section loss margin", "kW"),
        "served_margin_kwh": Meaning("Served margin", "kWh"),
        "set_loss_margin_kw": Meaning("Set loss margin", "kW"),
        "volume_margin_m3": Meaning("Volume margin", "m³"),
    }
    reviews = "series"

    def problems(self, context: Context) -> Iterator[Problem]:
        yield from only_one(self, context)
        for id_ in (id_ for id_ in self.accepted_failures if id_ not in context.project.components):
            message = unknown_name("component with the id", id_, context.project.components)
            yield error("unknown-reference", "accepted_failures", message)
        for number, row in enumerate(self.footprints, start=1):
            if not row.only:
                continue
            sizes = {id_: part.size() for id_, part in context.project.components.items()}
            ids = [id_ for id_, size in sizes.items() if size and size.equipment in (row.equipment, "")]
            if row.only not in ids:
                message = f"row {number}: {unknown_name(f'{row.equipment} with the id', row.only, ids)}"
                yield error("unknown-reference", "footprints", message)

    def review(self, outcome: Outcome, context: Context) -> Review:
        assert outcome.traces is not None
        survey = Survey(self, context, outcome.figures, outcome.traces)
        verdicts = [found for found in survey.verdicts() if isinstance(found, Verdict)]
        figures = margins(verdicts) | {"single_failure_points": float(len(survey.failures.not_survived()))}
        # Loads and tanks warn for themselves.
        failed = [verdict for verdict in verdicts if verdict.margin < 0 and verdict.test not in (SERVED, BUNKERS)]
        problems = (warning(FAILED_CHECK, "", failure_text(one, context))._replace(step=one.step) for one in failed)
        return Review(figures, figures, None, tuple(problems))

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        return check_charts(self, context, result, step)
