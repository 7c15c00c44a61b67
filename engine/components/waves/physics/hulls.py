"""The wetted panels of parametric hulls, and their hydrostatics. The still surface is z = 0.

Panels are arrays of shape (count, 4, 3), with their corners anticlockwise as seen from the water.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats
from ....core.errors import InputError

SURGE, HEAVE, PITCH = 0, 1, 2
NO_PANELS = np.empty((0, 4, 3))
MOST_PANELS = 6000

Point = tuple[float, float]


class Part(NamedTuple):
    """A rigid body. One without `motions` is fixed."""

    panels: Floats
    motions: tuple[int, ...] = (HEAVE,)
    centre: Point = (0.0, 0.0)
    """The x and z of its centre of gravity, about which it pitches."""
    closing: Floats = NO_PANELS
    """Dry faces that close its volume below the surface."""


class Hull(NamedTuple):
    """With `sectors` above 2, the panels are those of one sector about z; with 2, those of the side y > 0."""

    parts: tuple[Part, ...]
    lid: Floats | None
    """Panels on the waterplane, which keep irregular frequencies away. `None`: to be generated."""
    sectors: int = 1


class Hydrostatics(NamedTuple):
    volume: float
    stiffness: Floats
    """In surge, heave and pitch about the centre of gravity, over ρg."""


def hydrostatics(part: Part, sectors: int) -> Hydrostatics:
    """The displaced volume V in m³, and the linear restoring matrix over ρg, by integration over the wetted panels.

    C₃₃ = A_w,    C₃₅ = −∫x dA_w,    C₅₅ = ∫x² dA_w + V·(z_B − z_G)
    """
    panels = np.concatenate([part.panels, part.closing])
    triangles = np.concatenate([panels[:, :3], panels[:, [0, 2, 3]]])
    plan = -sectors * np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])[:, 2] / 2
    # The middles of a triangle's edges integrate a quadratic exactly.
    middles = (triangles + np.roll(triangles, 1, axis=1)) / 2
    x, z = middles[..., 0] - part.centre[0], middles[..., 2]
    volume, first, second, rise = (float(plan @ values.mean(axis=1)) for values in (-z, x, x**2, -(z**2) / 2))
    righting = second + rise - volume * part.centre[1]
    return Hydrostatics(volume, np.array([[0, 0, 0], [0, plan.sum(), -first], [0, -first, righting]]))


def enclosed_volumes(panels: Floats) -> Floats:
    """The volume under z = 0 in m³, by Gauss's theorem in five ways, which agree if the hull is closed there.

    V = ∫(x − x₀)·n_x dS = ∫(y − y₀)·n_y dS = ∫z·n_z dS, with x₀ and y₀ at either end of the hull. What lies above the
    surface is pressed flat onto it, where it adds nothing.
    """
    triangles = np.minimum(np.concatenate([panels[:, :3], panels[:, [0, 2, 3]]]), [np.inf, np.inf, 0.0])
    areas = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2
    about_origin, gaps = (areas * triangles.mean(axis=1)).sum(axis=0), areas.sum(axis=0)
    ends = np.array([triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))])
    return np.append((about_origin - ends * gaps)[:, :2], about_origin[2])


def cylinder(diameter: float, draft: float, fineness: float) -> Hull:
    return _revolved([[(0, -draft), (diameter / 2, -draft), (diameter / 2, 0)]], fineness)


def sphere(diameter: float, draft: float, fineness: float) -> Hull:
    radius = diameter / 2
    angles = np.linspace(0, np.arccos(1 - draft / radius), round(20 * fineness) + 1)
    heights = np.minimum(radius - draft - radius * np.cos(angles), 0.0)
    return _revolved([list(zip(radius * np.sin(angles), heights, strict=True))], fineness)


def two_body(
    diameter: float, draft: float, spar_diameter: float, spar_draft: float, plate_diameter: float, fineness: float
) -> Hull:
    """A ring that slides on a spar with a plate at its foot."""
    spar, plate, top = spar_diameter / 2, plate_diameter / 2, plate_thickness(plate_diameter) - spar_draft
    ring = [(spar, -draft), (diameter / 2, -draft), (diameter / 2, 0)]
    return _revolved([ring, [(0, -spar_draft), (plate, -spar_draft), (plate, top), (spar, top), ring[0]]], fineness)


def plate_thickness(plate_diameter: float) -> float:
    return plate_diameter / 30


def tube(bore: float, outer_diameter: float, draft: float, fineness: float) -> Hull:
    """The water inside, as a rigid piston whose face is the mouth, and the wall around it."""
    lip, outside = (bore / 2, -draft), outer_diameter / 2
    return _revolved([[(0, -draft), lip], [lip, (outside, -draft), (outside, 0)]], fineness)


def collared_tube(bore: float, outer_diameter: float, draft: float, collar_draft: float, fineness: float) -> Hull:
    """A thin tube that hangs from a floating collar."""
    lip, skin, outside = (bore / 2, -draft), bore / 2 + skin_of(bore, outer_diameter), outer_diameter / 2
    wall = [lip, (skin, -draft), (skin, -collar_draft), (outside, -collar_draft), (outside, 0)]
    return _revolved([[(0, -draft), lip], wall], fineness)


def skin_of(bore: float, outer_diameter: float) -> float:
    return min(bore / 16, (outer_diameter - bore) / 2)


def flap(width: float, thickness: float, hinge_z: float, centre_z: float, depth: float, fineness: float) -> Hull:
    """A plate that pierces the surface."""
    size = np.sqrt(-width * hinge_z / 60) / fineness
    xs, ys = spaced(-thickness / 2, thickness / 2, size), spaced(0, width / 2, size, towards_end=True)
    walls, floor, lid = _walls(xs, ys, spaced(hinge_z, 0, size)), _floor(xs, ys, hinge_z), _floor(xs, ys, 0.0)
    if not has_sill(hinge_z, depth):
        return Hull((Part(np.concatenate([walls, floor]), (SURGE, PITCH), (0, centre_z)),), lid, 2)
    sill = [Part(_walls(xs, ys, spaced(-depth, hinge_z, size)), ())] if depth + hinge_z > 1e-6 else []
    return Hull((Part(walls, (SURGE, PITCH), (0, centre_z), floor), *sill), lid, 2)


def has_sill(hinge_z: float, depth: float) -> bool:
    """A flap near the bed stands on a sill that closes the gap; one higher up, on an open frame."""
    return depth <= -1.5 * hinge_z


def raft(length: float, width: float, draft: float, gap: float, fineness: float) -> Hull:
    """Two pontoons of this length, one behind the other, hinged at x = 0."""
    size = np.sqrt((length * width + 2 * draft * (length + width)) / 90) / fineness
    ys, zs = spaced(0, width / 2, size), spaced(-draft, 0, size)
    parts, lids = [], []
    for middle in (-(length + gap) / 2, (length + gap) / 2):
        xs = spaced(middle - length / 2, middle + length / 2, size)
        parts.append(Part(np.concatenate([_walls(xs, ys, zs), _floor(xs, ys, -draft)]), (HEAVE, PITCH), (middle, 0)))
        lids.append(_floor(xs[::2] if len(xs) % 2 else xs, ys, 0.0))
    return Hull(tuple(parts), np.concatenate(lids), 2)


def duck(width: float, radius: float, axis_depth: float, beak: float, fineness: float) -> Hull:
    """A cam that pitches about its axis, at x = 0."""
    outline, axis = duck_outline(radius, axis_depth, beak, round(9 * fineness)), np.array([0.0, -axis_depth])
    size = max(float(np.hypot(*np.diff(outline, axis=0).T).mean()), width / 40 / fineness)
    ys = spaced(0, width / 2, size, towards_end=True)
    skin = _quads(np.stack(np.broadcast_arrays(outline[None, :, 0], ys[:, None], outline[None, :, 1]), axis=-1))
    waterline = np.linspace(outline[-1], outline[0], round(5 * fineness) + 1)
    rim, hub = np.vstack([outline, waterline[1:]]), axis - [0.0, radius / 10]
    fan = hub + np.linspace(0, 1, round(3 * fineness) + 1)[:, None, None] * (rim - hub)
    end = _quads(np.stack(np.broadcast_arrays(fan[..., 0], width / 2, fan[..., 1]), axis=-1))[:, ::-1]
    lid = _floor(waterline[::-1, 0], ys, 0.0)
    return Hull((Part(np.concatenate([skin, end]), (PITCH,), (0.0, -axis_depth)),), lid, 2)


def duck_outline(radius: float, axis_depth: float, beak: float, count: int) -> Floats:
    """The x and z of its wetted section, from the beak round the keel to the stern, in `count` steps for each side.

    The back is an arc about the axis. The paunch grows exponentially with the angle from below the axis to the beak.
    Source: the marine energy textbook, section 4.1.1.
    """
    shares = np.linspace(1, 0, count + 1)
    to_beak, to_stern = np.pi / 2 + np.arctan2(axis_depth, beak), np.pi / 2 + np.arcsin(axis_depth / radius)
    angles = np.r_[-to_beak * shares, to_stern * shares[-2::-1]]
    radii = radius * np.r_[(np.hypot(beak, axis_depth) / radius) ** shares, np.ones(count)]
    return np.column_stack([radii * np.sin(angles), np.minimum(-axis_depth - radii * np.cos(angles), 0.0).round(9)])


def spaced(start: float, end: float, size: float, *, towards_end: bool = False) -> Floats:
    count = max(int(np.ceil((end - start) / size - 1e-9)), 2)
    if count > 200:
        raise InputError("the hull is too slender to be panelled. Make its dimensions more alike, or import results.")
    shares = np.linspace(0, 1, count + 1)
    return start + (end - start) * ((shares + np.sin(np.pi / 2 * shares)) / 2 if towards_end else shares)


def _quads(points: Floats) -> Floats:
    """Of a grid of points. The normal is the first direction crossed with the second."""
    return np.stack([points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]], axis=2).reshape(-1, 4, 3)


def _floor(xs: Floats, ys: Floats, z: float) -> Floats:
    return _quads(np.stack(np.broadcast_arrays(xs[None], ys[:, None], z), axis=-1))


def _walls(xs: Floats, ys: Floats, zs: Floats) -> Floats:
    """Of the half of a box that has y > 0."""
    path = [(xs[-1], y) for y in ys[:-1]] + [(x, ys[-1]) for x in xs[:0:-1]] + [(xs[0], y) for y in ys[::-1]]
    x, y = np.array(path).T
    return _quads(np.stack(np.broadcast_arrays(x[:, None], y[:, None], zs[None]), axis=-1))


def _revolved(outlines: list[list[Point]], fineness: float) -> Hull:
    """Each outline, of radius and height, runs from the keel outwards and up."""
    sectors = 8 * round(4 * fineness)
    angles = np.array([0, 2 * np.pi / sectors])[:, None]
    # The polygon gets the area of the circle.
    swell = np.sqrt(2 * np.pi / sectors / np.sin(2 * np.pi / sectors))
    length = sum(np.hypot(*np.diff(outline, axis=0).T).sum() for outline in outlines)
    size = length / (16 * fineness * np.sqrt(sum(min(len(outline) - 1, 4) for outline in outlines) / 2))

    def swept(points: Floats) -> Floats:
        radii, heights = swell * points[:, 0], points[:, 1]
        return _quads(np.stack(np.broadcast_arrays(radii * np.cos(angles), radii * np.sin(angles), heights), axis=-1))

    def divided(outline: list[Point]) -> Floats:
        points = [np.array(outline[0], dtype=float)]
        for start, end in pairwise(np.array(outline, dtype=float)):
            if (span := np.hypot(*(end - start))) > 1e-9:
                count = 1 if len(outline) > 8 else max(int(np.ceil(span / size)), 2)
                # Finer towards corners, where the flow changes fastest.
                shares = (1 - np.cos(np.linspace(0, np.pi, count + 1)[1:])) / 2
                points += [start + share * (end - start) for share in shares]
        return np.array(points)

    waterline = max(radius for outline in outlines for radius, height in outline if height > -1e-9)
    radii = np.linspace(0, 0.98 * waterline, round(6 * fineness) + 1)
    lid = swept(np.column_stack([radii, np.zeros_like(radii)]))
    return Hull(tuple(Part(swept(divided(outline))) for outline in outlines), lid, sectors)
