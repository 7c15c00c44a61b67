"""The variables of a NetCDF file, version 3 or 4, in one form."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import h5py
import numpy as np

from ....engine.core.arrays import Floats
from ....engine.core.errors import InputError
from ..tables import limits
from ..tables.table import cell_text

_DEFAULT_FILL = 9.9e36
_DEFAULT_WHOLE_FILLS = {"i2": -32767, "u2": 65535, "i4": -2147483647, "u4": 4294967295}
"""What the NetCDF library leaves where nothing was written."""


@dataclass
class Variable:
    name: str
    dimensions: tuple[str, ...]
    attributes: dict[str, Any]
    stored: Any
    """An array, or a dataset that is read only where it is indexed."""

    def text(self, attribute: str) -> str:
        values = np.ravel(self.attributes.get(attribute, ""))
        return cell_text(values[0]).strip() if len(values) == 1 else ""

    def values(self, index: Any = ()) -> Floats:
        """Unpacked, and NaN where missing (CF conventions, sections 2.5.1 and 8.1)."""
        stored = np.asarray(self.stored[index])
        missing = np.zeros(stored.shape, dtype=bool)
        for name in ("_FillValue", "missing_value"):
            codes = self._numbers(name)
            missing |= np.isin(stored, codes.astype(stored.dtype) if stored.dtype.kind == "f" else codes)
        if "_FillValue" not in self.attributes and (fill := _DEFAULT_WHOLE_FILLS.get(stored.dtype.str[1:])):
            missing |= stored == fill
        if self.text("_Unsigned").casefold() == "true" and stored.dtype.kind == "i":
            stored = stored.astype(stored.dtype.str.replace("i", "u"))
        values = stored.astype(np.float64)
        values = np.where(missing | (abs(values) > _DEFAULT_FILL), np.nan, values)
        return self._unpacked(values)

    def valid_range(self) -> tuple[float, float]:
        """Unpacked. A range in whole numbers, or of values that are not whole, is a packed one (section 8.1)."""
        both, low, high = (self._numbers(f"valid_{name}") for name in ("range", "min", "max"))
        ends = []
        for given, otherwise in ((both[:1], low), (both[1:], high)):
            end = given if len(both) == 2 else otherwise
            is_packed = end.dtype.kind != "f" or self.stored.dtype.kind == "f"
            ends.append(np.nan if len(end) != 1 else float((self._unpacked(end) if is_packed else end)[0]))
        if ends[0] > ends[1]:  # Unsigned values in a signed type, or a negative scale.
            return -np.inf, np.inf
        return float(np.fmax(ends[0], -np.inf)), float(np.fmin(ends[1], np.inf))

    def _unpacked(self, values: np.ndarray) -> Floats:
        return values.astype(np.float64) * float(self.text("scale_factor") or 1) + float(self.text("add_offset") or 0)

    def _numbers(self, attribute: str) -> np.ndarray:
        """Some programs write them as text."""
        given = np.ravel(self.attributes.get(attribute, []))
        if given.dtype.kind in "fiu":
            return given
        try:
            return np.array(self.text(attribute).replace(",", " ").split(), dtype=np.float64)
        except ValueError:
            return np.empty(0)


@contextmanager
def opened_netcdf(data: bytes) -> Iterator[dict[str, Variable]]:
    """The numeric variables of the root group."""
    try:
        if data.startswith(b"CDF"):
            yield _classic(data)
        else:
            with h5py.File(io.BytesIO(data), "r") as root:
                yield _in_hdf5(root)
    except InputError:
        raise
    except (OSError, LookupError, ValueError, TypeError, RuntimeError, OverflowError) as error:
        raise InputError(f"the file is damaged or cut short ({error}). Download or save it again.") from None


def _classic(data: bytes) -> dict[str, Variable]:
    from scipy.io import netcdf_file

    with netcdf_file(io.BytesIO(data), mmap=False) as file:
        return {
            name: Variable(name, tuple(item.dimensions), dict(item._attributes), item.data)
            for name, item in file.variables.items()
            if item.data.dtype.kind in "fiu"
        }


def _in_hdf5(root: h5py.File) -> dict[str, Variable]:
    """As in any HDF5 file, nothing outside the file is followed."""
    members = {name: root[name] for name in root if isinstance(root.get(name, getlink=True), h5py.HardLink)}
    limits.check_shape(0, len(members))
    variables = {}
    for name, item in members.items():
        if not isinstance(item, h5py.Dataset) or item.shape is None or item.is_virtual or item.external:
            continue
        attributes = {}
        for key in item.attrs:
            with suppress(OSError, TypeError):  # h5py cannot read every type of attribute.
                attributes[key] = None if key.endswith("_LIST") else item.attrs[key]
        variable = Variable(name, (), attributes, item)
        if item.dtype.kind not in "fiu" or variable.text("NAME").startswith("This is a netCDF dimension but not"):
            continue
        limits.check_shape(max(item.shape, default=0), 1)
        if variable.text("CLASS") == "DIMENSION_SCALE" and item.ndim == 1:
            variable.dimensions = (name,)
        elif all(len(axis) for axis in item.dims):
            variable.dimensions = tuple(axis[0].name.rpartition("/")[2] for axis in item.dims)
        else:
            continue
        variables[name] = variable
    return variables
