"""The units in which series arrive, and their conversion to the units that the engine works in."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, unknown_name


@dataclass(frozen=True)
class Unit:
    name: str
    canonical: str
    factor: float = 1.0
    offset: float = 0.0
    per_interval: bool = False
    """An amount in each interval, such as energy: times `factor` and over the interval's seconds, it is a rate."""

    def convert(self, values: NDArray[np.float64], widths_s: NDArray[np.int64] | int) -> NDArray[np.float64]:
        if self.per_interval:
            return values * (self.factor / widths_s)
        # Adding zero also turns -0.0 into 0.0.
        return values * self.factor + self.offset


_RATES: dict[str, dict[str, float]] = {
    "kW": {"kW": 1, "W": 1e-3, "MW": 1e3, "GW": 1e6, "万kW": 1e4, "千kW": 1e3, "hp": 0.745699872, "PS": 0.73549875},
    "W/m2": {"W/m2": 1, "kW/m2": 1e3, "kWh/m2/day": 1e3 / 24, "Wh/m2/day": 1 / 24, "MJ/m2/day": 1e6 / 86400}
    | {"MJ/m2/h": 1e6 / 3600, "J/m2/h": 1 / 3600, "J/m2/day": 1 / 86400},
    "m/s": {"m/s": 1, "km/h": 1 / 3.6, "kn": 1852 / 3600, "mph": 0.44704, "cm/s": 0.01, "mm/s": 1e-3, "ft/s": 0.3048},
    "m": {"m": 1, "cm": 0.01, "mm": 1e-3, "km": 1e3, "ft": 0.3048, "nmi": 1852},
    "s": {"s": 1},
    "kg/h": {"kg/h": 1, "kg/s": 3600, "g/s": 3.6, "kg/day": 1 / 24, "t/h": 1e3, "t/day": 1e3 / 24},
    "1": {"1": 1, "%": 0.01, "W/kW": 1e-3, "kW/kW": 1},
    "degC": {"degC": 1},
    "deg": {"deg": 1},
    "hPa": {"hPa": 1, "Pa": 0.01, "kPa": 10},
    "m2/Hz": {"m2/Hz": 1},
    "/kWh": {"/kWh": 1, "/MWh": 1e-3, "ct/kWh": 0.01},
    "kg/kWh": {"kg/kWh": 1, "g/kWh": 1e-3, "kg/MWh": 1e-3},
}
_AMOUNTS: dict[str, dict[str, float]] = {
    "kW": {"kWh": 3600, "Wh": 3.6, "MWh": 3.6e6, "GWh": 3.6e9, "万kWh": 3.6e7, "千kWh": 3.6e6, "J": 1e-3, "kJ": 1}
    | {"MJ": 1e3, "GJ": 1e6},
    "W/m2": {"Wh/m2": 3600, "kWh/m2": 3.6e6, "MJ/m2": 1e6, "0.01MJ/m2": 1e4, "kJ/m2": 1e3, "J/m2": 1, "J/cm2": 1e4},
    "kg/h": {"kg": 3600},
    "1": {"kWh/kW": 3600},
}
UNITS: dict[str, Unit] = {
    **{name: Unit(name, base, factor) for base, row in _RATES.items() for name, factor in row.items()},
    **{name: Unit(name, base, factor, 0, True) for base, row in _AMOUNTS.items() for name, factor in row.items()},
    "degF": Unit("degF", "degC", 5 / 9, -160 / 9),
    "K": Unit("K", "degC", 1, -273.15),
}
_SPELLINGS = {
    "degC": "°c ºc c celsius degreec degreesc degreecelsius degreescelsius deg_c deg.c oc",
    "degF": "°f ºf f fahrenheit degreef degreesf degreefahrenheit degreesfahrenheit deg_f",
    "K": "kelvin degk degreek degreesk",
    "deg": "° º degree degrees degt degtrue degn degreetrue degreestrue",
    "kn": "kt kts knot knots",
    "km/h": "kmh kph",
    "m/s": "mps ms-1 meters/s metres/s meters/second metres/second",
    "mph": "mp/h miles/h",
    "m": "meter meters metre metres",
    "ft": "feet foot",
    "s": "sec secs second seconds",
    "W": "watt watts",
    "kW": "kilowatt kilowatts kwe kwel kwac kwdc kwh/h квт",
    "MW": "megawatt megawatts mwe mwel mwh/h мвт",
    "万kW": "10^4kw 104kw 10mw",
    "W/m2": "wm-2 wm2 watts/m2 w/sqm",
    "MJ/m2": "mjm-2",
    "kWh/m2": "kwh/m2/mo kwh/m2/month",
    "J/m2": "jm-2",
    "1": "- pu p.u. fraction dimensionless",
    "%": "percent pct",
    "W/kW": "w/kwp",
    "kW/kW": "kw/kwp",
    "kWh/kW": "kwh/kwp",
    "hPa": "mbar mb millibar",
    "ct/kWh": "c/kwh p/kwh cent/kwh cents/kwh öre/kwh øre/kwh",
}
_BY_SPELLING = {name.casefold(): unit for name, unit in UNITS.items()} | {
    spelling: UNITS[name] for name, spellings in _SPELLINGS.items() for spelling in spellings.split()
}
CURRENCIES = "EUR|USD|GBP|JPY|AUD|NZD|CAD|NOK|DKK|SEK|CHF|PLN|CZK|HUF|RON|BGN|UAH|[$€£¥円]"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\bper\b", "/"),
        (r"(?<=m)(\^|\*\*)|[\s·*]", ""),
        (r"w-?(hrs?|hours?|h)", "wh"),
        (r"/(hr|hour)$", "/h"),
        (r"/sec$", "/s"),
        (r"/d$", "/day"),
        (rf"^({CURRENCIES}|currency)/".casefold(), "/"),
    )
]


def find_unit(text: str) -> Unit | None:
    """The unit that `text` spells, in any of the usual ways (W/m², kW-hr/m^2/day, ℃, knots), or None."""
    spelling = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    if spelling in UNITS:
        return UNITS[spelling]
    if spelling in ("mW", "mWh"):  # Milliwatts or a mistyped megawatt: nine orders of magnitude apart.
        return None
    spelling = spelling.casefold()
    for pattern, replacement in _REWRITES:
        spelling = pattern.sub(replacement, spelling)
    return _BY_SPELLING.get(spelling)


def units_of(canonical: str) -> list[str]:
    """The units that convert to a canonical one, itself first."""
    return [unit.name for unit in UNITS.values() if unit.canonical == canonical] or [canonical]


def parse_unit(text: str, wanted: str | None = None) -> Unit:
    """The unit that a user named. It must convert to the canonical unit `wanted`, if that is given."""
    unit = find_unit(text)
    if text == wanted and (unit is None or unit.canonical != wanted):
        return Unit(text, text)
    choices = units_of(wanted) if wanted else list(UNITS)
    if unit is None:
        raise InputError(unknown_name("unit", text, choices), field="unit")
    if wanted and unit.canonical != wanted:
        raise InputError(f"'{text}' cannot be converted to {wanted}. Choose from: {', '.join(choices)}.", field="unit")
    return unit
