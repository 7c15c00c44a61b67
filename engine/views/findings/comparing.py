"""When a result may be compared with its baseline."""

from ...accounting.appraisal import Appraisal
from ...model.capabilities import Can
from ...model.schedule import sailed_nm
from ...run.checks.shortfalls import ENGINES_BARRED
from ...run.comparison import burn_unlike_fuels, compare
from ...run.context import ProjectContext
from ...run.lifetime.deliveries import UNMET
from ...run.result import Result

SAME_DISTANCE_SHARE = 0.005

_SAME_LOAD_SHARE = 0.001


def scenario_label(name: str | None) -> str:
    return "Base design" if name is None else name


def same_period(one: Result, other: Result) -> bool:
    """Give or take the hour by which a clock is changed."""
    return abs(one.traces.axis.hours - other.traces.axis.hours) <= 1


def useful_kwh(result: Result) -> float:
    """The demand served, of any carrier, without the plant's own auxiliaries."""
    served_kwh = sum(entry.energy_kwh for entry in result.ledger if entry.item == "served")
    return float(served_kwh - result.summary.get("auxiliary_kwh", 0.0))


def like_for_like(one: Result, other: Result) -> bool:
    """Fuel that is saved by serving less load is no saving. Sailing as far on less propulsion power is one."""
    if not same_period(one, other):
        return False
    gap_kwh, allowed_kwh = useful_kwh(one) - useful_kwh(other), _SAME_LOAD_SHARE * useful_kwh(other)
    if abs(gap_kwh) <= allowed_kwh:
        return True
    gap_kwh -= _propulsion_demand_kwh(one) - _propulsion_demand_kwh(other)
    if abs(gap_kwh) > allowed_kwh:
        return False
    distance_nm, other_nm = map(_distance_nm, (one, other))
    return distance_nm > 0 and abs(distance_nm - other_nm) <= SAME_DISTANCE_SHARE * other_nm


def baseline_without_power(baseline: Result) -> str:
    """Why nothing can be measured against it, if a zero-emission rule leaves it without power. Otherwise empty."""
    if all(problem.check != ENGINES_BARRED for problem in baseline.problems):
        return ""
    return (
        f"The baseline, {scenario_label(baseline.scenario)}, has no battery, and a zero-emission rule stops its"
        " engines. It lies without power in that mode, so its fuel and costs are too low. Give the baseline rules of"
        " its own, without zero emission."
    )


def unmet_gap_kwh(one: Result, other: Result) -> float:
    """How much more demand the first leaves unmet in all the years of the project. Zero where that is negligible."""
    if UNMET not in one.yearly or UNMET not in other.yearly:
        return 0.0

    def total(result: Result, key: str) -> float:
        return sum(kwh or 0.0 for kwh in result.yearly[key])

    gap_kwh = total(one, UNMET) - total(other, UNMET)
    return gap_kwh if abs(gap_kwh) > max(_SAME_LOAD_SHARE * total(other, "delivered_kwh"), 1.0) else 0.0


def _propulsion_demand_kwh(result: Result) -> float:
    driving = (id_ for id_, part in result.project.components.items() if part.enabled and part.can(Can.PROPEL))
    return float(sum(result.components.get(id_, {}).get("load_kwh", 0.0) for id_ in driving))


def _distance_nm(result: Result) -> float:
    return sailed_nm(ProjectContext(result.project).calendar, result.traces.axis)


def appraisal_of(result: Result, baseline: Result | None) -> Appraisal | None:
    return None if baseline is None else compare(result, baseline)


def fuel_measure(*results: Result) -> tuple[str, str]:
    """The key and the unit by which their fuel is compared: by energy where the fuels differ, since a tonne does."""
    return ("fuel_energy_kwh", "kWh") if burn_unlike_fuels(*results) else ("fuel_kg", "kg")
