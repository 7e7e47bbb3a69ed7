"""How kernels are compiled: once, and kept between runs wherever a cache can be written."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Not Numba's whole fast-math set: NaN and infinity must keep their meaning.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "arcp", "nsz"}}
_STEP_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "forceinline": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Numba notices changes only in a kernel's own file, so keep what it calls in that file.

    The cache goes beside the module or, from a read-only install, to the user's cache folder.
    """
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # Neither place is writable.
        return cast(Function, numba.njit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A step of a kernel's inner loop, compiled into its caller."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def step(function: Function) -> Function:
    """A step of a kernel that works in the arrays it is given, and may make none.

    It keeps no count of references to them, which would cost more than a short step's arithmetic.
    Only compiled code may call it: leaving out the way in from Python shortens the compilation.
    """
    return cast(Function, numba.njit(**_OPTIONS | _STEP_OPTIONS)(function))
