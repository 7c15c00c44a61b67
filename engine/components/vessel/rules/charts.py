"""The tables of emissions and rules. Their amounts are for a year."""

from collections.abc import Iterator

from ....accounting.fuels import FUEL_LABELS, Use, tank_to_wake_kg, well_to_wake_kg
from ....accounting.years import Yearly
from ....core.charts import Amount, Axis, Cell, Chart, Line, Plot, Table, Tone, ending_in
from .compliance import RATINGS, Compliance
from .design_index import DesignIndex, is_in_service, main_rating_kw, propulsion_kw
from .life import BLEND_WITH, assumed_price_per_t, ets_cost_eur, is_priced

_ESTIMATES = "Design estimates from transcriptions of the rules, with no voyage adjustments or exemptions."
_RULE_NAMES = {"fueleu": "the FuelEU limit", "cii": "a CII rating of C"}


def rule_charts(run: Compliance, index: DesignIndex, yearly: Yearly) -> Iterator[Chart]:
    yield verdicts_table(run, index)
    yield emissions_table(run)
    if not index.exemption:
        yield index_table(index)
    if "cii_rating" in yearly:
        yield from _cii(run, yearly)
    if "fueleu_penalty_eur" in yearly:
        yield _fueleu_plot(yearly)
    if "fueleu_penalty_eur" in yearly or "ets_cost_eur" in yearly:
        yield _european(run, yearly)
    if any(any(yearly.get(f"fueleu_{name}_t", ())) for name in ("banked", "borrowed", "pooled")):
        yield _flexibility(yearly)
    yield from blend_tables(run, yearly)
    if "net_zero_cost_usd" in yearly:
        caption = (
            "A draft, not known to be adopted. The targets and prices of 2035 are held after that year, and a surplus"
            " earns nothing. The intensity is taken with FuelEU's factors."
        )
        yield _by_year("IMO net-zero framework (draft)", yearly, {"net_zero_cost_usd": "Charge (USD)"}, caption)


def verdicts_table(run: Compliance, index: DesignIndex) -> Table:
    cii, fueleu, ets = run.cii_exemption, run.terms.fueleu_exemption, run.terms.ets_exemption
    if not cii:
        rated = run.cii
        cii = f"Rating {rated.rating}: {rated.attained:.2f} attained, {rated.required:.2f} {_cii_unit(run)} required."
    if not fueleu:
        penalty = run.intensity.penalty_eur(run.terms.fueleu_target, run.rules.fueleu_penalty_eur_per_t)
        fueleu = f"{run.intensity.g_per_mj:.2f} g/MJ against a limit of {run.terms.fueleu_target:.2f}: "
        fueleu += f"a penalty of EUR {penalty:,.0f} a year." if penalty else "no penalty."
        if run.intake.wind_factor < 1:
            fueleu += f" The wind reward takes {1 - run.intake.wind_factor:.0%} off the intensity."
    if not ets:
        ets = f"{run.allowances_t:,.0f} allowances, or EUR {ets_cost_eur(run):,.0f} a year."
    body = [["IMO CII", cii], ["FuelEU Maritime", fueleu], ["EU ETS", ets]]
    if index.exemption:
        body.append(["EEDI and EEXI", index.exemption])
    return Table(f"Rules in {run.terms.year}", ["Rule", "Outcome"], body, caption=_ESTIMATES, wide=True)


def index_table(index: DesignIndex) -> Table:
    rules, rating_kw = index.rules, main_rating_kw(index.context)
    body: list[list[Cell]] = []
    tones: list[Tone] = []
    for name, limit_kw, required in (
        (f"EEDI, phase {rules.eedi_phase}", None, index.required_eedi),
        ("EEXI", rules.power_limit_kw, index.required_eexi),
    ):
        attained = index.attained(limit_kw)
        outcome = "Enter its reduction" if required is None else "Met" if attained <= required else "Not met"
        if name.startswith("EEDI") and is_in_service(index.context):
            outcome = "For new ships only"
        indices = [Amount(value, text="–" if value is None else f"{value:.3f}") for value in (attained, required)]
        body.append([name, propulsion_kw(rating_kw, limit_kw), index.speed_kn(limit_kw), *indices, outcome])
        tones.append("bad" if outcome == "Not met" else "")
    caption = f"In g/(t·nm); the reference line is at {index.reference_line(rules.eedi_phase):.3f}."
    if index.required_eexi is not None and index.attained(None) > index.required_eexi:
        limit_kw = index.highest_limit_kw()
        caption += (
            " No power limit meets the EEXI."
            if limit_kw is None
            else f" A power limit of {int(limit_kw):,} kW meets the EEXI, at {index.speed_kn(limit_kw):.1f} kn."
        )
    caption += " Shaft generators and waste heat recovery are not credited."
    if rules.ship_type in ("ro-ro", "ro-pax") and rules.index_correction == 1:
        caption += " A ro-ro ship's correction factor lowers the attained indices a great deal: enter it as Correction."
    header = ["Index", "Power (kW)", "Speed (kn)", "Attained", "Required", "Outcome"]
    return Table("EEDI and EEXI", header, body, tones=tones, caption=caption, wide=True)


def emissions_table(run: Compliance) -> Table:
    def row(label: str, uses: list[Use], ashore_kg: float = 0.0) -> list[Cell]:
        kilograms = [
            *(sum(getattr(use, name) for use in uses) for name in ("kg", "co2_kg", "ch4_kg")),
            tank_to_wake_kg(uses, run.intake.warming),
            well_to_wake_kg(uses, run.intake.warming) + ashore_kg,
            *(sum(getattr(use, name) for use in uses) for name in ("sox_kg", "nox_kg")),
        ]
        return [label, *(kg / 1000 for kg in kilograms)]

    fuels = dict.fromkeys(use.fuel.fuel for use in run.intake.uses)
    body = [row(FUEL_LABELS[fuel], [use for use in run.intake.uses if use.fuel.fuel == fuel]) for fuel in fuels]
    body += [row("Shore power", [], run.intake.shore_co2_kg)] if run.intake.shore_kwh else []
    body.append(row("Total", run.intake.uses, run.intake.shore_co2_kg))
    header = ["Source", "Fuel", "CO₂", "CH₄", "Tank-to-wake CO₂e", "Well-to-wake CO₂e", "SOx", "NOx"]
    caption = (
        f"Warming potentials: CH₄ {run.rules.gwp_ch4:g}, N₂O {run.rules.gwp_n2o:g}. SOx is all of the sulphur, as SO₂."
        " NOx is at the limit of each engine's tier, unless the engine has a figure of its own."
    )
    return Table("Emissions (t a year)", header, body, tones=ending_in(len(body), "total"), caption=caption, wide=True)


def _cii_unit(run: Compliance) -> str:
    return f"g/({run.terms.cii_line[0].measure.upper() if run.terms.cii_line else ''}·nm)"


def _years(yearly: Yearly) -> list[str]:
    return [f"{year:.0f}" for year in yearly["year"]]


def _by_year(title: str, yearly: Yearly, columns: dict[str, str], caption: str) -> Table:
    def cell(key: str, number: int) -> Cell:
        value = yearly[key][number] if key in yearly else None
        if key == "cii_rating":
            return "–" if value is None else RATINGS[round(value) - 1]
        return Amount(value, "%") if key.endswith("_fraction") else value

    body = [[year, *(cell(key, number) for key in columns)] for number, year in enumerate(_years(yearly))]
    return Table(title, ["Year", *columns.values()], body, caption=caption, wide=True)


def cii_assumption(run: Compliance, yearly: Yearly) -> str:
    last = max((row.year for row in run.rules.cii_reductions), default=0)
    if "cii_rating" not in yearly or (yearly["year"][-1] or 0) <= last:
        return ""
    step = run.rules.cii_further_reduction
    assumed = f"a further {100 * step:g} points a year are assumed" if step else "that year's is held"
    return f" The IMO has set no CII reduction after {last}: {assumed}."


def _cii(run: Compliance, yearly: Yearly) -> Iterator[Chart]:
    assert run.terms.cii_line is not None
    rows = zip(_years(yearly), yearly["cii_rating"], yearly["cii_attained"], yearly["cii_required"], strict=True)
    rated = [(year, rating, attained, need) for year, rating, attained, need in rows if rating and need is not None]
    bounds = [run.terms.cii_line[0].boundaries(required) for *_, required in rated]
    body: list[list[Cell]] = [
        [year, RATINGS[round(rating) - 1], attained, required, *own]
        for (year, rating, attained, required), own in zip(rated, bounds, strict=True)
    ]
    header = ["Year", "Rating", "Attained", "Required", "A below", "B below", "C below", "D below"]
    caption = f"In {_cii_unit(run)}, with {run.intake.distance_nm:,.0f} nm sailed a year.{cii_assumption(run, yearly)}"
    yield Table("CII by year", header, body, caption=caption)
    places = list(range(len(rated)))
    lines = [
        Line(f"{better} to {worse}", places, [own[number] for own in bounds], "dashed")
        for number, (better, worse) in enumerate(zip("ABCD", "BCDE", strict=True))
    ]
    lines.append(Line("Attained", places, [row[2] or 0.0 for row in rated], "line_points", colour="ink"))
    x_axis = Axis("Year", categories=[row[0] for row in rated])
    yield Plot("CII against its boundaries", x_axis, Axis("CII", _cii_unit(run)), lines)


def _fueleu_plot(yearly: Yearly) -> Plot:
    def values(key: str) -> list[float]:
        return [float("nan") if value is None else value for value in yearly[key]]

    places = range(len(yearly["year"]))
    lines = [
        Line("Limit", places, values("fueleu_limit_g_per_mj"), "levels", colour="bad"),
        Line("Attained", places, values("fueleu_intensity_g_per_mj"), "line_points", colour="ink"),
    ]
    x_axis = Axis("Year", categories=_years(yearly))
    return Plot("FuelEU intensity against its limit", x_axis, Axis("Intensity", "g/MJ"), lines, wide=True)


def _european(run: Compliance, yearly: Yearly) -> Table:
    columns = {
        "fueleu_intensity_g_per_mj": "Intensity (g/MJ)",
        "fueleu_limit_g_per_mj": "Limit (g/MJ)",
        "fueleu_balance_t": "Balance (t)",
        "fueleu_penalty_eur": "Penalty (EUR)",
        "ets_allowances_t": "Allowances (t)",
        "ets_cost_eur": "ETS cost (EUR)",
    }
    caption = (
        f"{run.rules.eu_share:.1%} of the energy is in scope. The penalty rises by a tenth with each further year in"
        " a row. A dash: the rule does not apply."
    )
    return _by_year("FuelEU Maritime and EU ETS by year", yearly, columns, caption)


def _flexibility(yearly: Yearly) -> Table:
    columns = {
        "fueleu_balance_t": "Balance (t)",
        "fueleu_banked_t": "In the bank (t)",
        "fueleu_borrowed_t": "Borrowed (t)",
        "fueleu_pooled_t": "Pooled (t)",
        "fueleu_pool_eur": "Pool cost (EUR)",
        "fueleu_penalty_eur": "Penalty (EUR)",
    }
    caption = "Tonnes of CO₂e. A surplus that is sold to the pool is negative."
    return _by_year("FuelEU banking, borrowing and pooling", yearly, columns, caption)


def blend_fuels(yearly: Yearly) -> list[str]:
    return [key.removeprefix(BLEND_WITH) for key in yearly if key.startswith(BLEND_WITH)]


def blend_tables(run: Compliance, yearly: Yearly) -> Iterator[Table]:
    """What blend keeps her compliant in each year, and what it costs."""
    currency, fuels = run.context.project.economics.currency, blend_fuels(yearly)
    for rule, name in _RULE_NAMES.items():
        shares = yearly.get(f"{rule}_blend_fraction", ())
        if not fuels or all(share == 0 for share in shares):
            continue
        columns = {
            f"{rule}_blend_fraction": "Share of energy (%)",
            f"{rule}_blend_kg": "Renewable fuel (kg)",
            f"{rule}_blend_cost": f"Extra fuel cost ({currency})",
        }
        if "ets_cost_eur" in yearly:
            columns[f"{rule}_blend_ets_saving_eur"] = "ETS saved (EUR)"
        is_bought = run.rules.blend_to_meet in (rule, "both")
        if rule == "fueleu" and run.rules.blend_to_meet == "nothing":
            columns["fueleu_penalty_eur"] = "Penalty without (EUR)"
        caption = (
            f"{' or '.join(FUEL_LABELS[fuel] for fuel in fuels)}, as a share of the fossil fuel that it can replace"
        )
        caption += " after the listed blends." if run.rules.blends else "."
        caption += " It is in the costs." if is_bought else " It is not in the costs: choose it under “Blend to meet”."
        if None in shares:
            caption += " A dash: the rule does not apply yet, or no share is enough."
        for fuel in fuels:
            if not is_priced(fuel, run.context):
                caption += f" Without a Price, {assumed_price_per_t(fuel, run.context):,.0f} {currency}/t is assumed."
        yield _by_year(f"Blend that meets {name}", yearly, columns, caption)


def compliance_table(run: Compliance, yearly: Yearly) -> Table:
    """All the rules on one page."""
    columns = {
        "cii_rating": "CII rating",
        "fueleu_intensity_g_per_mj": "Intensity (g/MJ)",
        "fueleu_limit_g_per_mj": "FuelEU limit (g/MJ)",
        "fueleu_penalty_eur": "Penalty (EUR)",
        "fueleu_pool_eur": "Pooling (EUR)",
        "ets_cost_eur": "EU ETS (EUR)",
        "net_zero_cost_usd": "IMO draft (USD)",
        "fueleu_blend_fraction": "Blend for FuelEU (%)",
        "fueleu_blend_cost": f"Its extra cost ({run.context.project.economics.currency})",
    }
    shown = {key: label for key, label in columns.items() if any(yearly.get(key, ()))}
    caption = _ESTIMATES + cii_assumption(run, yearly)
    if "fueleu_blend_fraction" in shown:
        names = " or ".join(FUEL_LABELS[fuel] for fuel in blend_fuels(yearly))
        caption += f" The blend is the share of the fossil fuel's energy that must be “{names}” to meet the limit."
    return _by_year("Compliance by year", yearly, shown, caption)
