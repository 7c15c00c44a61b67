"""The two renewable figures of a plant that also makes heat or hydrogen from power."""

from collections.abc import Mapping

from ...run.result import Result

OF_LOAD, OF_ALL_POWER = "renewable_fraction", "renewable_fraction_of_use"
_NOTE = (
    "The renewable fraction sets all fossil power against the electrical loads alone. The renewable share of all power"
    " also counts the power that makes heat or hydrogen for a demand."
)


def comparable_figure(figures: Mapping[str, float | None], key: str) -> float | None:
    """Where no power goes to heat or hydrogen, the share of all power is the renewable fraction."""
    return figures.get(OF_LOAD if key == OF_ALL_POWER and key not in figures else key)


def renewables_note(*results: Result) -> str:
    """Why the two differ, if any of the results has both."""
    return _NOTE if any(OF_ALL_POWER in result.summary for result in results) else ""
