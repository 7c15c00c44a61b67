"""The settings of a short-circuit study."""

from typing import Annotated, ClassVar

from ...core.figures import Meaning, Meanings
from ..fault_method import AUTOMATIC, method_field, voltage_factor_field
from .study import Study


class ShortCircuit(Study):
    """Finds the three-phase fault currents of every bus, for each line-up in the run and with everything online.

    Shore systems use the equivalent voltage source, after IEC 60909. Ships use generator and motor decrement, after
    IEC 61363-1. Both are known to us second-hand, so no compliance is claimed.
    """

    kind: ClassVar[str] = "short_circuit"
    title: ClassVar[str] = "Short circuit"
    meanings: ClassVar[Meanings] = {
        "all_online_breaking_margin_ka": Meaning("Breaking margin with everything online", "kA"),
        "all_online_making_margin_ka": Meaning("Making margin with everything online", "kA"),
        "breaking_capacity_ka": Meaning("Breaking capacity", "kA"),
        "breaking_ka": Meaning("Breaking current", "kA"),
        "breaking_margin_ka": Meaning("Breaking margin", "kA"),
        "fault_method": Meaning("Method", ""),
        "first_at": Meaning("First at", ""),
        "greatest_fault_bus": Meaning("Bus with the greatest fault", ""),
        "initial_ka": Meaning("Initial current", "kA"),
        "least_breaking_ka": Meaning("Minimum breaking current", "kA"),
        "least_initial_ka": Meaning("Minimum initial current", "kA"),
        "least_peak_ka": Meaning("Minimum peak current", "kA"),
        "least_sustained_ka": Meaning("Minimum sustained current", "kA"),
        "line_up": Meaning("Line-up", ""),
        "line_up_hours": Meaning("Hours in this line-up", "h"),
        "line_ups": Meaning("Line-ups in the run", ""),
        "making_capacity_ka": Meaning("Making capacity", "kA"),
        "making_margin_ka": Meaning("Making margin", "kA"),
        "peak_ka": Meaning("Peak current", "kA"),
        "share_ka": Meaning("Share of the initial current", "kA"),
    }

    method: Annotated[str, method_field()] = AUTOMATIC
    low_voltage_factor: Annotated[float, voltage_factor_field()] = 1.1
