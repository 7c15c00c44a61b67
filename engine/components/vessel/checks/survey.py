"""All the design checks of one run."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ....core.arrays import Floats
from ....model.component import Context
from ....model.fault_method import chosen_method
from ....network.traces import Traces
from ..voyage.quay import at_charger, at_quay
from . import duty, tanks, verdict
from .balance import emergency_verdicts
from .battery_cases import BatteryCases
from .electrical import electrical_verdicts
from .failures import Failures
from .footprint import items
from .limits import Limits
from .plant import Plant
from .verdict import Skipped, Test, Verdict

Figures = Mapping[str, Mapping[str, Any]]
Found = Iterator[Verdict | Skipped]


class Survey:
    """What the checks and their tables share."""

    def __init__(self, checks: Limits, context: Context, figures: Figures, traces: Traces) -> None:
        self.checks, self.context, self.figures, self.traces = checks, context, figures, traces
        self.plant = Plant(context)
        self.failures = Failures(self.plant, traces, checks)
        self.battery_cases = BatteryCases(self.plant, checks) if self.plant.batteries else None

    def verdicts(self) -> list[Verdict | Skipped]:
        checks, plant, traces = self.checks, self.plant, self.traces
        short_kwh = duty.unserved_kw(plant, traces) * traces.axis.step_h
        losses = list(self.failures.verdicts())
        survives = all(one.margin >= 0 for one in losses if isinstance(one, Verdict))
        low_load = duty.low_load(plant, traces, checks.low_load, checks.low_load_allowed_share)
        method = chosen_method(checks.fault_method, checks.low_voltage_factor, self.context)
        return [
            duty.unserved(short_kwh),
            *losses,
            *emergency_verdicts(plant),
            *_or_else(low_load, verdict.LOW_LOAD, "no engine runs"),
            *_batteries(checks, plant, self.figures, traces, short_kwh),
            *(self.battery_cases.verdicts(survives) if self.battery_cases else ()),
            *electrical_verdicts(self.context, traces, method),
            *_tanks_and_budgets(checks, self.context, traces),
        ]


def _tanks_and_budgets(checks: Limits, context: Context, traces: Traces) -> Found:
    fuels = {fuel: bunker for fuel, bunker in tanks.fuel_bunkers(context, traces).items() if bunker.ids}
    stored = (*fuels.values(), *tanks.hydrogen_bunkers(context, traces))
    lasting = (tanks.endurance(bunker, context, checks.endurance_days) for bunker in stored)
    yield from _or_else(lasting, verdict.ENDURANCE, "no tank is drawn on")
    burnt = (tanks.between_bunkerings(context, traces, fuel) for fuel in fuels)
    yield from _or_else(burnt, verdict.BUNKERS, "no fuel tank is drawn on")
    listed = list(items(checks.footprints, context))
    for test, name, budget in (
        (verdict.MASS, "mass_t", checks.mass_budget_t),
        (verdict.VOLUME, "volume_m3", checks.volume_budget_m3),
        (verdict.DECK_AREA, "deck_area_m2", checks.deck_area_budget_m2),
    ):
        total = sum((getattr(item, name) for item in listed), 0.0)
        yield Skipped(test, "no budget is given") if budget is None else Verdict(test, total, budget)


def margins(verdicts: Sequence[Verdict]) -> dict[str, float]:
    """The least margin of each check that applies, the number that fail, and the least of all as a share."""
    least: dict[str, float] = {}
    for found in verdicts:
        least[found.test.key] = min(found.margin, least.get(found.test.key, np.inf))
    # Nothing against nothing, as when all load is served, leaves no margin to show and would hold the least at 0.
    shares = [found.relative_margin for found in verdicts if found.limit or found.margin]
    failed = float(sum(margin < 0 for margin in least.values()))
    return {"checks_failed": failed, "checks_margin_fraction": min(shares, default=0.0), **least}


def _or_else(verdicts: Iterable[Verdict], test: Test, reason: str) -> Found:
    found: list[Verdict | Skipped] = [*verdicts]
    yield from found or [Skipped(test, reason)]


def _batteries(checks: Limits, plant: Plant, figures: Figures, traces: Traces, short_kwh: Floats) -> Found:
    batteries = plant.batteries
    if not batteries:
        tests = (verdict.C_RATE, verdict.BATTERY_LIFE, verdict.ARRIVAL, verdict.CHARGING)
        yield from (Skipped(test, "there is no battery") for test in tests)
        return
    yield from (duty.c_rate(id_, store, traces, checks.highest_c_rate) for id_, store in batteries.items())
    lives = {id_: years for id_ in batteries if (years := figures[id_].get("life_years")) is not None}
    aged = (Verdict(verdict.BATTERY_LIFE, years, checks.battery_life_years, id_) for id_, years in lives.items())
    yield from _or_else(aged, verdict.BATTERY_LIFE, "no store reports a life")
    quay, charger = at_quay(plant.context), at_charger(plant.context)
    arrivals, stays = list[Verdict](), list[Verdict]()
    for id_, store in batteries.items():
        arrivals += duty.charge_on_arrival(id_, store, traces, quay, short_kwh, checks.arrival_soc)
        stays += duty.charging_time(id_, store, traces, charger, short_kwh, checks.put_back_share)
    yield from _or_else(arrivals, verdict.ARRIVAL, "the ship never arrives at a quay")
    if plant.chargers():
        yield from _or_else(stays, verdict.CHARGING, "no passage between two stays draws on a battery")
    else:
        yield Skipped(verdict.CHARGING, "there is no shore power")
