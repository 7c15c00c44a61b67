"""Horizontal-axis rotors by blade-element momentum, with Prandtl's tip and hub losses and Buhl's high induction.

Each annulus is one equation in its inflow angle, solved within a bracket, so that nothing can fail to converge.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats
from ....core.cache import cached
from ....core.roots import bisected
from .polars import Elements, Polars
from .rotor import Coefficients

_ANNULI = 30
_BISECTIONS = 14
_OPTIMUM_STATIONS = 25
_HUB_SHARE = 0.15
_WIDEST_CHORD_SHARE = 0.25


class Blade(NamedTuple):
    """Stations from root to tip. Sections count from 0."""

    radius_m: tuple[float, ...]
    chord_m: tuple[float, ...]
    twist_deg: tuple[float, ...]
    section: tuple[int, ...]


class Loads(NamedTuple):
    """By case and annulus. Forces are on a metre of one blade, over the current's dynamic pressure."""

    radius_m: Floats
    width_m: Floats
    axial_m: Floats
    tangential_m: Floats
    attack_deg: Floats
    induction: Floats
    suction: Floats
    """How far the least pressure lies below the ambient, over the current's dynamic pressure."""


class Annuli(NamedTuple):
    """The rings that a rotor is divided into. The last three are by case and annulus."""

    radius_m: Floats
    width_m: Floats
    chord_m: Floats
    blade_angle: Floats
    local_ratio: Floats
    elements: Elements


@dataclass(frozen=True)
class AxialRotor:
    blade: Blade
    blades: int
    polars: Polars
    viscosity_m2_per_s: float

    @property
    def radius_m(self) -> float:
        return self.blade.radius_m[-1]

    @property
    def area_m2(self) -> float:
        return np.pi * self.radius_m**2

    @property
    def max_tip_speed_ratio(self) -> float:
        """Twice the ratio for which an ideal blade has this chord at 70 % of the radius."""
        chord_m = np.interp(0.7 * self.radius_m, self.blade.radius_m, self.blade.chord_m)
        return float(np.clip(2.2 * np.sqrt(8 * self.radius_m / (self.blades * chord_m * 0.8)), 3.0, 30.0))

    def coefficients(self, ratio: Floats, speed_m_per_s: Floats, pitch_deg: Floats | float = 0.0) -> Coefficients:
        loads = self.loads(ratio, speed_m_per_s, pitch_deg)
        share = self.blades * loads.width_m / self.area_m2
        return Coefficients(
            ratio * (loads.tangential_m @ (share * loads.radius_m / self.radius_m)), loads.axial_m @ share
        )

    def loads(self, ratio: Floats, speed_m_per_s: Floats, pitch_deg: Floats | float = 0.0) -> Loads:
        """Blade-element momentum: solves each annulus for its inflow angle φ.

            sin φ / (1 − a) = (cos φ − σ·C_t / (4F·sin φ)) / λ_r
            C_n = C_l·cos φ + C_d·sin φ,    C_t = C_l·sin φ − C_d·cos φ
            F = (2/π)² · acos exp(−B·(R − r) / (2r·sin φ)) · acos exp(−B·(r − R_hub) / (2R_hub·sin φ))

        a is the axial induction, σ the local solidity, λ_r the local speed ratio and F Prandtl's loss factor. Holds for
        steady, uniform, unblocked inflow along the axis. Source: Ning's (2014) one-equation form, as in AeroDyn.
        """
        radius, width, chord, blade_angle, local_ratio, elements = annuli(self, ratio, speed_m_per_s, pitch_deg)
        solidity = self.blades * chord / (2 * np.pi * radius)

        def residual(inflow: Floats) -> tuple[Floats, ...]:
            sin, cos = np.sin(inflow), np.cos(inflow)
            lift, drag = elements.coefficients(inflow - blade_angle, self.polars.lift, self.polars.drag)
            axial, tangential = lift * cos + drag * sin, lift * sin - drag * cos
            loss = prandtl_loss(self.blades, radius, self.blade.radius_m[0], self.radius_m, sin)
            loading = solidity / (4 * loss * sin)
            inverse_velocity = _inverse_axial_velocity(loading * axial / sin, loss)
            return (
                sin * inverse_velocity - (cos - loading * tangential) / local_ratio,
                inverse_velocity,
                axial,
                tangential,
            )

        ends = np.full(local_ratio.shape, 1e-4), np.full(local_ratio.shape, 0.75 * np.pi)
        inflow = bisected(lambda angle: residual(angle)[0], *ends, _BISECTIONS)
        _, inverse_velocity, axial, tangential = residual(inflow)
        # The relative speed from the axial flow is ill-conditioned at the smallest angles, so it is bounded.
        axial_velocity = 1 / np.maximum(inverse_velocity, 0.5)
        relative = np.minimum(axial_velocity / np.sin(inflow), 1.5 * np.hypot(1, local_ratio)) ** 2
        (cp_min,) = elements.coefficients(inflow - blade_angle, self.polars.least_pressure)
        forces = relative * chord * axial, relative * chord * tangential
        return Loads(radius, width, *forces, np.degrees(inflow - blade_angle), 1 - axial_velocity, -cp_min * relative)


def annuli(rotor: AxialRotor, ratio: Floats, speed_m_per_s: Floats, pitch_deg: Floats | float) -> Annuli:
    blade, stations = rotor.blade, np.array(rotor.blade.radius_m)
    hub, tip = stations[0], stations[-1]
    edges = hub + (tip - hub) * np.sin(np.linspace(0, np.pi / 2, _ANNULI + 1))
    radius = (edges[1:] + edges[:-1]) / 2
    chord = np.interp(radius, stations, blade.chord_m)
    blade_angle = np.radians(np.interp(radius, stations, blade.twist_deg) + np.reshape(pitch_deg, (-1, 1)))
    section = np.array(blade.section)[np.abs(radius[:, None] - stations).argmin(axis=1)]
    local_ratio = np.maximum(ratio, 1e-3)[:, None] * radius / tip
    reynolds = speed_m_per_s[:, None] * np.hypot(1, local_ratio) * chord / rotor.viscosity_m2_per_s
    return Annuli(radius, np.diff(edges), chord, blade_angle, local_ratio, rotor.polars.at(section, reynolds))


def prandtl_loss(blades: int, radius: Floats, hub: float, tip: float, sin_inflow: Floats) -> Floats:
    to_tip, to_hub = blades * (tip - radius) / (2 * radius), blades * (radius - hub) / (2 * max(hub, 1e-9))
    return (2 / np.pi) ** 2 * np.arccos(np.exp(-to_tip / sin_inflow)) * np.arccos(np.exp(-to_hub / sin_inflow))


def _inverse_axial_velocity(loading: Floats, loss: Floats) -> Floats:
    """1 / (1 − a) for the axial induction a, from the loading k = σ·C_n / (4F·sin²φ).

    Up to a = 0.4, momentum theory gives a = k / (1 + k). Above, Buhl's (2005) empirical thrust replaces it, as in
    AeroDyn: C_T = 8/9 + (4F − 40/9)·a + (50/9 − 4F)·a².
    """
    heavy = 2 * loss * np.maximum(loading, 2 / 3)
    return np.where(loading <= 2 / 3, 1 + loading, 5 / 3 - loss + np.sqrt(heavy - loss * (4 / 3 - loss)))


@cached
def optimum_blade(radius_m: float, blades: int, ratio: float, polars: Polars, reynolds_per_m: float) -> Blade:
    """Glauert's (1935) optimum blade with wake rotation, at the section's best ratio of lift to drag.

        φ = ⅔·atan(1/λ_r),    c = 8π·r·(1 − cos φ) / (B·C_l) in m,    twist = φ − α

    Drag and tip loss are left out of the layout. `reynolds_per_m` is the design current over the viscosity.
    """
    radius = radius_m * np.linspace(_HUB_SHARE, 1, _OPTIMUM_STATIONS)
    local_ratio = ratio * radius / radius_m
    inflow = 2 / 3 * np.arctan(1 / local_ratio)
    chord_times_lift = 8 * np.pi * radius * (1 - np.cos(inflow)) / blades
    # An ideal blade has nearly one Reynolds number from root to tip.
    reynolds = np.median(reynolds_per_m * np.hypot(1, local_ratio) * chord_times_lift)
    angles = np.radians(np.arange(1.0, 12.0, 0.25))
    lift, drag = polars.at(0, np.full(angles.shape, reynolds)).coefficients(angles, polars.lift, polars.drag)
    best = np.argmax(lift / np.maximum(drag, 1e-4))
    chord = np.minimum(chord_times_lift / max(lift[best], 0.1), _WIDEST_CHORD_SHARE * radius_m)
    twist = np.degrees(inflow - angles[best])
    return Blade(tuple(radius.tolist()), tuple(chord.tolist()), tuple(twist.tolist()), (0,) * len(radius))
