"""What the ship's rules declare."""

from typing import Annotated, Any

from .....resources.factors import cii, eu, imo
from .....resources.factors.fuels import SOURCE as FUELS_SOURCE
from ....accounting.blends import RENEWABLE_CHOICES, Blend
from ....accounting.fuels import Fuel, standard_fuels
from ....accounting.regulation import SHIP_TYPES, CiiLine, YearShare, standard_cii_lines, year_shares
from ....core.declaration import Rows
from ....core.fields import ASSUMED, Choice, Flag, Fraction, Modes, Number
from ....core.quantities import CURRENCY
from ....model.component import Component

OWNERS_CHOICES = (
    "blends", "blend_to_meet", "compliance_fuel", "fueleu_banking", "fueleu_borrowing", "power_limit_kw",
    "wind_power_kw",
)  # fmt: skip
"""The fields that are part of a design. The others are the same for its baseline."""

_EU = "European Union"
_CARGO, _BLENDS, _FUELEU, _INDEX, _NET_ZERO, _TABLES = (
    dict[str, Any](group=group, folded=True)
    for group in (
        "Cargo", "Blends", "FuelEU options", "EEDI and EEXI", "IMO net-zero framework (draft)", "Factor tables",
    )
)  # fmt: skip


def _table(label: str, help: str, row: Any, source: str) -> Rows:
    return Rows(label, help, row=row, source=source, **_TABLES)


def _factor(label: str, help: str, source: str, unit: str = "") -> Number:
    return Number(label, help, unit=unit, maximum=1e5, source=source, **_TABLES)


def _given(label: str, help: str, unit: str, maximum: float = 1e6) -> Number:
    return Number(label, help, unit=unit, maximum=maximum, above_minimum=True, optional=True, **_INDEX)


class RuleFields(Component):
    ship_type: Annotated[str, Choice("Ship type", "It decides which rules apply.", choices=SHIP_TYPES)] = "other"
    gross_tonnage: Annotated[float, Number("Gross tonnage", "From the tonnage certificate.", maximum=1e6)] = 500.0
    deadweight_t: Annotated[float, Number("Deadweight", "The capacity of a cargo ship.", unit="t", maximum=1e6)] = 0.0
    year: Annotated[
        int | None,
        Number(
            "Year",
            "Whose rules the summary shows. Empty: the project's first year. The costs follow every year's rules.",
            minimum=2000,
            maximum=2150,
            whole=True,
            optional=True,
        ),
    ] = None
    distance_nm_per_year: Annotated[
        float | None,
        Number("Distance a year", "Empty: from the operating profile.", unit="nm", maximum=1e6, optional=True),
    ] = None
    within_eu_share: Annotated[
        float, Fraction("Within the EU", "Of the energy: between EU or EEA ports, and in them.", group=_EU)
    ] = 1.0
    to_or_from_eu_share: Annotated[
        float, Fraction("To or from the EU", "Of the energy: on voyages with one end there. It counts half.", group=_EU)
    ] = 0.0
    allowance_eur_per_t: Annotated[
        float,
        Number(
            "Allowance price",
            "For a tonne of CO₂e. A Price for EU allowances replaces it, or gives it a path.",
            unit="EUR/t",
            maximum=1e5,
            group=_EU,
            source=ASSUMED,
        ),
    ] = 75.0
    in_costs: Annotated[
        bool,
        Flag("Count in the costs", "Each year's penalties, pooling and allowances enter the cash flow.", group=_EU),
    ] = False
    currency_per_eur: Annotated[
        float,
        Number(
            "A euro is",
            "In the project's currency.",
            unit=CURRENCY,
            is_exchange_rate=True,
            maximum=1e6,
            when=("in_costs", (True,)),
            group=_EU,
            source=ASSUMED,
        ),
    ] = 1.0

    cargo_t: Annotated[
        float | None,
        Number("Cargo", "For the cost per tonne-mile. Empty: the deadweight.", unit="t", optional=True, **_CARGO),
    ] = None
    laden_modes: Annotated[
        tuple[str, ...], Modes("Laden in", "Empty: in every operating mode, as the CII counts.", **_CARGO)
    ] = ()

    blends: Annotated[
        tuple[Blend, ...],
        Rows("Blends by year", "Renewable fuel that replaces a share of the fossil fuel.", row=Blend, **_BLENDS),
    ] = ()
    blend_to_meet: Annotated[
        str,
        Choice(
            "Blend to meet",
            "In each year, the least further blend that meets the rule is bought.",
            choices=(
                ("nothing", "Nothing: only show what it would take"),
                ("fueleu", "The FuelEU limit"),
                ("cii", "A CII rating of C"),
                ("both", "Both"),
            ),
            **_BLENDS,
        ),
    ] = "nothing"
    compliance_fuel: Annotated[
        str,
        Choice(
            "Blend with",
            "The renewable fuel with which the rules are met. Give it a Price.",
            choices=(("usual", "The usual one for her main fuel"), *RENEWABLE_CHOICES),
            **_BLENDS,
        ),
    ] = "usual"

    fueleu_banking: Annotated[bool, Flag("Banking", "A surplus is kept for later deficits.", **_FUELEU)] = True
    fueleu_borrowing: Annotated[
        bool,
        Flag("Borrowing", "A deficit of up to 2 % is moved into the next year, where it is a tenth larger.", **_FUELEU),
    ] = False
    fueleu_pool_eur_per_t: Annotated[
        float | None,
        Number(
            "Pool price",
            "For a tonne of CO₂e. A deficit is bought where that beats the penalty, and a surplus that she will not"
            " need is sold. Empty: no pooling.",
            unit="EUR/t",
            maximum=1e5,
            optional=True,
            **_FUELEU,
        ),
    ] = None
    fueleu_penalised_years: Annotated[
        int,
        Number(
            "Penalties so far",
            "In the years running up to the project's first. Each raises the next penalty by a tenth.",
            unit="years",
            maximum=100,
            whole=True,
            **_FUELEU,
        ),
    ] = 0
    fueleu_cleanest_first: Annotated[
        bool,
        Flag(
            "Cleanest fuel first",
            "On voyages to or from the EU, the half that counts is filled with the cleanest fuel burnt on them. Off:"
            " it is the ship's average, which needs more blend.",
            **_FUELEU,
        ),
    ] = False

    reference_speed_kn: Annotated[
        float | None,
        _given(
            "Reference speed",
            "In calm water, fully laden, at 75 % of the main engines' rating. Empty: from the hull.",
            "kn",
            60,
        ),
    ] = None
    eedi_phase: Annotated[
        int, Number("EEDI phase", "From 0 to 3, by the date of her contract.", maximum=3, whole=True, **_INDEX)
    ] = 3
    eedi_reduction: Annotated[
        float | None,
        Fraction(
            "EEDI reduction",
            "Below the reference line. Empty: that of the phase, which is known for large bulk, gas and oil carriers.",
            optional=True,
            **_INDEX,
        ),
    ] = None
    eexi_reduction: Annotated[
        float | None,
        Fraction(
            "EEXI reduction",
            "Below the reference line, from MARPOL Annex VI, regulation 25. Empty: no required EEXI is given.",
            optional=True,
            **_INDEX,
        ),
    ] = None
    power_limit_kw: Annotated[
        float | None, _given("Power limit", "An overridable limit on all main engines together, for the EEXI.", "kW")
    ] = None
    main_sfc_g_per_kwh: Annotated[
        float | None, _given("Main engine SFC", "Certified, at 75 % load. Empty: from the engines' curves.", "g/kWh")
    ] = None
    auxiliary_sfc_g_per_kwh: Annotated[
        float | None, _given("Auxiliary SFC", "Certified, at 50 % load. Empty: from the gensets' curves.", "g/kWh")
    ] = None
    index_correction: Annotated[
        float,
        Number(
            "Correction",
            "Multiplies the attained indices: the net effect of the factors for ice class, ro-ro ships and capacity.",
            minimum=0.01,
            maximum=2,
            **_INDEX,
        ),
    ] = 1.0
    wind_power_kw: Annotated[
        float | None,
        Number(
            "Wind propulsion",
            "Its effective power after MEPC.1/Circ.896, also for FuelEU's reward. Empty: that of the project's sails.",
            unit="kW",
            optional=True,
            **_INDEX,
        ),
    ] = None

    net_zero_framework: Annotated[
        bool,
        Flag(
            "Apply the draft",
            "It is not known to be adopted, and may change. Its charges count wherever the EU's do.",
            source=imo.NET_ZERO_SOURCE,
            **_NET_ZERO,
        ),
    ] = False
    currency_per_usd: Annotated[
        float,
        Number(
            "A US dollar is",
            "In the project's currency. Until you change it, it follows the exchange rate under Economics.",
            unit=CURRENCY,
            maximum=1e6,
            when=("net_zero_framework", (True,)),
            **_NET_ZERO,
        ),
    ] = 1.0

    fuels: Annotated[
        tuple[Fuel, ...], _table("Fuels", "Every engine of the project takes its fuel from here.", Fuel, FUELS_SOURCE)
    ] = standard_fuels()
    cii_lines: Annotated[
        tuple[CiiLine, ...], _table("CII lines", "Required = a · capacity^−c, less the reduction.", CiiLine, cii.SOURCE)
    ] = standard_cii_lines()
    cii_reductions: Annotated[
        tuple[YearShare, ...], _table("CII reductions", "Below the reference line.", YearShare, cii.REDUCTION_SOURCE)
    ] = year_shares(cii.REDUCTIONS)
    cii_further_reduction: Annotated[
        float,
        Fraction(
            "Further CII reduction",
            "Added in each year after the table's last, for which the IMO has set none.",
            maximum=0.1,
            source="Assumption: the last step of the table, 2.625 points a year, goes on",
            **_TABLES,
        ),
    ] = cii.LAST_STEP
    fueleu_reference_g_per_mj: Annotated[
        float, _factor("FuelEU reference", "From which the reductions count.", eu.FUELEU_SOURCE, "g/MJ")
    ] = eu.FUELEU_REFERENCE_G_PER_MJ
    fueleu_reductions: Annotated[
        tuple[YearShare, ...], _table("FuelEU reductions", "Below the reference.", YearShare, eu.FUELEU_SOURCE)
    ] = year_shares(eu.FUELEU_REDUCTIONS)
    fueleu_penalty_eur_per_t: Annotated[
        float, _factor("FuelEU penalty", "For a deficit worth a tonne of fuel oil.", eu.FUELEU_SOURCE, "EUR/t")
    ] = eu.FUELEU_PENALTY_EUR_PER_T
    fueleu_shore_g_per_mj: Annotated[
        float, _factor("FuelEU shore power", "What it counts with in the intensity.", ASSUMED, "g/MJ")
    ] = 0.0
    gwp_ch4: Annotated[float, _factor("GWP of CH₄", "For CO₂e and FuelEU.", eu.FUELEU_SOURCE)] = eu.FUELEU_GWP_CH4
    gwp_n2o: Annotated[float, _factor("GWP of N₂O", "For CO₂e and FuelEU.", eu.FUELEU_SOURCE)] = eu.FUELEU_GWP_N2O
    ets_shares: Annotated[
        tuple[YearShare, ...], _table("ETS phase-in", "The share that needs allowances.", YearShare, eu.ETS_SOURCE)
    ] = year_shares(eu.ETS_SHARES)
    ets_gwp_ch4: Annotated[float, _factor("ETS GWP of CH₄", "From 2026.", "IPCC AR5")] = eu.ETS_GWP_CH4
    ets_gwp_n2o: Annotated[float, _factor("ETS GWP of N₂O", "From 2026.", "IPCC AR5")] = eu.ETS_GWP_N2O

    def exemption(self, rule: str) -> str:
        """Why `cii`, `fueleu` or `ets` applies to the ship in no year; empty if it does."""
        size, kind = self.gross_tonnage, self.ship_type
        if rule == "cii":
            if all(line.ship_type != kind for line in self.cii_lines):
                return "Does not apply: the CII has no reference line for this type of ship."
            return f"Does not apply: the ship is below {cii.FROM_GT:,} GT." if size < cii.FROM_GT else ""
        if rule == "fueleu" and kind in ("offshore", "other"):
            return "Does not apply: it covers only ships that carry cargo or passengers commercially."
        if rule == "fueleu" and size <= eu.FUELEU_ABOVE_GT:
            return f"Does not apply: the ship is not above {eu.FUELEU_ABOVE_GT:,} GT."
        if rule == "ets" and kind == "other":
            return "Does not apply: it covers only cargo, passenger and offshore ships."
        if rule == "ets" and size < eu.ETS_FROM_GT:
            return f"Does not apply: the ship is below {eu.ETS_FROM_GT:,} GT."
        return "" if self.eu_share else "Does not apply: the ship calls at no EU or EEA port."

    @property
    def eu_share(self) -> float:
        return self.within_eu_share + self.to_or_from_eu_share / 2
