"""The settings of a sweep."""

from typing import Annotated, ClassVar

from ...accounting.appraisal import MORE_IS_BETTER
from ...core.fields import Flag
from .study import DesignStudy, FigureName
from .variables import Limits, Variables


class Sweep(DesignStudy):
    """Runs every combination of the varied values. The summary is that of the best feasible design."""

    kind: ClassVar[str] = "sweep"
    title: ClassVar[str] = "Sweep"

    vary: Variables = ()
    figure: Annotated[str, FigureName("Figure", "What is plotted and ranked by.")] = "npc"
    maximise: Annotated[
        bool, Flag("More is better", "Off: the lowest figure is the best, unless it is an NPV or an IRR.")
    ] = False
    limits: Limits = ()
    leave_out_failed: Annotated[
        bool, Flag("Leave out failures", "Drops invalid combinations, such as an SOC floor above the ceiling.")
    ] = False

    @property
    def seeks_most(self) -> bool:
        return self.maximise or self.figure in MORE_IS_BETTER
