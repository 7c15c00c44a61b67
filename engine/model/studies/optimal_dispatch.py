"""The settings of an optimal dispatch."""

from typing import ClassVar

from ...core.figures import Meaning, Meanings
from ...core.quantities import CURRENCY
from .study import Study


class OptimalDispatch(Study):
    """A linear programme with perfect foresight, beside the rule: the most that better control could save.

    It serves the load that the rule serves, and leaves every store at least as full. The cost is that of fuel, running
    hours, energy bought and demand charges, less export. It is a bound, not a schedule: a set may run for part of a
    step at its best point, and minimum loads, minimum run times, reserve and battery wear are left out. A warning
    names the settings in use that it does not hold.
    """

    kind: ClassVar[str] = "optimal_dispatch"
    title: ClassVar[str] = "Optimal dispatch"
    meanings: ClassVar[Meanings] = {
        "bought_kwh": Meaning("Bought", "kWh"),
        "control": Meaning("Control", ""),
        "dispatch_cost": Meaning("Dispatch cost", CURRENCY),
        "genset_kwh": Meaning("Genset", "kWh"),
        "optimal_cost": Meaning("Optimal cost", CURRENCY),
        "rule_cost": Meaning("Cost under the strategy", CURRENCY),
        "saving_cost": Meaning("Possible saving", CURRENCY),
        "saving_fraction": Meaning("Possible saving, as a share", "%"),
    }
