"""One year under the CII, FuelEU Maritime, the EU ETS and the IMO's draft net-zero framework."""

from typing import NamedTuple

from .....resources.factors import imo
from ....accounting.blends import least_share
from ....accounting.fueleu import Intensity, fueleu_intensity
from ....accounting.regulation import net_zero_usd
from ....model.component import Context
from .fields import RuleFields
from .intake import Intake
from .terms import Terms, terms_in

RATINGS = "ABCDE"


class CiiYear(NamedTuple):
    attained: float
    required: float
    boundaries: list[float]
    rating: str

    @property
    def margin(self) -> float:
        """To a D rating."""
        return self.boundaries[2] - self.attained

    def figures(self) -> dict[str, float | None]:
        return {
            "cii_attained": self.attained,
            "cii_rating": RATINGS.index(self.rating) + 1.0,
            "cii_required": self.required,
            "cii_margin": self.margin,
        }


class Compliance(NamedTuple):
    """A year's intake under that year's terms."""

    intake: Intake
    terms: Terms

    @classmethod
    def as_planned(cls, intake: Intake, year: int) -> "Compliance":
        """With the blends that are listed for the year."""
        terms = terms_in(year, intake.rules)
        return cls(intake.blended(terms.blends), terms)

    @property
    def rules(self) -> RuleFields:
        return self.intake.rules

    @property
    def context(self) -> Context:
        return self.intake.context

    def as_run(self) -> "Compliance":
        """With the further blend that the project buys to meet the rules. Where none is enough, with all of it."""
        to_meet = self.rules.blend_to_meet
        if to_meet == "nothing":
            return self
        shares = map(self.share_to_meet, ("fueleu", "cii") if to_meet == "both" else (to_meet,))
        return self.with_blend(max(1.0 if share is None else share for share in shares))

    def with_blend(self, share: float) -> "Compliance":
        return Compliance(self.intake.with_blend(share), self.terms) if share else self

    def share_to_meet(self, rule: str) -> float | None:
        """Of the fossil fuel that the blend can replace, for `fueleu` or `cii`. `None`: no share is enough."""
        if rule == "cii":
            return 0.0 if self.cii_exemption else least_share(lambda share: self.with_blend(share).cii.margin)
        if self.terms.fueleu_exemption:
            return 0.0
        return least_share(lambda share: self.with_blend(share).intensity.balance_t(self.terms.fueleu_target))

    @property
    def cii_exemption(self) -> str:
        """Why the CII gives no figure. Empty: it does."""
        if not self.terms.cii_exemption and self.intake.distance_nm < 1e-6:
            return "Applies, but cannot be worked out: add an operating profile, or give the distance a year."
        return self.terms.cii_exemption

    @property
    def cii(self) -> CiiYear:
        assert self.terms.cii_line is not None
        (line, capacity), required = self.terms.cii_line, self.terms.cii_required
        attained = self.intake.cii_co2_g / (capacity * self.intake.distance_nm)
        return CiiYear(attained, required, line.boundaries(required), line.rating(attained, required))

    @property
    def intensity(self) -> Intensity:
        return self.intake.intensity(self.terms.rfnbo_reward)

    @property
    def allowances_t(self) -> float:
        emitted_t = self.intake.ets_co2e_t if self.terms.ets_has_all_gases else self.intake.ets_co2_t
        return emitted_t * self.rules.eu_share * self.terms.ets_share

    @property
    def net_zero_usd(self) -> float | None:
        """`None` where the draft is not applied. The intensity is taken with FuelEU's factors, without its rewards."""
        rules, intake = self.rules, self.intake
        if not rules.net_zero_framework or rules.gross_tonnage < imo.NET_ZERO_FROM_GT:
            return None
        whole = fueleu_intensity(intake.uses, intake.warming, intake.shore_kwh, rules.fueleu_shore_g_per_mj)
        return net_zero_usd(whole.g_per_mj, whole.energy_mj, self.terms.year)
