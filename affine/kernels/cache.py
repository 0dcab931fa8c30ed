"""The disk cache of compiled kernels.

numba's own cache notices a change in a function's file only, though the machine code holds its callees as well.
Here the key is the text of the kernel's module and of every module of tiehull that it imports, at any remove.
"""

import functools
import hashlib
import os
import re
import tempfile
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import caching
from numba.core.runtime import rtsys

_ROOT = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(rb"^from ((?:affine|gauss|pps)[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@functools.cache
def _source(root: Path, module: str) -> bytes:
    """The text of a module. A package's __init__ holds no kernel and counts as empty, as does a name in a module."""
    path = root.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes() if path.is_file() else b""


@functools.cache
def source_digest(module: str, root: Path = _ROOT) -> str:
    """A digest of a module and of all of tiehull that it imports at its top level."""
    seen, pending = {module}, [module]
    while pending:
        for package, names in _IMPORT.findall(_source(root, pending.pop())):
            found = {package.decode()}
            if not _source(root, package.decode()):
                found = {f"{package.decode()}.{name.decode()}" for name in re.findall(rb"\w+", names)}
            pending += found - seen
            seen |= found
    return hashlib.sha256(b"\0".join(_source(root, name) for name in sorted(seen))).hexdigest()[:20]


@functools.cache
def cache_folder() -> str | None:
    """The first writable one of $NUMBA_CACHE_DIR and the user's cache folder. None if neither is."""
    chosen = [os.path.join(numba.config.CACHE_DIR, "tiehull")] if numba.config.CACHE_DIR else []  # type: ignore[attr-defined]
    for folder in (*chosen, platformdirs.user_cache_dir("tiehull")):
        try:
            os.makedirs(folder, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


class _Locator(caching._CacheLocator):
    def __init__(self, function: Any) -> None:
        self._py_file = function.__code__.co_filename
        self._module = function.__module__

    def get_cache_path(self) -> str:
        return os.path.join(str(cache_folder()), f"{self._module}-{self.get_source_stamp()}-{numba.__version__}")

    def get_source_stamp(self) -> str:
        return source_digest(self._module)

    def get_disambiguator(self) -> str:
        return "0"

    @classmethod
    def from_function(cls, function: Any, _: str) -> "_Locator":
        return cls(function)


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)  # type: ignore[assignment]


class KernelCache(caching.FunctionCache):
    """numba's function cache, with tiehull's key."""

    _impl_class = _Storage

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # The inherited method first imports all of numba's compiler, and SciPy, which triples the start-up time.
        # Machine code needs only the runtime.
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)
