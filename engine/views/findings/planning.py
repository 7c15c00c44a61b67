"""What a result says of its look-ahead control."""

from collections.abc import Iterator

from ...run.result import Result
from .evidence import Evidence
from .finding import Finding


def forecast_text(result: Result) -> str:
    """To follow "from". Empty under the other strategies."""
    settings = result.project.power_management
    texts = {
        "past": "a forecast made from the past alone",
        "perfect": "a perfect forecast",
        "noisy": f"the truth with an error of {100 * settings.forecast_error:g} % (seed {settings.forecast_seed})",
        "given": "the project's own forecast",
    }
    return texts.get(result.forecast or "", "")


def planning(evidence: Evidence) -> Iterator[Finding]:
    result = evidence.result
    if result.forecast is None:
        return
    summary, currency = result.summary, result.project.economics.currency
    text = f"The plant is run by plans for the next {result.project.power_management.horizon_h:g} h,"
    text += f" from {forecast_text(result)}."
    if (saving := summary.get("perfect_forecast_saving")) is not None:
        worth = f"save a further {evidence.amount(saving, currency)}" if saving >= 0.5 else "save nothing"
        text += f" A perfect forecast would {worth} in running costs and wear"
        if (unserved_kwh := summary.get("perfect_forecast_unserved_kwh")) is not None:
            text += f", and leave {evidence.amount(unserved_kwh, 'kWh')} unserved"
        text += "."
    yield Finding("forecast", "note", text)
