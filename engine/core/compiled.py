"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
from platformdirs import user_cache_path

from .kernel_cache import KernelCache
from .work import report

STARTING = "Starting the engine, which takes up to a minute the first time"

F = TypeVar("F", bound=Callable[..., Any])

# Kernels allocate nothing, so numba's reference counting (`_nrt`) would only slow every call between them.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}
_INNER = _OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_configuring = Lock()


def compiled(function: F) -> F:
    """A function that only other compiled functions call."""
    return cast(F, numba.njit(**_INNER)(function))


def inlined(function: F) -> F:
    """The same, for a small function in the innermost loop."""
    return cast(F, numba.njit(**_INNER, forceinline=True)(function))


def entry_point(function: F, *, leans_on: Path | None = None, **options: Any) -> F:
    """A kernel that Python calls, cached in the user's cache folder.

    numba notices changes to the function's own file only, so the folder is named after every source in its folder,
    and in another that it `leans_on`.
    """
    folders = [Path(inspect.getfile(function)).parent, *([leans_on] if leans_on else [])]
    sources = [Path(__file__), *(source for folder in folders for source in sorted(folder.rglob("*.py")))]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]
    folder = user_cache_path("marigrid", appauthor=False) / "kernels" / digest
    kernel = numba.njit(**_OPTIONS, **options)(function)
    # Without a writable cache the kernel is compiled at every start.
    with _configuring, suppress(OSError, RuntimeError):
        folder.mkdir(parents=True, exist_ok=True)
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            kernel._cache = KernelCache(function)
        finally:
            numba.config.CACHE_DIR = usual
    return cast(F, kernel)


def with_short_loops(kernel: F) -> F:
    """For an entry point whose loops run a few times each: vectorising or unrolling them costs more than it saves."""

    @wraps(kernel)
    def call(*arguments: Any) -> Any:
        dispatcher: Any = kernel
        if not numba.config.DISABLE_JIT and not dispatcher.overloads:
            report(STARTING, 0.0)
            with _configuring, _loops_as_written():
                dispatcher.compile(tuple(map(numba.typeof, arguments)))
        return kernel(*arguments)

    return cast(F, call)


def is_starting() -> bool:
    """Whether some thread is compiling the dispatch kernel, or loading it."""
    return _configuring.locked()


@contextmanager
def _loops_as_written() -> Iterator[None]:
    """numba has a setting for vectorising but none for unrolling, so that is turned off where it asks llvmlite."""
    vectorise, usual_tuning = numba.config.LOOP_VECTORIZE, llvm.create_pipeline_tuning_options

    def tuning(*arguments: Any, **keywords: Any) -> Any:
        options = usual_tuning(*arguments, **keywords)
        options.loop_unrolling = False
        return options

    numba.config.LOOP_VECTORIZE, llvm.create_pipeline_tuning_options = 0, tuning
    try:
        yield
    finally:
        numba.config.LOOP_VECTORIZE, llvm.create_pipeline_tuning_options = vectorise, usual_tuning
