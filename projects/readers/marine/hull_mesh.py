"""A hull's panels from STL, OBJ, WAMIT's low-order GDF, or Nemoh's mesh format."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ....engine.components.waves.physics.hulls import Part, hydrostatics
from ....engine.core.arrays import Floats
from ....engine.core.bundle import Bundle
from ....engine.core.errors import InputError
from .panel_codes.files import bytes_of, named_file, numbers, text_of, unit_of_length_m

_STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def read_field(reference: Mapping[str, Any], base: Path) -> Bundle:
    """In the file's own unit and place, with its normals turned outwards."""
    with named_file(reference, base) as path:
        readers = {".stl": _stl, ".obj": _obj, ".gdf": _gdf, ".dat": _nemoh, ".mar": _nemoh}
        if path.suffix.casefold() not in readers:
            raise InputError(f"a mesh is read from {', '.join(readers)}. Export it as one of these.")
        panels = readers[path.suffix.casefold()](path)
        panels = panels[np.cross(panels[:, 2] - panels[:, 0], panels[:, 3] - panels[:, 1]).any(axis=1)]
        panels = _without_repeats(panels)
        if len(panels) < 4 or not np.isfinite(panels).all():
            raise InputError("it holds no hull. Export it again.")
        sizes = np.ptp(panels.reshape(-1, 3), axis=0)
        if hydrostatics(Part(panels - [0.0, 0.0, panels[..., 2].max()]), 1).volume < 0:
            panels = panels[:, ::-1]
        summary = f"{path.name}: {len(panels):,} panels, {' × '.join(f'{size:,.5g}' for size in sizes)}"
        about: dict[str, Any] = {"summary": summary}
        if path.suffix.casefold() == ".gdf" and (unit_m := _gdf_unit_m(path)):
            about["unit_m"] = unit_m
        return Bundle({"panels": panels}, {"panels": "as in the file"}, about)


def _without_repeats(panels: Floats) -> Floats:
    """CAD programs export a body twice if a copy lies on top of it, which would double its volume."""
    return panels[np.sort(np.unique(panels.reshape(-1, 12), axis=0, return_index=True)[1])]


def _stl(path: Path) -> Floats:
    data = bytes_of(path)
    count = int.from_bytes(data[80:84], "little")
    if count and 0 <= len(data) - 84 - _STL_FACET.itemsize * count < _STL_FACET.itemsize:  # Some pad the end.
        corners = np.frombuffer(data, _STL_FACET, count, offset=84)["corners"].astype(float)
    else:
        text = text_of(path).casefold()
        if text.lstrip().startswith("solid") and "endsolid" not in text:
            raise InputError("it is cut short, so the hull would have a hole. Export it again.")
        lines = [line.split(None, 1) for line in text.splitlines()]
        corners = np.array([numbers(line[1]) for line in lines if line[:1] == ["vertex"]]).reshape(-1, 3, 3)
    return corners[:, [0, 1, 2, 2]]


def _obj(path: Path) -> Floats:
    vertices, panels = [], []
    lines = text_of(path).replace("\\\n", " ").splitlines()  # A backslash continues a line.
    for word, *rest in filter(None, (line.partition("#")[0].split() for line in lines)):
        if word == "v":
            vertices.append(numbers(" ".join(rest[:3])))
        elif word == "f":
            places = [int(corner.partition("/")[0]) for corner in rest]
            face = [vertices[place - (place > 0)] for place in places]
            panels += [
                [face[0], face[at], face[at + 1], face[min(at + 2, len(face) - 1)]] for at in range(1, len(face) - 1, 2)
            ]
        elif word == "surf":
            raise InputError("it has NURBS surfaces, which are not read. Export it as a polygon mesh.")
    return np.array(panels, dtype=float).reshape(-1, 4, 3)


def _gdf(path: Path) -> Floats:
    _, symmetry, counts, *corners = _gdf_rows(path)
    if len(symmetry) < 2 or not set(symmetry[:2]) <= {-1, 0, 1}:
        raise InputError("it must have a title, then lines of ULEN and GRAV, ISX and ISY, and the number of panels.")
    count, *surface_kind = map(int, counts)
    if surface_kind and surface_kind[0]:
        raise InputError("it has higher-order patches, which are not read. Export it as low-order panels.")
    panels = np.array([number for row in corners for number in row][: 12 * count]).reshape(count, 4, 3)
    for axis, is_half in enumerate(symmetry[:2]):
        panels = _with_mirror(panels, axis) if is_half else panels
    return panels


def _gdf_rows(path: Path) -> list[list[float]]:
    """From the length scale and gravity on. The first line is a title, whatever it holds."""
    return list(filter(None, map(numbers, text_of(path).splitlines()[1:])))


def _gdf_unit_m(path: Path) -> float | None:
    """As its gravity shows it. 9.81 shows nothing, since CAD programs write that beside any unit."""
    scale_and_gravity = _gdf_rows(path)[0]
    unit_m = unit_of_length_m(scale_and_gravity[1]) if len(scale_and_gravity) > 1 else None
    return None if unit_m == 1 else unit_m


def _nemoh(path: Path) -> Floats:
    head, *rows = filter(None, map(numbers, text_of(path).splitlines()))
    end = next(at for at, row in enumerate(rows) if row[0] == 0)
    vertices = np.array([row[1:4] for row in rows[:end]])
    panels = vertices[np.array([row[:4] for row in rows[end + 1 :] if row[0]], dtype=int) - 1]
    return _with_mirror(panels, 1) if head[1] else panels


def _with_mirror(panels: Floats, axis: int) -> Floats:
    return np.concatenate([panels, (panels * (1 - 2 * np.eye(3)[axis]))[:, ::-1]])
