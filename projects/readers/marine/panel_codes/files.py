"""What the readers of solvers' files share."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .....engine.core.arrays import Floats
from .....engine.core.constants import WAVE_GRAVITY
from .....engine.core.errors import InputError
from ... import naming_the_file
from ...tables import limits
from ...tables.encoding import to_utf8
from ...tables.source import locate

PLANAR = (0, 2, 4)
"""Surge, heave and pitch, among a rigid body's six motions."""

_UNITS_OF_LENGTH_M = (1.0, 0.3048, 0.0254, 0.01, 0.001)

# Some CAD programs write numbers as their user's country does.
_DECIMAL_COMMAS = re.compile(r"\s*(?:[-+]?\d+(?:,\d+)?(?:[eE][-+]?\d+)?(?:\s+|$)){3,}")
_LOST_EXPONENT = re.compile(r"(?<=\d)(?=[+-]\d{3}$)")


@contextmanager
def named_file(reference: Mapping[str, Any], base: Path) -> Iterator[Path]:
    """Errors name the file."""
    for setting in reference.keys() - {"file"}:
        raise InputError(f"there is no import setting '{setting}'. Give `file` alone.")
    path = locate(str(reference.get("file", "")), base)
    with naming_the_file(path.name):
        try:
            with blaming("it"):
                yield path
        except OSError as error:
            raise InputError(f"the file cannot be read: {error.strerror or error}.") from None


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Results lie in several files, and the faulty one need not be the one that was chosen."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, LookupError, StopIteration, TypeError, OverflowError):
        raise InputError(f"{name} is cut short, or not as its program writes it. Export it again, unedited.") from None


def bytes_of(path: Path) -> bytes:
    limits.check_bytes(path.stat().st_size, limits.FILE_BYTES)
    return path.read_bytes()


def text_of(path: Path) -> str:
    return to_utf8(bytes_of(path), None)[0].decode(errors="replace").replace("\N{NO-BREAK SPACE}", " ")


def numbers(line: str) -> list[float]:
    """Those with which a line begins, as Fortran writes them."""
    found = []
    if _DECIMAL_COMMAS.fullmatch(line):
        line = line.replace(",", ".")
    for word in line.replace(",", " ").split():
        try:
            found.append(float(word))
        except ValueError:
            try:
                found.append(float(_LOST_EXPONENT.sub("e", word).casefold().replace("d", "e")))
            except ValueError:
                break
    return found


def rows_of(path: Path) -> list[list[float]]:
    return list(filter(None, map(numbers, text_of(path).splitlines())))


def beside(folder: Path, *names: str) -> Path | None:
    """The first of these that the folder holds, in any case of letters."""
    entries = {entry.name.casefold(): entry for entry in folder.iterdir()} if folder.is_dir() else {}
    return next((entries[name.casefold()] for name in names if name.casefold() in entries), None)


def nemoh_hydrostatics(folder: Path, bodies: int) -> tuple[Floats, Floats, Floats]:
    """Each body's volume, centre of gravity (x, z) and 6 × 6 stiffness, from Hydrostatics.dat and KH.dat, or NaN."""
    volume, centre, stiffness = np.full(bodies, np.nan), np.full((bodies, 2), np.nan), np.full((bodies, 6, 6), np.nan)
    first = 0 if beside(folder, "Hydrostatics_0.dat", "KH_0.dat") else 1
    for body in range(bodies):
        endings = [f"_{body + first}.dat", *([".dat"] if bodies == 1 else [])]
        if path := beside(folder, *(f"Hydrostatics{ending}" for ending in endings)):
            with blaming(path.name):
                values = [numbers(part)[0] for part in text_of(path).split("=")[1:8]]
                volume[body], centre[body] = values[6], (values[1], values[5])
        if path := beside(folder, *(f"KH{ending}" for ending in endings)):
            with blaming(path.name):
                stiffness[body] = np.reshape(rows_of(path)[:6], (6, 6))
    return volume, centre, stiffness


def unit_of_length_m(gravity: float) -> float | None:
    """WAMIT takes any unit of length, and only the value of gravity shows which."""
    return next((unit_m for unit_m in _UNITS_OF_LENGTH_M if abs(gravity * unit_m / WAVE_GRAVITY - 1) < 0.025), None)


def planar_stiffness(blocks: Floats, freedoms: Sequence[tuple[int, int]]) -> Floats:
    return np.array([[blocks[a, PLANAR[i], PLANAR[j]] if a == b else 0.0 for b, j in freedoms] for a, i in freedoms])


def head_sea(directions_deg: Floats) -> int:
    """The one of the waves that run towards +x."""
    off = np.abs((np.asarray(directions_deg) + 180) % 360 - 180)
    if not len(off) or off.min() > 0.5:
        raise InputError("it has no wave forces for a heading of 0°. Solve the diffraction for that heading.")
    return int(off.argmin())
