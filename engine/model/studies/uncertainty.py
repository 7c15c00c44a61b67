"""The settings of an uncertainty study."""

from typing import Annotated, ClassVar

from ...core.declaration import Rows
from ...core.fields import ASSUMED, Flag, Fraction, Number
from ...core.figures import Meaning, Meanings
from .sizing import Seed
from .study import DesignStudy, FigureName
from .variables import Varied

_WEATHER = ("vary_weather", (True,))


class Uncertainty(DesignStudy):
    """Runs the design under drawn weather and prices.

    The summary has each figure's 10th, 50th and 90th percentile, as `npc_p10` and so on: one draw in ten is below
    P10. Each draw's weather stands for every year of the project, so lifetime figures spread more than they would.
    """

    kind: ClassVar[str] = "uncertainty"
    title: ClassVar[str] = "Uncertainty"
    meanings: ClassVar[Meanings] = {
        "draws": Meaning("Draws", ""),
    }

    draws: Annotated[
        int, Number("Draws", "More draws give steadier percentiles.", minimum=10, maximum=100_000, whole=True)
    ] = 200
    figure: Annotated[str, FigureName("Figure", "What is plotted.")] = "npc"
    vary: Annotated[
        tuple[Varied, ...],
        Rows("Vary", "Each is drawn from a triangle between From and To that peaks at its present value.", row=Varied),
    ] = ()
    spread: Annotated[float, Fraction("Spread", "Each way, where From or To is empty.", above_minimum=True)] = 0.2
    vary_weather: Annotated[
        bool, Flag("Vary the weather", "Other days, and a brighter or duller, windier or calmer year.", group="Weather")
    ] = True
    sun_deviation: Annotated[
        float,
        Fraction(
            "Sun",
            "Standard deviation of a year's radiation.",
            maximum=0.3,
            when=_WEATHER,
            group="Weather",
            source=ASSUMED,
        ),
    ] = 0.04
    wind_deviation: Annotated[
        float,
        Fraction(
            "Wind",
            "Standard deviation of a year's mean speed. A wind profile's output varies twice as much.",
            maximum=0.3,
            when=_WEATHER,
            group="Weather",
            source=ASSUMED,
        ),
    ] = 0.06
    seed: Seed = 1
