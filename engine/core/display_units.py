"""The units in which a project's numbers are shown. Files, results and the engine always hold the declared ones."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from .figures import formatted
from .quantities import CURRENCY, is_currency_code, ratio_of_units

_US_CUSTOMARY = {
    "kg": "lb", "kg/h": "lb/h", "kg/s": "lb/s", "kg/day": "lb/day", "kg/year": "lb/year", "kg/kWh": "lb/kWh",
    "kg/h/kW": "lb/h/kW", "kg/L": "lb/L", "kg/m³": "lb/ft³", "kWh/kg": "kWh/lb",
    "m": "ft", "km": "mi", "m²": "ft²", "km²": "mi²", "m³": "ft³", "m³/s": "ft³/s", "m/s": "mph",
    "bar": "psi", "kPa": "psi", "kN": "kip",
    "¤/kg": "¤/lb", "¤/kg/year": "¤/lb/year", "¤/m": "¤/ft", "¤/m²": "¤/ft²", "¤/m³": "¤/ft³",
}  # fmt: skip
"""Tonnes, knots, g/kWh and W/m² stay: deadweight, bunkers, engine sheets and weather data use them everywhere."""
DEGREES_APART = "Δ°C"
"""A step between temperatures, which has the size of °C or °F, and no offset."""
_VOLUMES = {"litres": "L", "us-gallons": "gal", "imperial-gallons": "imp gal"}
_PERIODS = ("", "day", "month", "year")
_MULTIPLES: dict[str, tuple[tuple[float, str, float], ...]] = {
    "kWh": ((1e7, "GWh", 1e6), (1e4, "MWh", 1e3)),
    "kW": ((1e4, "MW", 1e3),),
    "kg": ((1e4, "t", 1e3),),
    "lb": ((2e4, "short tons", 2e3),),
    **{volume: ((1e6, f"million {volume}", 1e6),) for volume in _VOLUMES.values()},
    CURRENCY: ((1e9, f"billion {CURRENCY}", 1e9), (1e6, f"million {CURRENCY}", 1e6)),
}
"""From which size on, what the larger unit is called, and how many of the smaller one it holds."""
_MONEY_IN_COLUMNS = ((1e9, f"million {CURRENCY}", 1e6), (1e6, f"thousand {CURRENCY}", 1e3))


class Conversion(NamedTuple):
    """shown = stored · factor + offset"""

    unit: str
    factor: float = 1.0
    offset: float = 0.0

    def shown(self, stored: float) -> float:
        return stored * self.factor + self.offset

    def stored(self, shown: float) -> float:
        return (shown - self.offset) / self.factor

    @property
    def changes_numbers(self) -> bool:
        return (self.factor, self.offset) != (1.0, 0.0)


@dataclass(frozen=True)
class Units:
    system: str = "metric"
    volume: str = "litres"
    currency: str = "USD"

    def plain(self, unit: str) -> Conversion:
        """For a value that is typed, whose unit must not change with its size."""
        return self._named(self._converted(unit))

    def for_size(self, unit: str, largest: float, *, in_column: bool = False) -> Conversion:
        """For values up to `largest`. A column keeps money in thousands, so that its small entries stay legible."""
        if is_currency_code(other := unit.partition("/")[0]) and other != self.currency:
            return replace(self, currency=other).for_size(unit, largest, in_column=in_column)
        plain = self._converted(unit)
        amount, slash, period = plain.unit.partition("/")
        multiples = _MONEY_IN_COLUMNS if in_column and amount == CURRENCY else _MULTIPLES.get(amount, ())
        for smallest, name, size in multiples if period in _PERIODS else ():
            if abs(largest) * plain.factor >= smallest:
                return self._named(Conversion(name + slash + period, plain.factor / size))
        return self._named(plain)

    def parts(self, value: float | None, unit: str) -> tuple[str, str]:
        """The number as text, and its unit. With `%`, the value is a fraction."""
        if value is None:
            return "–", self.plain(unit).unit
        conversion = self.for_size(unit, value)
        shown = conversion.shown(value)
        if abs(shown) >= 1e5:
            shown = round(shown, -3)
        return formatted(shown, unit).replace("-", "−"), conversion.unit

    def text(self, value: float | None, unit: str) -> str:
        """Such as "2,346 t" or "30.2 million EUR"."""
        return "–" if value is None else " ".join(self.parts(value, unit)).strip()

    def _converted(self, unit: str) -> Conversion:
        declared = "/".join(CURRENCY if part and part == self.currency else part for part in unit.split("/"))
        if self.system == "us" and unit in ("°C", "degC"):
            return Conversion("°F", 1.8, 32.0)
        if unit == DEGREES_APART:
            return Conversion("°F", 1.8) if self.system == "us" else Conversion("°C")
        wanted = _US_CUSTOMARY.get(declared, declared) if self.system == "us" else declared
        wanted = "/".join(_VOLUMES[self.volume] if part == "L" else part for part in wanted.split("/"))
        return Conversion(wanted, ratio_of_units(declared, wanted) or 1.0)

    def _named(self, conversion: Conversion) -> Conversion:
        return conversion._replace(unit=conversion.unit.replace(CURRENCY, self.currency).strip())
