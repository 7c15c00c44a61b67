"""The arithmetic of the CII, the EU's emissions trading and the IMO's draft framework, and their tables' rows."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import Annotated, Any

from ...resources.factors import cii, fuels, imo
from ..core.declaration import Declared
from ..core.fields import Choice, Fraction, Number
from .fuels import Fuel, Use, Warming

SHIP_TYPES = tuple(cii.SHIP_TYPES.items())


def _boundary(rating: str) -> Number:
    return Number(f"{rating} below", "Attained over required.", maximum=10)


class CiiLine(Declared):
    """The reference line a · capacity^−c of one type and size of ship, and the bounds of its ratings."""

    ship_type: Annotated[str, Choice("Ship type", "To which the line applies.", choices=SHIP_TYPES)] = "bulk"
    measure: Annotated[str, Choice("Capacity", "What counts as capacity.", choices=(("dwt", "DWT"), ("gt", "GT")))] = (
        "dwt"
    )
    from_capacity: Annotated[float, Number("From", "The row holds from this capacity up to the type's next row.")] = 0.0
    counted_capacity: Annotated[
        float | None, Number("Counted as", "In the reference line. Empty: the ship's own.", minimum=1, optional=True)
    ] = None
    a: Annotated[float, Number("a", "The line's factor.", minimum=1e-6, maximum=1e20)] = 4745.0
    c: Annotated[float, Number("c", "The line's exponent.", maximum=5)] = 0.622
    a_below: Annotated[float, _boundary("A")] = 0.86
    b_below: Annotated[float, _boundary("B")] = 0.94
    c_below: Annotated[float, _boundary("C")] = 1.06
    d_below: Annotated[float, _boundary("D")] = 1.18

    def required(self, capacity: float, reduction: float) -> float:
        """In g of CO₂ for each unit of capacity and nautical mile."""
        return float((1 - reduction) * self.a * (self.counted_capacity or capacity) ** -self.c)

    def boundaries(self, required: float) -> list[float]:
        return [required * ratio for ratio in (self.a_below, self.b_below, self.c_below, self.d_below)]

    def rating(self, attained: float, required: float) -> str:
        return "ABCDE"[bisect_right(self.boundaries(required), attained)]


class YearShare(Declared):
    """A share that holds from a year on."""

    year: Annotated[int, Number("From", "A calendar year.", minimum=2000, maximum=2150, whole=True)] = 2030
    share: Annotated[float, Fraction("Share", "From that year until the next row's.", maximum=1)] = 0.0


def standard_cii_lines() -> tuple[CiiLine, ...]:
    return tuple(CiiLine(**dict[str, Any](zip(cii.COLUMNS, row, strict=True))) for row in cii.ROWS)


def year_shares(rows: Iterable[tuple[int, float]]) -> tuple[YearShare, ...]:
    return tuple(YearShare(year=year, share=share) for year, share in rows)


def share_in(year: int, rows: Iterable[YearShare]) -> float | None:
    """`None` before the first row."""
    return max(((row.year, row.share) for row in rows if row.year <= year), default=(0, None))[1]


def cii_line(lines: Iterable[CiiLine], ship_type: str, dwt: float, gt: float) -> tuple[CiiLine, float] | None:
    """The ship's line and its capacity, or `None` for a type that has no line."""
    sized = [(line, dwt if line.measure == "dwt" else gt) for line in lines if line.ship_type == ship_type]
    fitting = [(line, capacity) for line, capacity in sized if capacity >= line.from_capacity]
    return max(fitting, key=lambda pair: pair[0].from_capacity, default=None)


def cii_factor(fuel: Fuel) -> float:
    """In kg of CO₂ for each kg. After MEPC.1/Circ.905, that of a certified biofuel of at most 33 g/MJ is its certified
    life-cycle value times its heating value, and not below zero.
    """
    certified_g_per_mj = fuel.well_to_tank_g_per_mj + 1000 * fuel.co2_kg_per_kg / fuel.eu_lhv_mj_per_kg
    if fuel.fuel in fuels.BIOFUELS and certified_g_per_mj <= imo.CERTIFIED_BIOFUEL_G_PER_MJ:
        return max(certified_g_per_mj, 0.0) * fuel.eu_lhv_mj_per_kg / 1000
    return fuel.co2_kg_per_kg


def ets_emissions_t(uses: Iterable[Use], warming: Warming) -> float:
    """Before the share that is phased in."""
    kilograms = (
        use.co2_kg * use.fuel.ets_share + (use.ch4_kg * warming.ch4 + use.n2o_kg * warming.n2o) for use in uses
    )
    return sum(kilograms) / 1000


def net_zero_usd(g_per_mj: float, energy_mj: float, year: int) -> float:
    """Under the draft: 100 dollars a tonne of CO₂e between the direct and the base target, and 380 above the base."""
    begun = [row for row in imo.NET_ZERO_REDUCTIONS if row[0] <= year]
    if not begun:
        return 0.0
    base, direct = (imo.NET_ZERO_REFERENCE_G_PER_MJ * (1 - reduction) for reduction in begun[-1][1:])
    tier_1, tier_2 = max(min(g_per_mj, base) - direct, 0.0), max(g_per_mj - base, 0.0)
    return (tier_1 * imo.NET_ZERO_TIER_1_USD_PER_T + tier_2 * imo.NET_ZERO_TIER_2_USD_PER_T) * energy_mj / 1e6
