"""What a hull and its propellers are given."""

from dataclasses import dataclass
from typing import Annotated, Any

from ....core.constants import SEAWATER_KG_PER_M3
from ....core.declaration import Declared, Rows
from ....core.fields import ASSUMED, Choice, Curve, Efficiency, Fraction, Names, Number, Points, Text
from ....model.calendar import SomeModes
from ....model.component import Component
from ..voyage.profile_rows import HIGHEST_SPEED_KN

_DISPLACEMENT, _PLANING = (("method", (method,)) for method in ("displacement", "planing"))
_B_SERIES = ("propulsor", ("b-series",))
_TRIAL = ("calibration", ("trial",))
_FORM: dict[str, Any] = {"group": "Hull form", "folded": True}
_SCREW: dict[str, Any] = {"group": "Propeller details", "folded": True}
_SERVICE: dict[str, Any] = {"group": "In service", "folded": True}
_CALIBRATION: dict[str, Any] = {"group": "Calibration", "folded": True}


def _length(label: str, help: str, minimum: float, maximum: float, **more: Any) -> Number:
    return Number(label, help, unit="m", minimum=minimum, maximum=maximum, **more)


def _area(label: str, help: str, **more: Any) -> Number:
    return Number(label, help, unit="m²", maximum=1e5, **_FORM, **more)


def _coefficient(label: str, help: str, **more: Any) -> Number:
    return Number(label, help, minimum=0.25, maximum=1, optional=True, **more)


def _speed(label: str, help: str, **more: Any) -> Number:
    return Number(label, help, unit="kn", minimum=0.5, maximum=HIGHEST_SPEED_KN, **more)


def _volume(help: str) -> Number:
    return Number("Displaced volume", help, unit="m³", minimum=0.1, maximum=1e6, optional=True)


@dataclass(frozen=True, kw_only=True)
class Speeds(Names):
    def parse(self, value: Any) -> tuple[float, ...]:
        return tuple(sorted(super().parse([value] if isinstance(value, float) else value)))

    def parse_item(self, item: Any) -> float:
        return float(_speed("", "").parse(item))


class Loading(Declared):
    """A loading condition other than the design's."""

    name: Annotated[str, Text("Condition", "As the legs call it, such as ballast.")] = ""
    draught_forward_m: Annotated[float, _length("Draught forward", "At the bow.", 0.1, 40)] = 2.0
    draught_aft_m: Annotated[float | None, _length("Draught aft", "Empty: even keel.", 0.1, 40, optional=True)] = None
    displacement_m3: Annotated[float | None, _volume("Empty: from the draught and the waterplane.")] = None
    modes: Annotated[
        tuple[str, ...], SomeModes("In modes", "It holds in these, unless a leg names another condition.")
    ] = ()


class HullFields(Component):
    method: Annotated[
        str,
        Choice(
            "Type",
            "Monohulls only. A planing hull is taken as a prism with hard chines.",
            choices=(("displacement", "Displacement (Holtrop-Mennen)"), ("planing", "Planing (Savitsky)")),
        ),
    ] = "displacement"
    waterline_length_m: Annotated[float, _length("Length", "On the waterline.", 2, 500)] = 45.0
    beam_m: Annotated[float, _length("Beam", "On the waterline; of a planing hull, between the chines.", 0.5, 80)] = 9.5
    draught_forward_m: Annotated[
        float, _length("Draught", "At the bow, and all along unless Draught aft is given.", 0.1, 40)
    ] = 3.0
    draught_aft_m: Annotated[float | None, _length("Draught aft", "Empty: even keel.", 0.1, 40, optional=True)] = None
    displacement_m3: Annotated[
        float | None, _volume("Tonnes ÷ 1.025. Empty: from the block coefficient, so that it follows the dimensions.")
    ] = None
    block_coefficient: Annotated[
        float | None,
        _coefficient("Block coefficient", "Used where no volume is given. Empty: a usual one for the design speed."),
    ] = None
    design_speed_kn: Annotated[float, _speed("Design speed", "What is left empty is chosen to suit it.")] = 12.0
    propellers: Annotated[
        int, Number("Propellers", "Those that drive her at once.", minimum=1, maximum=6, whole=True)
    ] = 1

    lcb_fraction: Annotated[
        float | None,
        Fraction(
            "Centre of buoyancy",
            "Forward of mid-length, as a share of the length; negative if aft. Empty: estimated.",
            minimum=-0.3,
            maximum=0.1,
            optional=True,
            **_FORM,
        ),
    ] = None
    deadrise_deg: Annotated[
        float,
        Number("Deadrise", "At the centre of gravity.", unit="°", maximum=35, when=_PLANING, source=ASSUMED, **_FORM),
    ] = 15.0
    roughness_allowance: Annotated[
        float,
        Number(
            "Roughness allowance",
            "Added to the friction coefficient.",
            maximum=0.005,
            when=_PLANING,
            source=ASSUMED,
            **_FORM,
        ),
    ] = 0.0004
    midship_coefficient: Annotated[
        float | None, _coefficient("Midship coefficient", "Empty: estimated.", when=_DISPLACEMENT, **_FORM)
    ] = None
    waterplane_coefficient: Annotated[
        float | None, _coefficient("Waterplane coefficient", "Empty: estimated.", when=_DISPLACEMENT, **_FORM)
    ] = None
    entrance_angle_deg: Annotated[
        float | None,
        Number(
            "Half angle of entrance",
            "Of the waterline. Empty: estimated.",
            unit="°",
            minimum=1,
            maximum=80,
            optional=True,
            when=_DISPLACEMENT,
            **_FORM,
        ),
    ] = None
    stern: Annotated[
        str,
        Choice(
            "Afterbody",
            "The shape of its sections.",
            choices=(("pram", "Pram with gondola"), ("v", "V-shaped"), ("normal", "Normal"), ("u", "U-shaped")),
            when=_DISPLACEMENT,
            **_FORM,
        ),
    ] = "normal"
    wetted_area_m2: Annotated[
        float | None,
        _area("Wetted area", "Without appendages. Empty: estimated.", minimum=1, optional=True, when=_DISPLACEMENT),
    ] = None
    bulb_area_m2: Annotated[float, _area("Bulb area", "Its section at the stem. 0: none.", when=_DISPLACEMENT)] = 0.0
    bulb_height_m: Annotated[
        float | None,
        _length(
            "Bulb height",
            "Of that section's centre above the keel. Empty: 40 % of the draught.",
            0,
            30,
            optional=True,
            when=_DISPLACEMENT,
            **_FORM,
        ),
    ] = None
    transom_area_m2: Annotated[float, _area("Transom area", "Immersed at rest.", when=_DISPLACEMENT)] = 0.0
    appendage_area_m2: Annotated[
        float | None, _area("Appendage area", "Wetted. Empty: an estimate for the rudders.", optional=True)
    ] = None
    appendage_factor: Annotated[
        float | None,
        Number(
            "Appendage factor",
            "1 + k₂: bilge keels 1.4, a rudder 1.5, twin rudders 2.8, shaft brackets 3. Empty: that of the rudders.",
            minimum=1,
            maximum=5,
            optional=True,
            **_FORM,
        ),
    ] = None
    speeds_kn: Annotated[
        tuple[float, ...],
        Speeds("Speeds to table", "In knots, separated by commas. Empty: around the design speed.", **_FORM),
    ] = ()

    propulsor: Annotated[
        str,
        Choice(
            "Propulsor",
            "For waterjets, ducted or cycloidal propellers, give the maker's efficiency.",
            choices=(("b-series", "Wageningen B propeller"), ("efficiency", "Given efficiency")),
            **_SCREW,
        ),
    ] = "b-series"
    propulsive_efficiency: Annotated[
        float,
        Efficiency(
            "Propulsive efficiency",
            "Effective over delivered power, at every speed.",
            minimum=0.2,
            when=("propulsor", ("efficiency",)),
            source=ASSUMED,
            **_SCREW,
        ),
    ] = 0.6
    propeller_diameter_m: Annotated[
        float | None,
        _length(
            "Diameter", "Empty: what the draught usually allows.", 0.1, 12, optional=True, when=_B_SERIES, **_SCREW
        ),
    ] = None
    blades: Annotated[
        int, Number("Blades", "Of each.", minimum=2, maximum=7, whole=True, when=_B_SERIES, source=ASSUMED, **_SCREW)
    ] = 4
    pitch_ratio: Annotated[
        float | None,
        Number(
            "Pitch ratio",
            "P/D. Empty: to suit the design revolutions, or else the most efficient.",
            minimum=0.5,
            maximum=1.4,
            optional=True,
            when=_B_SERIES,
            **_SCREW,
        ),
    ] = None
    blade_area_ratio: Annotated[
        float | None,
        Number(
            "Blade area ratio",
            "Expanded. Empty: enough against cavitation, with a margin for service.",
            minimum=0.3,
            maximum=1.05,
            optional=True,
            when=_B_SERIES,
            **_SCREW,
        ),
    ] = None
    design_rpm: Annotated[
        float | None,
        Number(
            "Design revolutions",
            "At the design speed, where no pitch is given.",
            unit="rpm",
            minimum=20,
            maximum=6000,
            optional=True,
            when=_B_SERIES,
            **_SCREW,
        ),
    ] = None

    loadings: Annotated[
        tuple[Loading, ...],
        Rows("Loading conditions", "A leg that names none sails at the draughts above.", row=Loading, **_SERVICE),
    ] = ()
    fouling: Annotated[
        float, Fraction("Fouling", "Added to the friction, unless a leg has its own.", maximum=3, **_SERVICE)
    ] = 0.0
    acceleration_m_per_s2: Annotated[
        float | None,
        Number(
            "Acceleration",
            "Between legs, braking too: about 0.05 for a ferry. Each leg keeps its time and distance, so she runs"
            " faster in between. Empty: the speed jumps, at no cost.",
            unit="m/s²",
            minimum=0.001,
            maximum=3,
            optional=True,
            **_SERVICE,
        ),
    ] = None
    superstructure: Annotated[
        str,
        Choice(
            "Above water, like a",
            "It picks the coefficients of wind resistance.",
            choices=(
                ("ferry", "Ferry or cruise ship"),
                ("tanker", "Tanker or bulk carrier"),
                ("container", "Container ship"),
                ("general-cargo", "General cargo ship"),
                ("car-carrier", "Car carrier"),
            ),
            **_SERVICE,
        ),
    ] = "ferry"
    frontal_area_m2: Annotated[
        float | None,
        Number("Frontal area", "Above water. Empty: from the beam.", unit="m²", maximum=1e4, optional=True, **_SERVICE),
    ] = None
    waves_by: Annotated[
        str,
        Choice(
            "Resistance in waves",
            "STAwave-1 suits head seas with little pitching. Kwon's speed loss covers wind and waves of large ships"
            " from the wind alone.",
            choices=(("snnm", "SNNM, any heading"), ("stawave", "STAwave-1"), ("kwon", "Kwon")),
            **_SERVICE,
        ),
    ] = "snnm"
    water_density_kg_per_m3: Annotated[
        float,
        Number(
            "Water density",
            "1,000 for fresh water.",
            unit="kg/m³",
            minimum=990,
            maximum=1250,
            source="Seawater",
            **_SERVICE,
        ),
    ] = SEAWATER_KG_PER_M3

    calibration: Annotated[
        str,
        Choice(
            "Calibrated by",
            "It scales the calm-water resistance. To vary the hull afterwards, keep it as a factor (Device tab).",
            choices=(("none", "Nothing"), ("trial", "A trial"), ("model-test", "A model test"), ("factor", "A factor")),
            **_CALIBRATION,
        ),
    ] = "none"
    trial_speed_kn: Annotated[float, _speed("Trial speed", "In calm, deep water.", when=_TRIAL, **_CALIBRATION)] = 12.0
    trial_power_kw: Annotated[
        float,
        Number(
            "Trial power",
            "Delivered to all propellers.",
            unit="kW",
            minimum=0.1,
            maximum=1e6,
            when=_TRIAL,
            **_CALIBRATION,
        ),
    ] = 500.0
    calibration_loading: Annotated[
        str,
        Text(
            "In condition",
            "The loading condition of the trial or test. Empty: the design's.",
            when=("calibration", ("trial", "model-test")),
            **_CALIBRATION,
        ),
    ] = ""
    model_test: Annotated[
        Points,
        Curve(
            "Model test",
            "The tank's prediction for the ship. Beyond its ends, the nearest point's factor holds.",
            x=_speed("Speed", "Through the water."),
            y=Number("Resistance", "Of the full-size ship.", unit="kN", minimum=0.01, maximum=1e5),
            when=("calibration", ("model-test",)),
            source="A placeholder",
            **_CALIBRATION,
        ),
    ] = ((10.0, 30.0), (12.0, 55.0))
    resistance_factor: Annotated[
        float,
        Number(
            "Resistance factor",
            "Such as a sister ship's.",
            minimum=0.2,
            maximum=5,
            when=("calibration", ("factor",)),
            **_CALIBRATION,
        ),
    ] = 1.0

    def loading_number(self, name: str) -> int:
        """Counted from 1; 0 for the design condition, and for a name that the checks will refuse."""
        names = [row.name.strip().casefold() for row in self.loadings]
        wanted = name.strip().casefold()
        return names.index(wanted) + 1 if wanted and wanted in names else 0

    def loading_name(self, number: int) -> str:
        return (self.loadings[number - 1].name or f"condition {number}") if number else "design"
