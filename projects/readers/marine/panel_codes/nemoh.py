"""Nemoh's results, of version 2 or 3. Their time factor is exp(-iωt)."""

import re
from pathlib import Path

import numpy as np

from .....engine.components.waves.physics.coefficients import Coefficients
from .....engine.components.waves.physics.spectra import wavenumber
from .....engine.core.arrays import Floats
from .....engine.core.errors import InputError
from .files import beside, blaming, head_sea, nemoh_hydrostatics, numbers, planar_stiffness, text_of

_MOTIONS: dict[tuple[int, ...], int] = {(1, 1, 0, 0): 0, (1, 0, 0, 1): 1, (2, 0, 1, 0): 2}
"""By the kind of motion and its axis."""


def read_nemoh(path: Path) -> Coefficients:
    case = (
        path
        if path.suffix.casefold() == ".cal"
        else beside(path.parent, "Nemoh.cal") or beside(path.parent.parent, "Nemoh.cal")
    )
    if case is None:
        raise InputError("Nemoh.cal must lie in the folder above it: that gives the density, the depth and the bodies.")
    folder = beside(case.parent, "Results") or case.parent
    radiation, excitation = (beside(folder, name) for name in ("RadiationCoefficients.tec", "ExcitationForce.tec"))
    if radiation is None or excitation is None:
        raise InputError("Results/RadiationCoefficients.tec and Results/ExcitationForce.tec must lie beside it.")

    lines = iter([line for line in text_of(case).splitlines() if line.strip() and not line.lstrip().startswith("--")])

    def row() -> list[float]:
        return numbers(next(lines).partition("!")[0])

    density, _, depth, measured_x, bodies = [row()[0] for _ in range(5)]
    motions: list[tuple[int, int]] = []
    forces: list[tuple[int, int]] = []
    pivots = np.full((int(bodies), 2), np.nan)
    for body in range(int(bodies)):
        next(lines), next(lines)
        for listed in (motions, forces):
            for entry in [row() for _ in range(int(row()[0]))]:
                listed.append((body, _MOTIONS.get(tuple(map(round, entry[:4])), -1)))
                if listed[-1][1] == 2:
                    pivots[body] = entry[4], entry[6]
        for _ in range(int(row()[0])):
            next(lines)

    freedoms = [freedom for freedom in motions if freedom[1] >= 0 and freedom in forces]
    rows, columns = [forces.index(one) for one in freedoms], [motions.index(one) for one in freedoms]
    with blaming(radiation.name):
        omega, zones = _zones(radiation)
    if len(zones) != len(motions) or any(zone.shape[1] != 2 * len(forces) for zone in zones.values()):
        raise InputError(
            f"{radiation.name} does not hold the {len(motions)} motions and {len(forces)} forces of {case.name}."
            " It is cut short, or of another run. Run Nemoh again."
        )
    pairs = np.array(list(zones.values()))[columns].reshape(len(columns), len(omega), -1, 2)[:, :, rows]
    added_mass, damping = pairs.transpose(3, 1, 2, 0)
    with blaming(excitation.name):
        forced_at, zones = _zones(excitation)
    if forced_at.shape != omega.shape or not np.allclose(forced_at, omega, rtol=1e-4):
        raise InputError(f"{excitation.name} has other frequencies than {radiation.name}. Run Nemoh again.")
    headings = [numbers(title.partition("=")[2].partition("=")[2])[0] for title in zones]
    size, phase = (
        list(zones.values())[head_sea(np.array(headings))].reshape(len(omega), -1, 2)[:, rows].transpose(2, 0, 1)
    )
    depth = depth or np.inf
    force = size * np.exp(-1j * (phase + measured_x * wavenumber(omega, depth)[:, None]))

    volume, centre, blocks = nemoh_hydrostatics(beside(case.parent, "Mesh") or case.parent, int(bodies))
    centre[np.abs(centre - pivots).max(axis=1) > 0.01] = np.nan
    stiffness = planar_stiffness(blocks, freedoms)
    return Coefficients(omega, added_mass, damping, force, stiffness, freedoms, volume, centre, density, depth)


def _zones(path: Path) -> tuple[Floats, dict[str, Floats]]:
    """The frequencies, and by each zone's title its rows without them."""
    head, *zones = re.split(r"(?i)^\s*zone", text_of(path), flags=re.MULTILINE)
    tables = {}
    for zone in zones:
        title, *lines = zone.splitlines()
        count = int(re.findall(r"\bI\s*=\s*(\d+)", title)[0])
        tables[title] = np.array([number for line in lines for number in numbers(line)]).reshape(count, -1)
    first, label = next(iter(tables.values()))[:, 0], head.strip().splitlines()[0].casefold()
    omega = first if "rad/s" in label else 2 * np.pi * first if "hz" in label else 2 * np.pi / first
    return omega, {title: table[:, 1:] for title, table in tables.items()}
