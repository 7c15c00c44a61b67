"""Wind-assisted propulsion."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from ...core.charts import Chart
from ...core.figures import Meaning, Meanings
from ...core.problems import Problem, warning
from ...model.capabilities import Can
from ...model.component import Account, Context, Finished, counted
from ...network.ledger import Figures
from ...network.primitives import Sink
from ..common.costing import cost_of
from .charts.sails import sail_charts
from .powering.propulsion_fields import PropulsionFields
from .powering.sail_fields import SailFields
from .powering.service import sail_forces, sailed_by, sails_of
from .voyage.conditions import conditions_on, route_of


class Sails(SailFields):
    """Rotor or wing sails, whose thrust from the wind and the heading comes off that of the propellers.

    The wind is that of the operating profile. Leeway, heel and shading are left out, so the saving is on the high side.
    """

    kind: ClassVar[str] = "sails"
    title: ClassVar[str] = "Sails"
    category: ClassVar[str] = "Vessel"
    symbol: ClassVar[str] = "sail"
    capabilities: ClassVar[Can] = Can.SAIL
    meanings: ClassVar[Meanings] = {
        "sail_saving_kwh": Meaning("Shaft energy saved by sails", "kWh"),
        "wind_propulsion_kw": Meaning("Effective wind propulsion power", "kW"),
    }

    def rating(self) -> str:
        width_m = self.diameter_m if self.type == "rotor" else self.chord_m
        each = f"{self.height_m:g} × {width_m:g} m"
        return counted(self.count, each if self.count == 1 else f"({each})")

    def is_optional(self) -> bool:
        return True

    def problems(self, context: Context) -> Iterator[Problem]:
        route = route_of(context)
        met = conditions_on(route)[1]
        if not context.of_type(PropulsionFields) or (route.profile and route.profile.given_by == "log"):
            yield warning("sails-save-nothing", "", "save nothing without a Propulsion that follows the ship's speed.")
        elif not met.wind[met.ground > 0].any():
            message = "meet no wind. At the Operating profile, give the legs a wind or take it from the weather."
            yield warning("sails-save-nothing", "", message)

    def lower(self, context: Context) -> Iterator[Sink]:
        spans, _, drive_kw = sail_forces(self, route_of(context))
        yield Sink(bus=self.bus, power_kw=1.0, profile=spans.means(drive_kw.mean(axis=0)), auxiliary=True)

    def account(self, totals: Figures, context: Context) -> Account:
        costs = cost_of(
            self.projected_m2, self.capital_per_m2, self.upkeep_per_m2_year, self.life_years, self.replacement_fraction
        )
        figures = {"sail_saving_kwh": self._saving_kwh(context), "wind_propulsion_kw": self._effective_kw(context)}
        return Account(figures, figures, costs)

    def charts(self, context: Context, result: Finished | None, step: int | None) -> Iterator[Chart]:
        return sail_charts(self, context, self._saving_kwh(context), self._effective_kw(context))

    def _saving_kwh(self, context: Context) -> float:
        """Beyond what the sails before it in the project save, so that several add up."""
        sails, profile = sails_of(context), route_of(context).profile
        if profile is None or profile.given_by == "log":
            return 0.0
        own, saving_kwh = next(number for number, one in enumerate(sails) if one is self), 0.0
        for drive in context.of_type(PropulsionFields).values():
            with_it, without = (sailed_by(drive, context, sails[:end]) for end in (own + 1, own))
            saved_kw = with_it.passage.sails_save_kw - without.passage.sails_save_kw
            saving_kwh += drive.share * float(saved_kw @ with_it.spans.duration_s) / 3600
        return saving_kwh

    def _effective_kw(self, context: Context) -> float:
        """After MEPC.1/Circ.896: the mean of F·V/0.7 less the drive, in the half of the time with the most thrust.

        It takes this ship's speeds and winds, where the rule takes her reference speed and IMO's wind statistics.
        """
        spans, pushing_kw, drive_kw = sail_forces(self, route_of(context))
        time_s = np.broadcast_to(spans.duration_s * (spans.speed_kn > 0), pushing_kw.shape).ravel()
        order = np.argsort(-pushing_kw, axis=None)
        counted_s = np.diff(np.minimum(time_s[order].cumsum(), time_s.sum() / 2), prepend=0)
        gain_kw = (pushing_kw - drive_kw).ravel()[order]
        return max(float(gain_kw @ counted_s / counted_s.sum()), 0.0) if time_s.any() else 0.0
