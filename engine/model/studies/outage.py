"""The settings of an outage study."""

from typing import Annotated, ClassVar

from ...core.fields import Number
from ...core.figures import Meaning, Meanings
from .study import Study
from .survival import SetFailures


class Outage(SetFailures, Study):
    """From every hour of the period, cuts off the grid and bought hydrogen, and counts the hours until load is lost.

    Only critical loads are carried, or all loads if none is marked. Sets and stores start as in the ordinary run, and
    stores give up what they keep for disasters. The strategy stays, without reserve or start delay.
    An outage that outlasts the period goes on into its beginning. Where equipment is bought later, the answer is that
    of the plant in its weakest years.
    """

    kind: ClassVar[str] = "outage"
    title: ClassVar[str] = "Outage"
    meanings: ClassVar[Meanings] = {
        "carried_hours": Meaning("Time carried", "h"),
        "first_lost": Meaning("First lost", ""),
        "mean_hours": Meaning("Mean time carried", "h"),
        "median_hours": Meaning("Median time carried", "h"),
        "never_lost_fraction": Meaning("Outages carried to the end", "%"),
        "p10_hours": Meaning("Time carried, P10", "h"),
        "shortest_hours": Meaning("Shortest time carried", "h"),
        "start": Meaning("Start", ""),
        "target_hours": Meaning("Target time", "h"),
        "target_met_fraction": Meaning("Outages that meet the target", "%"),
        "worst_start": Meaning("Worst start", ""),
    }

    fuel_l: Annotated[
        float | None, Number("Fuel on hand", "For all sets together. Empty: no limit.", unit="L", optional=True)
    ] = None
    target_hours: Annotated[float, Number("Target", "The outage to ride through.", unit="h", maximum=8760)] = 72.0
    longest_hours: Annotated[
        int, Number("Longest outage", "Counting stops here.", unit="h", minimum=1, maximum=8760, whole=True)
    ] = 336
