"""What rotor and wing sails are given."""

from typing import Annotated, Any

from ....core.fields import ASSUMED, BusReference, Choice, Curve, Number, Points
from ....model.equipment import Equipment
from ....network.primitives import ELECTRIC
from ...common.costing import ReplacementFraction, capital, life, upkeep

_ROTOR, _WING = (("type", (name,)) for name in ("rotor", "wing"))
_DETAIL: dict[str, Any] = {"group": "Aerodynamics", "folded": True}
_BY_SIMULATION = "Flow simulations at an aspect ratio of 6; wind tunnels give about 40 % less lift at spin ratio 3"


def _by_spin(label: str) -> Curve:
    return Curve(
        label,
        "The coefficient on height × diameter. The rotor takes the spin ratio that saves most, up to the curve's end.",
        x=Number("Spin ratio", "Surface speed over apparent wind.", maximum=8),
        y=Number("Coefficient", "On the projected area.", maximum=30),
        when=_ROTOR,
        source=_BY_SIMULATION,
        **_DETAIL,
    )


def _size(label: str, help: str, **more: Any) -> Number:
    return Number(label, help, unit="m", minimum=0.2, maximum=100, **more)


class SailFields(Equipment):
    type: Annotated[
        str, Choice("Type", "Both are trimmed for the most gain.", choices=(("rotor", "Rotor"), ("wing", "Wing")))
    ] = "rotor"
    bus: Annotated[str, BusReference("Bus", "It feeds the rotors' motors.", carriers=ELECTRIC)] = ""
    count: Annotated[int, Number("Number", "They are taken not to shade each other.", maximum=20, whole=True)] = 2
    height_m: Annotated[float, _size("Height", "Of each.")] = 24.0
    diameter_m: Annotated[float, _size("Diameter", "Without the end plate.", when=_ROTOR)] = 4.0
    chord_m: Annotated[float, _size("Chord", "The mean.", when=_WING)] = 10.0
    foot_height_m: Annotated[
        float, Number("Foot above water", "The wind is stronger aloft.", unit="m", maximum=80, source=ASSUMED)
    ] = 10.0
    highest_wind_m_per_s: Annotated[
        float,
        Number(
            "Maximum wind speed",
            "Apparent. Above it, rotors stop and wings feather.",
            unit="m/s",
            maximum=60,
            source=ASSUMED,
            **_DETAIL,
        ),
    ] = 25.0
    highest_rpm: Annotated[
        float,
        Number(
            "Maximum revolutions", "Of the rotor.", unit="rpm", maximum=2000, when=_ROTOR, source=ASSUMED, **_DETAIL
        ),
    ] = 200.0
    lift_curve: Annotated[Points, _by_spin("Lift")] = ((0.0, 0.0), (1.0, 1.81), (2.0, 5.45), (3.0, 9.73))
    drag_curve: Annotated[Points, _by_spin("Drag")] = ((0.0, 0.6), (1.0, 0.89), (2.0, 1.47), (3.0, 3.98))
    drive_coefficient: Annotated[
        float,
        Number(
            "Drive coefficient",
            "Drive power over ½ ρ × surface speed³ × surface area.",
            maximum=0.1,
            when=_ROTOR,
            source="Assumption: the top of the usual 0.002 to 0.007",
            **_DETAIL,
        ),
    ] = 0.007
    highest_lift: Annotated[
        float, Number("Maximum lift coefficient", "Before it stalls.", maximum=8, when=_WING, source=ASSUMED, **_DETAIL)
    ] = 1.8
    least_drag: Annotated[
        float, Number("Minimum drag coefficient", "When feathered.", maximum=1, when=_WING, source=ASSUMED, **_DETAIL)
    ] = 0.05
    capital_per_m2: Annotated[float, capital("m²")] = 9000.0
    upkeep_per_m2_year: Annotated[float, upkeep("m²")] = 180.0
    life_years: Annotated[float, life()] = 25.0
    replacement_fraction: ReplacementFraction = 1.0

    @property
    def projected_m2(self) -> float:
        """Of all."""
        return self.count * self.height_m * (self.diameter_m if self.type == "rotor" else self.chord_m)
