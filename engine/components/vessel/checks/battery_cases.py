"""The cases for which class and makers size a ship's batteries. Each runs her hardest week again."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np

from ....core.arrays import Floats
from ....core.time_axis import HOUR_S
from ....model.component import Rerun
from ....network.primitives import Primitive, Store
from ....network.traces import Traces
from ..voyage.quay import at_charger, at_quay
from .duty import spells, unserved_kw
from .failures import Failures, worst_of
from .hardest_weeks import hardest_weeks
from .limits import Limits
from .plant import SHIP_SPEED, Parts, Plant, Role
from .verdict import AGED_FAILURE, END_OF_LIFE, HEAVY_WEATHER, MISSED_CHARGE, RETURN, Skipped, Test, Verdict, least_at

Variant = Literal["new", "aged", "missed", "heavy"]
"""The last two are aged too."""

LONGEST_MISSED_STAY_H = 3
"""If a longer charge fails, such as a night's, she is taken not to sail."""
_NEARLY_FULL = 0.99


class Scales(NamedTuple):
    """Of all batteries aboard and of all chargers, over what is installed."""

    battery: float = 1.0
    charger: float = 1.0


INSTALLED = Scales()


class Trial(NamedTuple):
    parts: Parts
    steps: slice
    traces: Traces
    batteries: dict[str, Store]
    usable_kwh: Floats
    """Above the floors, in all batteries aboard."""
    unserved_kwh: Floats
    """In each step."""

    @property
    def capacity_kwh(self) -> float:
        return sum(store.capacity_kwh for store in self.batteries.values())

    @property
    def window_kwh(self) -> float:
        return sum(store.ceiling_kwh - store.floor_kwh for store in self.batteries.values())


class BatteryCases:
    def __init__(self, plant: Plant, checks: Limits) -> None:
        self.plant, self.checks, self.context = plant, checks, plant.context
        self.quay, self.charger = at_quay(self.context), at_charger(self.context)
        self.charger_ids = list(dict.fromkeys(branch.id for branch in plant.chargers()))
        self.has_engines = any(map(plant.is_aboard, plant.of_role(Role.ENGINE, Role.FUEL_CELL)))
        self.windows, self.is_dependent = hardest_weeks(plant)
        self._plants: dict[tuple[bool, Scales], tuple[Parts, Rerun]] = {}
        self._trials: dict[tuple[Variant, Scales], list[Trial]] = {}

    def verdicts(self, survives_failures: bool) -> Iterator[Verdict | Skipped]:
        if self.is_dependent:
            yield self.end_of_life()
            yield self.missed_charge()
            yield self.heavy_weather()
            yield self.return_to_port()
        else:
            tests = (END_OF_LIFE, MISSED_CHARGE, HEAVY_WEATHER, RETURN)
            yield from (Skipped(test, "engines or shore power can carry every load") for test in tests)
        yield self.aged_failure() if survives_failures else Skipped(AGED_FAILURE, "she fails that when new")

    def end_of_life(self, scales: Scales = INSTALLED) -> Verdict:
        """The reserve on arrival is kept too, unless she has engines to fall back on."""
        return self._energy_left(END_OF_LIFE, "aged", scales, 0.0 if self.has_engines else self.checks.arrival_soc)

    def missed_charge(self, scales: Scales = INSTALLED) -> Verdict | Skipped:
        if not self.checks.missed_charges:
            return Skipped(MISSED_CHARGE, "none is asked for")
        if not self.charger_ids or not any(len(self._short_stays(steps)) for steps in self.windows):
            return Skipped(MISSED_CHARGE, f"she never charges in a stay of under {LONGEST_MISSED_STAY_H} h")
        return self._energy_left(MISSED_CHARGE, "missed", scales)

    def heavy_weather(self, scales: Scales = INSTALLED) -> Verdict | Skipped:
        if not self.checks.heavy_weather_margin or not self.plant.drives:
            return Skipped(HEAVY_WEATHER, "none is asked for" if self.plant.drives else "there is no propulsion")
        return self._energy_left(HEAVY_WEATHER, "heavy", scales)

    def return_to_port(self, scales: Scales = INSTALLED) -> Verdict | Skipped:
        """A battery is lost at any moment of a passage, and the others finish it with the essential load alone."""
        if self.has_engines:
            return Skipped(RETURN, "engines can bring her home")
        found = [one for trial in self.trials("aged", scales) for one in self._returns(trial)]
        return min(found, key=lambda one: one.margin, default=Skipped(RETURN, "she never arrives at a quay"))

    def aged_failure(self, scales: Scales = INSTALLED) -> Verdict | Skipped:
        found = []
        for trial in self.trials("aged", scales):
            failures = Failures(Plant(self.context, trial.parts), trial.traces, self.checks)
            if cases := [one for one in failures.cases if one.loss.is_required and np.isfinite(one.margin_kw)]:
                found.append(failures.verdict(worst_of(cases))._replace(test=AGED_FAILURE))
        return min(found, key=lambda one: one.margin, default=Skipped(AGED_FAILURE, "there is no essential load"))

    def trials(self, variant: Variant, scales: Scales) -> list[Trial]:
        """One for each of the hardest weeks, from full batteries."""
        if (variant, scales) not in self._trials:
            parts, rerun = self._altered(variant != "new", scales)
            self._trials[variant, scales] = [
                self._trial(parts, steps, rerun.run(steps, self._factors(variant, scales, week)))
                for week, steps in enumerate(self.windows)
            ]
        return self._trials[variant, scales]

    def _altered(self, is_aged: bool, scales: Scales) -> tuple[Parts, Rerun]:
        if (is_aged, scales) not in self._plants:
            parts = [(id_, self._at_start(id_, part, is_aged)) for id_, part in self._scaled(scales)]
            self._plants[is_aged, scales] = parts, self.context.rerun(parts, {*self.charger_ids, *self.plant.drives})
        return self._plants[is_aged, scales]

    def _factors(self, variant: Variant, scales: Scales, week: int) -> Mapping[str, float | Floats]:
        if variant == "heavy":
            return dict.fromkeys(self.plant.drives, 1 + self.checks.heavy_weather_margin)
        if variant == "missed":
            return dict.fromkeys(self.charger_ids, self._without_worst_stays(self.trials("aged", scales)[week]))
        return {}

    def _trial(self, parts: Parts, steps: slice, traces: Traces) -> Trial:
        batteries = {id_: part for id_, part in parts if isinstance(part, Store) and id_ in self.plant.batteries}
        usable_kwh = sum(traces[f"{id_}.level_kwh"] - store.floor_kwh for id_, store in batteries.items())
        short_kwh = unserved_kw(self.plant, traces) * traces.axis.step_h
        return Trial(parts, steps, traces, batteries, np.maximum(usable_kwh, 0.0), short_kwh)

    def _scaled(self, scales: Scales) -> Parts:
        factors = dict.fromkeys(self.plant.batteries, scales.battery) | dict.fromkeys(self.charger_ids, scales.charger)
        parts = [(id_, part) for id_, part in self.plant.parts if factors.get(id_, 1.0) == 1]
        for id_ in (id_ for id_, factor in factors.items() if factor != 1):
            component = self.context.components[id_]
            field = component.size_field() or "rated_kw"
            resized = component.model_copy(update={field: factors[id_] * getattr(component, field)})
            parts += [(id_, part) for part in resized.lower(self.context)]
        order = list(self.context.components)
        return sorted(parts, key=lambda item: order.index(item[0]))

    def _at_start(self, id_: str, part: Primitive, is_aged: bool) -> Primitive:
        if isinstance(part, Store) and id_ in self.plant.stores:
            health = 1 - part.ageing.end_of_life_fade if part.ageing else self.checks.end_of_life_health
            return _faded(part, health if is_aged and id_ in self.plant.batteries else 1.0)
        return part

    def _energy_left(self, test: Test, variant: Variant, scales: Scales, reserve_share: float = 0.0) -> Verdict:
        """At the lowest; or, as a negative number, the most that goes unserved between two stays."""
        found = []
        for trial in self.trials(variant, scales):
            value_kwh, step = float(trial.usable_kwh.min()), least_at(trial.usable_kwh)
            if trial.unserved_kwh.any():
                passages = np.cumsum(np.diff(self.charger[trial.steps], prepend=False))
                value_kwh, step = -np.bincount(passages, trial.unserved_kwh).max(), int(trial.unserved_kwh.argmax())
            is_power = value_kwh < 0 and trial.usable_kwh.min() > (1 - _NEARLY_FULL) * trial.window_kwh
            note = "Load goes unserved with charge left, so a rating or an open tie is the limit." if is_power else ""
            found.append(
                Verdict(test, value_kwh, reserve_share * trial.capacity_kwh, "", trial.steps.start + step, note)
            )
        return min(found, key=lambda verdict: verdict.margin)

    def _returns(self, trial: Trial) -> Iterator[Verdict]:
        """At the essential share s of her power she makes ∛s of her speed, so the rest takes that much longer."""
        steps, at_sea = trial.steps, ~self.quay[trial.steps]
        arrivals = spells(at_sea)[1]
        ahead = np.searchsorted(arrivals, np.arange(len(at_sea)), side="right")
        counted = np.flatnonzero(at_sea & (np.append(arrivals, len(at_sea))[ahead] < len(at_sea)))
        if not counted.size:
            return
        drives = [drive.fields for drive in self.plant.drives.values() if drive.duty == SHIP_SPEED]
        pace = float(np.cbrt(sum(drive.share * drive.essential_share for drive in drives))) or 1.0
        every_kw, essential_kw = np.zeros((2, len(at_sea)))
        for load in self.plant.loads:
            every_kw += load.at(steps)
            essential_kw += load.at(steps) * load.essential
        served_kw = every_kw - trial.unserved_kwh / trial.traces.axis.step_h
        given_kw = sum(trial.traces[f"{id_}.discharge_kw"] for id_ in trial.batteries)
        with_losses = max(float(np.sum(given_kw * at_sea) / max(float(served_kw @ at_sea), 1e-9)), 1.0)
        total_kwh = np.concatenate([[0.0], essential_kw.cumsum()]) * trial.traces.axis.step_h * with_losses / pace
        needed_kwh = total_kwh[arrivals[ahead[counted]]] - total_kwh[counted]
        before = np.maximum(counted - 1, 0)
        held_kwh = {
            id_: (trial.traces[f"{id_}.level_kwh"][before] - store.floor_kwh) * store.discharge_efficiency
            for id_, store in trial.batteries.items()
        }
        for id_ in (id_ for id_ in held_kwh if id_ not in self.checks.accepted_failures):
            left_kwh = sum(held_kwh.values()) - held_kwh[id_]
            at = least_at(left_kwh - needed_kwh)
            yield Verdict(RETURN, float(left_kwh[at]), float(needed_kwh[at]), id_, steps.start + int(counted[at]))

    def _short_stays(self, steps: slice) -> Any:
        """The first step of each, and the step after its last, in two columns."""
        stays = np.column_stack(spells(self.charger[steps]))
        is_short = np.diff(stays)[:, 0] * self.context.axis.step_s < LONGEST_MISSED_STAY_H * HOUR_S
        return stays[is_short & (stays[:, 0] > 0) & (stays[:, 1] < steps.stop - steps.start)]

    def _without_worst_stays(self, trial: Trial) -> Floats:
        """1 in each step, but 0 in the row of stays without which the batteries fall lowest before they are full."""
        stays, usable_kwh, count = self._short_stays(trial.steps), trial.usable_kwh, self.checks.missed_charges
        charges = np.ones(len(usable_kwh))
        if not len(stays):
            return charges
        refills = np.append(np.flatnonzero(usable_kwh >= _NEARLY_FULL * trial.window_kwh), len(usable_kwh))
        every_end = np.append(spells(self.charger[trial.steps])[0], len(usable_kwh))
        # For the row of stays that begins with each one.
        ends = stays[np.minimum(np.arange(len(stays)) + count, len(stays)) - 1, 1]
        untils = refills[np.searchsorted(refills, every_end[np.searchsorted(every_end, ends)])]
        charged_kwh = np.convolve(usable_kwh[stays[:, 1] - 1] - usable_kwh[stays[:, 0] - 1], np.ones(count))
        edges = np.column_stack([ends - 1, untils]).ravel()
        lowest_kwh = np.minimum.reduceat(np.append(usable_kwh, np.inf), edges)[::2] - charged_kwh[count - 1 :]
        for first, end in stays[least_at(lowest_kwh) :][:count]:
            # A step that is only partly at the quay must not charge either.
            charges[first - 1 : end + 1] = 0.0
        return charges


def _faded(store: Store, health: float) -> Store:
    """Full, with its energies shrunk and its power limits kept."""
    return replace(
        store,
        capacity_kwh=health * store.capacity_kwh,
        floor_kwh=health * store.floor_kwh,
        ceiling_kwh=health * store.ceiling_kwh,
        initial_kwh=health * store.ceiling_kwh,
        kept_kwh=health * store.kept_kwh,
        taper_from_kwh=health * store.taper_from_kwh,
        cyclic=False,
        ageing=None,
    )
