"""The fields that the wave kinds have in common."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from ...core.bundle import Bundle
from ...core.cache import cached
from ...core.errors import InputError
from ...core.fields import ASSUMED, Arrays, Choice, Number
from ...core.problems import Problem, error, warning
from ...model.component import ELECTRICAL_DATA
from ...model.equipment import OWNERSHIP
from .physics.coefficients import Coefficients
from .physics.hulls import enclosed_volumes

HULL, RAMP, WATER_FORCES, TAKE_OFF, FARM = "Hull", "Ramp and reservoir", "Mooring and drag", "Power take-off", "Farm"
GROUPS = ("", HULL, RAMP, TAKE_OFF, WATER_FORCES, FARM, "Emissions", "Costs", "Notes", ELECTRICAL_DATA, OWNERSHIP)

When = tuple[str, tuple[object, ...]] | None

MESHED: When = ("shape", ("mesh",))
DEEPEST_CAISSON_M, DEEPEST_FRAME_M = 30.0, 60.0
"""Rules of thumb for what stands on the bed: concrete, and steel."""
_METRES = {"m": 1.0, "mm": 1e-3, "ft": 0.3048}
_CLOSED = 0.03
"""How far the volumes of a closed hull may differ, as where its panels do not meet corner to corner."""

PERIOD_KINDS = (
    ("energy", "Energy period, Te"),
    ("peak", "Peak period, Tp"),
    ("significant", "Significant period, T⅓"),
    ("zero_crossing", "Zero-crossing period, Tz"),
    ("mean", "Mean period, Tm01"),
)


@dataclass(frozen=True, kw_only=True)
class SeaTable(Arrays):
    """`values` by `heights` and `periods`, which are the middles of their bins."""

    def parse(self, value: Any) -> Bundle:
        table = super().parse(value)
        heights, periods, values = table["heights"], table["periods"], table["values"]
        for name, bins, most in (("heights", heights, 30), ("periods", periods, 40)):
            if bins.ndim != 1 or len(bins) < 2 or not ((np.diff(bins) > 0).all() and bins[0] >= 0 and bins[-1] <= most):
                raise InputError(
                    f"needs two or more rising `{name}` from 0 to {most}. Heights go down, periods across."
                )
        if values.shape != (len(heights), len(periods)):
            raise InputError("needs `values` with a row for each height and a column for each period.")
        if not (np.isfinite(values).all() and values.min() >= 0 and values.any()):
            raise InputError("needs `values` that are zero or more, and not all zero.")
        return table


@dataclass(frozen=True, kw_only=True)
class Spectra(Arrays):
    """`density` by interval and `frequency`, with the intervals' `edges_s`."""

    def parse(self, value: Any) -> Bundle:
        spectra = super().parse(value)
        frequency, density, edges = spectra["frequency"], spectra["density"], spectra["edges_s"]
        if frequency.ndim != 1 or len(frequency) < 4 or not (np.diff(frequency, prepend=0) > 0).all():
            raise InputError("needs four or more rising values of `frequency`, in Hz.")
        if edges.ndim != 1 or density.shape != (len(edges) - 1, len(frequency)) or not (np.diff(edges) > 0).all():
            raise InputError("needs a row of `density` between each two rising `edges_s`.")
        if (density < 0).any() or np.isinf(density).any() or not (density.sum(axis=1) > 0).any():
            raise InputError("needs densities that are zero or more, and at least one whole spectrum.")
        return spectra


@dataclass(frozen=True, kw_only=True)
class Hydrodynamics(Arrays):
    def parse(self, value: Any) -> Bundle:
        bundle = super().parse(value)
        Coefficients.of(bundle)
        return bundle


@dataclass(frozen=True, kw_only=True)
class Mesh(Arrays):
    reader: str = "marine.hull_mesh"
    group: str = HULL

    def parse(self, value: Any) -> Bundle:
        mesh = super().parse(value)
        if mesh["panels"].shape[1:] != (4, 3) or not np.isfinite(mesh["panels"]).all():
            raise InputError("needs `panels`, each of four corners with x, y and z.")
        return mesh


def size(label: str, help: str, least: float, most: float, when: When = None, group: str = HULL) -> Number:
    return Number(label, help, unit="m", minimum=least, maximum=most, group=group, when=when, source=ASSUMED)


def period_choice(help: str, when: When = None) -> Choice:
    return Choice("Period definition", help, choices=PERIOD_KINDS, when=when)


def mooring(help: str, when: When = None) -> Number:
    return Number("Mooring stiffness", help, unit="kN/m", maximum=1e6, group=WATER_FORCES, when=when)


def rating(help: str) -> Number:
    return Number("Rating", help, unit="kW", minimum=0.1, maximum=1e5, source=ASSUMED)


@cached
def placed(mesh: Bundle, unit: str, lowering_m: float) -> Bundle:
    """In metres, with the still surface at z = 0."""
    about = {"scaled_by": _METRES[unit] / float(mesh.about["unit_m"])} if "unit_m" in mesh.about else {}
    return Bundle({"panels": mesh["panels"] * _METRES[unit] - [0.0, 0.0, lowering_m]}, about=about)


def mesh_problems(meshes: Sequence[Bundle]) -> Iterator[Problem]:
    """Of meshes that are placed."""
    for mesh, field in zip(meshes, ("mesh", "second_mesh"), strict=False):
        panels = mesh["panels"]
        if (scale := mesh.about.get("scaled_by", 1.0)) != 1:
            message = f"makes the hull {scale:.4g} times the size that the gravity in its file shows. Choose its own."
            yield warning("mesh-in-another-unit", "mesh_unit", message)
        across_m = float(np.ptp(panels.reshape(-1, 3), axis=0).max())
        if not 0.3 <= across_m <= 500:
            yield error(
                "impossible-hull", "mesh_unit", f"makes a hull {across_m:,.5g} m across. Choose the mesh's own."
            )
        elif panels[..., 2].min() > -1e-3:
            yield error("impossible-hull", "mesh_lowering_m", "leaves a hull above the water. Lower it to its draught.")
        elif np.ptp(volumes := enclosed_volumes(panels)) + 1e-9 * across_m**3 > _CLOSED * volumes.max():
            message = (
                f"is not a closed hull under water: taken along each axis, its volume comes to between"
                f" {volumes.min():,.4g} and {volumes.max():,.4g} m³, so its mass and its power are wrong. Close its"
                " holes, turn all its normals outwards, and export the whole hull, with z upwards."
            )
            yield warning("open-hull", field, message)


MeshUnit = Annotated[
    str,
    Choice(
        "Mesh unit", "Of its coordinates.", choices=tuple((unit, unit) for unit in _METRES), group=HULL, when=MESHED
    ),
]
MeshLowering = Annotated[
    float,
    Number(
        "Mesh draught offset",
        "Until the still surface is at its z = 0.",
        unit="m",
        minimum=-200,
        maximum=200,
        group=HULL,
        when=MESHED,
    ),
]
RatedKw = Annotated[float, rating("Electrical, of one device.")]
