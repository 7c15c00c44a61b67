"""What shortens a process that carries out one command and ends. The window and the library leave all this alone."""

import atexit
import gc
import os
import sys
from importlib.util import find_spec, module_from_spec
from typing import Any

_SELDOM_USED = ("h5py", "numpy.f2py", "numpy.testing", "requests", "yaml")
"""pvlib, scipy and numba import these for functions that a run does not call."""


def start_quickly() -> None:
    # Otherwise a quarter of the process goes on searching the libraries' objects, as they load and at exit.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # We use none, and pydantic would search every installed package for them.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    for package in _SELDOM_USED:
        load_on_first_use(package)


def load_on_first_use(package: str) -> None:
    """Importing it then costs nothing, until something in it is asked for.

    `importlib.util.LazyLoader` would not do: an `import` statement already counts as a use.
    """
    if package in sys.modules or (spec := find_spec(package)) is None or (loader := spec.loader) is None:
        return
    module = sys.modules[package] = module_from_spec(spec)
    members = vars(module)

    def load(name: str) -> Any:
        del members["__getattr__"]
        members["__path__"] = spec.submodule_search_locations
        loader.exec_module(module)
        return getattr(module, name)

    # Without its path, importing one of its modules is a use too.
    members.pop("__path__", None)
    members["__getattr__"] = load
    parent, _, own_name = package.rpartition(".")
    if parent:
        setattr(sys.modules[parent], own_name, module)
