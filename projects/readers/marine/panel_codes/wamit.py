"""WAMIT's results. They have no dimensions, and their time factor is already exp(+iωt)."""

import re
from pathlib import Path

import numpy as np

from .....engine.components.waves.physics.coefficients import Coefficients
from .....engine.core.arrays import Floats
from .....engine.core.constants import SEAWATER_KG_PER_M3
from .....engine.core.errors import InputError
from .files import PLANAR, beside, head_sea, numbers, planar_stiffness, rows_of, text_of, unit_of_length_m

WAMIT_SUFFIXES = (".out", ".1", ".2", ".3", ".hst", ".mmx")

_SAME_RUN = 0.1
"""How far two files of one run may differ. Forces by Haskind's relations and by diffraction do by a few percent."""

Rows = list[list[float]]


def read_wamit(path: Path) -> Coefficients:
    """The .out file has everything. The .1 and .3 files have more digits, and are preferred where they are there."""

    def sibling(*suffixes: str) -> Path | None:
        return beside(path.parent, *(path.stem + suffix for suffix in suffixes))

    if (out := sibling(".out")) is None:
        raise InputError(
            f"{path.stem}.out must lie beside it: only that gives the length scale, the depth and the bodies."
        )
    head, *periods = re.split(r"Wave period", text_of(out))
    if "WAMIT" not in head or not periods:
        raise InputError(f"{out.name} holds no results of WAMIT.")
    gravity, length = _after("Gravity:", head)[0][0], _after("Length scale:", head)[0][0]
    if (unit_m := unit_of_length_m(gravity)) is None:
        raise InputError(
            f"its gravity of {gravity:g} fits none of metres, feet, inches, centimetres and millimetres, so the body's "
            "size is unknown. Solve it in metres, with a gravity of 9.81."
        )
    gravity, length = gravity * unit_m, length * unit_m
    depth = unit_m * next(iter(_after("Water depth:", head)[0]), np.inf)
    radiation, diffraction = _from_out(periods)
    if first := sibling(".1"):
        radiation = _with_more_digits(radiation, first)
    if third := sibling(".3", ".2"):
        diffraction = _with_more_digits(diffraction, third)
    volume, centre, blocks = _bodies(head)
    volume, centre = volume * unit_m**3, centre * unit_m
    if {int(row[1]) for row in radiation} - set(range(1, 6 * len(volume) + 1)):
        raise InputError("it has generalised modes, which are not read. Solve it with rigid bodies only.")

    solved = {int(row[1]) for row in radiation}
    freedoms = [(body, at) for body in range(len(volume)) for at in range(3) if 6 * body + PLANAR[at] + 1 in solved]
    place = {6 * body + PLANAR[at] + 1: number for number, (body, at) in enumerate(freedoms)}
    # A period of -1 stands for an infinite one, and 0 for an infinite frequency.
    seconds = {period: number for number, period in enumerate(sorted({row[0] for row in radiation if row[0] > 0}))}
    matrices = np.zeros((2, len(seconds), len(place), len(place)))
    matrices[:, :, range(len(place)), range(len(place))] = np.nan
    for period, i, j, *values in radiation:
        if period > 0 and i in place and j in place:
            matrices[:, seconds[period], place[int(i)], place[int(j)]] = values[:2]
    headings = sorted({row[1] for row in diffraction})
    heading, force = headings[head_sea(np.array(headings))], np.full((len(seconds), len(place)), np.nan, dtype=complex)
    for period, direction, i, size, phase, *_ in diffraction:
        if direction == heading and period in seconds and i in place:
            force[seconds[period], place[int(i)]] = size * np.exp(1j * np.radians(phase))

    omega, density = 2 * np.pi / np.array(list(seconds)), SEAWATER_KG_PER_M3
    arms = np.array([length if at == 2 else 1.0 for _, at in freedoms])
    mass = density * length**3 * np.outer(arms, arms)
    weight = density * gravity * length**2 * arms
    added_mass, damping = mass * matrices[0], mass * omega[:, None, None] * matrices[1]
    stiffness = np.outer(weight, arms) * planar_stiffness(blocks, freedoms)
    return Coefficients(omega, added_mass, damping, weight * force, stiffness, freedoms, volume, centre, density, depth)


def _after(label: str, text: str) -> Rows:
    return [numbers(rest) for rest in re.findall(re.escape(label) + r"(?=(.*))", text)]


def _bodies(head: str) -> tuple[Floats, Floats, Floats]:
    """A body that pitches about another point than its centre of gravity is given no centre: a flap needs that."""
    parts = head.split("XBODY")[1:]
    volume, centre, blocks = np.zeros(len(parts)), np.zeros((len(parts), 2)), np.zeros((len(parts), 6, 6))
    for body, part in enumerate(parts):
        volume[body] = np.median(_after("(VOLX,VOLY,VOLZ):", part)[0])
        at_gravity = np.abs(_after("(Xg,Yg,Zg):", part)[0]).max() < 1e-3 * np.cbrt(abs(volume[body]))
        centre[body] = (_after("=", part)[0][0], _after("ZBODY =", part)[0][0]) if at_gravity else np.nan
        blocks[body, 2, 2], _, blocks[body, 2, 4] = _after("C(3,5):", part)[0]
        blocks[body, 4, 2], blocks[body, 4, 4] = blocks[body, 2, 4], _after("C(5,6):", part)[0][0]
    return volume, centre, blocks


def _from_out(periods: list[str]) -> tuple[Rows, Rows]:
    """Rows like those of the .1 and the .3 file."""
    radiation: Rows = []
    diffraction: Rows = []
    for text in periods:
        first, *lines = text.splitlines()
        if "(sec)" not in first:
            continue
        period, section, heading = _after("=", first)[0][0], "", 0.0
        for line in lines:
            if row := numbers(line):
                if section == "radiation":
                    radiation.append([period, *row])
                elif section == "diffraction":
                    diffraction.append([period, heading, *row])
            elif "Wave Heading" in line:
                heading = _after(":", line)[0][0]
            elif re.search("[A-Z]{5}", line):
                section = "radiation" if "ADDED-MASS" in line else "diffraction" if "EXCITING FORCES" in line else ""
    return radiation, diffraction


def _with_more_digits(from_out: Rows, path: Path) -> Rows:
    """The rows of a numeric file, unless it is cut short. One that an earlier run left behind is refused."""
    rows = _in_seconds(rows_of(path), from_out)
    own, true = ({tuple(row[:3]): row[3] for row in part if len(row) > 4} for part in (rows, from_out))
    if true.keys() - own.keys():
        return from_out
    pairs = np.array([(own[key], value) for key, value in true.items()]).reshape(-1, 2)
    is_apart = np.abs(pairs[:, 0] - pairs[:, 1]) > _SAME_RUN * np.abs(pairs[:, 1])
    if np.abs(pairs[is_apart, 1]).sum() > np.abs(pairs[:, 1]).sum() / 2:
        raise InputError(f"{path.name} is of another run than {path.stem}.out. Remove it, or put the right one there.")
    return rows


def _in_seconds(rows: Rows, from_out: Rows) -> Rows:
    """WAMIT can be told to write frequencies or wavenumbers in the first column. The .out file's rows then stand."""
    own, true = (np.unique([row[0] for row in part if row[0] > 0]) for part in (rows, from_out))
    if own.shape != true.shape or not np.allclose(own, true, rtol=1e-5):
        return from_out
    period = dict(zip(own.tolist(), true.tolist(), strict=True))
    return [[period[row[0]], *row[1:]] for row in rows if row[0] > 0]
