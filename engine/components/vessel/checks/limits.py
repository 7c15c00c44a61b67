"""What the design checks are given."""

from typing import Annotated

from ....core.declaration import Rows
from ....core.fields import ASSUMED, Choice, Fraction, Names, Number
from ....model.calendar import SomeModes
from ....model.component import ELECTRICAL_DATA
from ....model.fault_method import AUTOMATIC, method_field, voltage_factor_field
from ..voyage.quay_fields import QuayFields
from .footprint import ASSUMED_FOOTPRINTS, Footprint

_FAILURES, _ENGINES, _BATTERIES, _BUDGETS = "Failures", "Engines and tanks", "Batteries", "Budgets"


def _share(label: str, help: str, group: str) -> Fraction:
    return Fraction(label, help, group=group, source=ASSUMED)


def _budget(label: str, unit: str) -> Number:
    return Number(label, "Of the whole plant. Empty: not checked.", unit=unit, optional=True, group=_BUDGETS)


class Limits(QuayFields):
    redundancy: Annotated[
        str,
        Choice(
            "Must survive losing",
            "Standard: any set, battery, main engine, converter, transformer, tie or section of a divided switchboard;"
            " with two drives, a motor or gearbox too. The table shows every loss in either case.",
            choices=(("standard", "The standard parts"), ("full", "Any part, as for DP class 2")),
            group=_FAILURES,
        ),
    ] = "standard"
    accepted_failures: Annotated[
        tuple[str, ...],
        Names("Accepted failures", "The ids of parts whose loss she need not survive.", group=_FAILURES),
    ] = ()
    no_start_modes: Annotated[
        tuple[str, ...],
        SomeModes(
            "No time to start in",
            "Such as dynamic positioning: only running sets count. Empty: a stopped set may always be started.",
            group=_FAILURES,
        ),
    ] = ()
    battery_holds_min: Annotated[
        float,
        Number(
            "Battery must hold",
            "It counts with the power that it can give for this long.",
            unit="min",
            minimum=1,
            maximum=1e5,
            group=_FAILURES,
            source=ASSUMED,
        ),
    ] = 30.0
    taken_over_share: Annotated[
        float, _share("Load taken over", "Of a consumer on a lost bus, by its second feed or its duplicate.", _FAILURES)
    ] = 1.0
    low_load: Annotated[float, _share("Low load is below", "As a share of an engine's rating.", _ENGINES)] = 0.3
    low_load_allowed_share: Annotated[float, _share("Low load allowed", "Of the running hours.", _ENGINES)] = 0.2
    endurance_days: Annotated[
        float,
        Number(
            "Endurance", "On full tanks, at the worst time.", unit="days", maximum=1e4, group=_ENGINES, source=ASSUMED
        ),
    ] = 7.0
    highest_c_rate: Annotated[
        float,
        Number(
            "Maximum C-rate", "In or out, as a step's mean.", unit="C", maximum=100, group=_BATTERIES, source=ASSUMED
        ),
    ] = 3.0
    battery_life_years: Annotated[
        float, Number("Minimum life", "By age and cycles.", unit="years", maximum=100, group=_BATTERIES, source=ASSUMED)
    ] = 10.0
    arrival_soc: Annotated[float, _share("Charge on arrival", "The minimum, above the SOC floor.", _BATTERIES)] = 0.2
    put_back_share: Annotated[
        float, _share("Put back at each stay", "Of the charge that the passage took.", _BATTERIES)
    ] = 1.0
    end_of_life_health: Annotated[
        float,
        Fraction(
            "Capacity at end of life",
            "For a battery without an ageing model of its own.",
            minimum=0.3,
            group=_BATTERIES,
            source=ASSUMED,
        ),
    ] = 0.8
    missed_charges: Annotated[
        int,
        Number(
            "Missed charges",
            "In a row, among stays of under 3 h, at the worst time.",
            maximum=50,
            whole=True,
            group=_BATTERIES,
            source=ASSUMED,
        ),
    ] = 1
    heavy_weather_margin: Annotated[
        float,
        Fraction(
            "Heavy weather", "Added to all propulsion, for a whole week.", maximum=3, group=_BATTERIES, source=ASSUMED
        ),
    ] = 0.2
    mass_budget_t: Annotated[float | None, _budget("Mass", "t")] = None
    volume_budget_m3: Annotated[float | None, _budget("Volume", "m³")] = None
    deck_area_budget_m2: Annotated[float | None, _budget("Deck area", "m²")] = None
    footprints: Annotated[
        tuple[Footprint, ...],
        Rows(
            "Footprints",
            "For each unit of size. Tanks count full.",
            row=Footprint,
            group=_BUDGETS,
            source="Assumptions, to be replaced by makers' figures",
        ),
    ] = ASSUMED_FOOTPRINTS
    fault_method: Annotated[str, method_field(group=ELECTRICAL_DATA, folded=True)] = AUTOMATIC
    low_voltage_factor: Annotated[float, voltage_factor_field(group=ELECTRICAL_DATA, folded=True)] = 1.1
