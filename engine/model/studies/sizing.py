"""The settings of a sizing study."""

from typing import Annotated, ClassVar

from ...accounting.appraisal import MORE_IS_BETTER
from ...core.fields import Choice, Number
from .study import MOST_DESIGNS, DesignStudy, FigureName
from .survival import SurvivalLimit
from .variables import Limit, Limits, Variables

Budget = Annotated[
    int,
    Number(
        "Maximum designs",
        "If the values allow no more combinations than this, all are run and the answer is exact.",
        minimum=50,
        maximum=MOST_DESIGNS,
        whole=True,
        group="Search",
    ),
]
Seed = Annotated[
    int,
    Number(
        "Seed", "The same seed gives the same answer; another checks it.", maximum=2**31, whole=True, group="Search"
    ),
]


class Sizing(SurvivalLimit, DesignStudy):
    """Finds the design with the least cost that keeps the limits, under the project's own dispatch rules.

    Unless it can run every combination, it finds a very good design but proves nothing. The summary is that of the
    best design, and the table ranks all that were run.
    """

    kind: ClassVar[str] = "sizing"
    title: ClassVar[str] = "Sizing"

    vary: Variables = ()
    figure: Annotated[
        str, FigureName("Minimise", "Usually the net present cost. An NPV or an IRR is maximised instead.")
    ] = "npc"
    limits: Limits = (Limit(figure="unmet_demand_kwh", at_most=0.0),)
    most_designs: Budget = 4000
    seed: Seed = 1
    method: Annotated[
        str,
        Choice(
            "Search method",
            "Automatic: up to four sizes are found by a pattern search, and more by differential evolution and then a"
            " pattern search. Evolution alone is a second opinion.",
            choices=(("automatic", "Automatic"), ("evolution", "Differential evolution")),
            group="Search",
        ),
    ] = "automatic"
    slow_search: Annotated[
        str,
        Choice(
            "Search if runs are slow",
            "Under look-ahead, or with a limit on outages. Quick: with more than 60 combinations, a short search"
            " closes in on the best. Thorough: it searches as usual, which may take many minutes.",
            choices=(("quick", "Quick"), ("thorough", "Thorough")),
            group="Search",
        ),
    ] = "quick"

    @property
    def maximise(self) -> bool:
        return self.figure in MORE_IS_BETTER
