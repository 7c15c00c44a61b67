"""What a propeller or a thruster is given."""

from typing import Annotated, Self

import numpy as np

from ....core.arrays import Floats
from ....core.bundle import Bundle
from ....core.cache import cached
from ....core.declaration import Declared, Rows
from ....core.errors import InputError
from ....core.fields import (
    ASSUMED,
    BusReference,
    Choice,
    Curve,
    Efficiency,
    Flag,
    Fraction,
    Mode,
    Number,
    Points,
    Reference,
)
from ....model.component import Component
from ....network.primitives import POWER
from ..speed_power import PowerLaw, ServiceData, along_curve, fitted
from ..voyage.profile_rows import HIGHEST_SPEED_KN

_LAW, _CURVE, _SERVICE = (("model", (model,)) for model in ("propeller-law", "curve", "service-data"))
SPEED_AND_POWER = "Speed and power"


class ModePower(Declared):
    """Power that does not follow from speed."""

    mode: Annotated[str, Mode("Mode", "Such as manoeuvring or dynamic positioning.")] = ""
    power_kw: Annotated[float, Number("Mean power", "Of the whole ship, at the shafts.", unit="kW", maximum=1e6)] = 0.0
    variation: Annotated[
        float, Fraction("Variation", "Its standard deviation from one half hour to the next.", maximum=0.5)
    ] = 0.0
    essential: Annotated[bool, Flag("Essential", "All of it must be kept after a failure.")] = True


class PropulsionFields(Component):
    bus: Annotated[str, BusReference("Bus", "A shaft, or for an electric drive a switchboard.", carriers=POWER)] = ""
    share: Annotated[float, Fraction("Share", "Of the whole ship's propulsion.")] = 1.0
    efficiency: Annotated[
        float,
        Efficiency("Drive efficiency", "From its bus to the propeller: converter, motor, bearings.", source=ASSUMED),
    ] = 0.93
    motor_kw: Annotated[
        float | None,
        Number(
            "Motor rating",
            "The most that this drive gives its propeller. Empty: after a failure, it gives no more than its peak.",
            unit="kW",
            above_minimum=True,
            maximum=1e6,
            optional=True,
        ),
    ] = None
    essential_share: Annotated[
        float,
        Fraction(
            "Essential share",
            "Of the power for speed: it must be kept after a failure, and the rest is shed first.",
            source=ASSUMED,
        ),
    ] = 0.5
    model: Annotated[
        str,
        Choice(
            "Power from",
            "How speed becomes power.",
            choices=(
                ("propeller-law", "Propeller law"),
                ("curve", "Speed-power curve"),
                ("service-data", "Service data"),
                ("hull", "Hull"),
            ),
            group=SPEED_AND_POWER,
        ),
    ] = "propeller-law"
    hull: Annotated[
        str,
        Reference(
            "Hull",
            "Empty: the project's first.",
            kind="hull",
            required=False,
            when=("model", ("hull",)),
            group=SPEED_AND_POWER,
        ),
    ] = ""
    design_speed_kn: Annotated[
        float,
        Number(
            "At speed",
            "Such as on trial.",
            unit="kn",
            minimum=0.5,
            maximum=HIGHEST_SPEED_KN,
            when=_LAW,
            group=SPEED_AND_POWER,
        ),
    ] = 12.0
    design_power_kw: Annotated[
        float,
        Number("Power", "Of all shafts, in calm water.", unit="kW", maximum=1e6, when=_LAW, group=SPEED_AND_POWER),
    ] = 500.0
    exponent: Annotated[
        float,
        Number(
            "Exponent",
            "Of the speed.",
            minimum=1,
            maximum=6,
            when=_LAW,
            group=SPEED_AND_POWER,
            source="The propeller law",
        ),
    ] = 3.0
    speed_power_curve: Annotated[
        Points,
        Curve(
            "Speed-power curve",
            "In calm water. A power law joins its points, and below the first the power follows the cube.",
            x=Number("Speed", "Through the water.", unit="kn", maximum=HIGHEST_SPEED_KN),
            y=Number("Power", "Of all shafts.", unit="kW", maximum=1e6),
            when=_CURVE,
            group=SPEED_AND_POWER,
            source="A placeholder",
        ),
    ] = ((8.0, 150.0), (10.0, 290.0), (12.0, 500.0), (14.0, 900.0))
    service_data: Annotated[
        Bundle | None,
        ServiceData(
            "Service data",
            "A table of speeds and powers.",
            reader="vessel.service_data",
            when=_SERVICE,
            group=SPEED_AND_POWER,
        ),
    ] = None
    sea_margin: Annotated[
        float,
        Fraction(
            "Sea margin",
            "For the wind, waves and fouling that are not worked out.",
            when=("model", ("propeller-law", "curve", "hull")),
            group=SPEED_AND_POWER,
            source=ASSUMED,
        ),
    ] = 0.15
    mode_powers: Annotated[
        tuple[ModePower, ...],
        Rows("Power by mode", "Added to what the speed needs.", row=ModePower, group=SPEED_AND_POWER),
    ] = ()

    def margin(self) -> float:
        return self.sea_margin if self.is_active("sea_margin") else 0.0

    @cached
    def curve_alone(self) -> Self:
        """Its speed-power curve in calm water, which drives that differ in nothing else share."""
        shaping = {name: getattr(self, name) for name, field in self.fields().items() if field.group == SPEED_AND_POWER}
        shaping.update(sea_margin=0.0, mode_powers=())
        return self.model_construct(**shaping)

    def shaft_kw(self, speed_kn: Floats) -> Floats:
        """Of the whole ship, in service, unless her power is from a hull."""
        if self.model == "service-data":
            if self.service_data is None:
                raise InputError("is empty. Import a table of speeds and powers.")
            return np.asarray(fitted(self.service_data).law.at(speed_kn))
        if self.model == "curve":
            return (1 + self.sea_margin) * along_curve(self.speed_power_curve, speed_kn)
        law = PowerLaw(self.design_speed_kn, self.design_power_kw, self.exponent)
        return np.asarray((1 + self.sea_margin) * law.at(speed_kn))
