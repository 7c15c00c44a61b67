"""What the rules ask of a ship in one calendar year, whatever she burns."""

from typing import NamedTuple

from .....resources.factors import eu
from ....accounting.blends import shares_in
from ....accounting.fueleu import rfnbo_reward_in
from ....accounting.regulation import CiiLine, cii_line, share_in
from ....core.cache import cached
from .fields import RuleFields

_LARGEST_CII_REDUCTION = 0.95


class Terms(NamedTuple):
    """Each `…_exemption` says why a rule gives no figure, and is empty where it does."""

    year: int
    blends: dict[str, float]
    """The share of each renewable fuel that is listed for the year."""
    cii_exemption: str
    cii_line: tuple[CiiLine, float] | None
    """With the ship's capacity."""
    cii_required: float
    fueleu_exemption: str
    fueleu_target: float
    rfnbo_reward: float
    ets_exemption: str
    ets_share: float
    """That which is phased in."""
    ets_has_all_gases: bool


@cached
def terms_in(year: int, rules: RuleFields) -> Terms:
    line = cii_line(rules.cii_lines, rules.ship_type, rules.deadweight_t, rules.gross_tonnage)
    cii_exemption = rules.exemption("cii") or _why_unrated(year, rules, line)
    fueleu_reduction, ets_share = share_in(year, rules.fueleu_reductions), share_in(year, rules.ets_shares)
    return Terms(
        year=year,
        blends=shares_in(year, rules.blends),
        cii_exemption=cii_exemption,
        cii_line=line,
        cii_required=0.0 if cii_exemption or line is None else line[0].required(line[1], _cii_reduction(year, rules)),
        fueleu_exemption=rules.exemption("fueleu") or _not_yet(year, fueleu_reduction),
        fueleu_target=rules.fueleu_reference_g_per_mj * (1 - (fueleu_reduction or 0.0)),
        rfnbo_reward=rfnbo_reward_in(year),
        ets_exemption=rules.exemption("ets") or _offshore_not_yet(year, rules) or _not_yet(year, ets_share),
        ets_share=ets_share or 0.0,
        ets_has_all_gases=year >= eu.ETS_ALL_GASES_FROM_YEAR,
    )


def _why_unrated(year: int, rules: RuleFields, line: tuple[CiiLine, float] | None) -> str:
    if line is None:
        return "Does not apply: the CII has no reference line for a ship of this size."
    if share_in(year, rules.cii_reductions) is None:
        return f"No rating: the table of reductions does not cover {year}."
    return "Applies, but cannot be worked out: give the deadweight." if line[1] < 1 else ""


def _cii_reduction(year: int, rules: RuleFields) -> float:
    years_beyond = max(year - max(row.year for row in rules.cii_reductions), 0)
    reduction = (share_in(year, rules.cii_reductions) or 0.0) + years_beyond * rules.cii_further_reduction
    return min(reduction, _LARGEST_CII_REDUCTION)


def _offshore_not_yet(year: int, rules: RuleFields) -> str:
    if rules.ship_type == "offshore" and year < eu.ETS_OFFSHORE_FROM_YEAR:
        return f"Does not apply yet: it covers offshore ships from {eu.ETS_OFFSHORE_FROM_YEAR}."
    return ""


def _not_yet(year: int, share: float | None) -> str:
    return f"Does not apply yet in {year}." if share is None else ""
