"""The disk cache of compiled kernels.

numba's own cache notices a change in a function's file only, though the machine code holds its callees as well.
Here the key is the text of the kernel's module and of every module of tiehull that it imports, at any remove.

Each compiled signature is one file, which holds a checksum and its own key. So no index can point to the wrong code.
A file that cannot be read or written costs a compile, and nothing else.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import sys
import tempfile
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import caching, compiler, config, serialize
from numba.core.runtime import rtsys

_IMPORT = re.compile(rb"^from ((?:affine|gauss|pps|tiehull)[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_CODE_SETTINGS = ("OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT")  # numba's switches for debugging, which make slow code


@functools.cache
def _source(root: Path, module: str) -> bytes:
    """The text of a module. A package's __init__ holds no kernel and counts as empty, as does a name in a module."""
    path = root.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes() if path.is_file() else b""


@functools.cache
def source_digest(module: str, root: Path) -> str:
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
def cache_folder() -> Path | None:
    """The first writable one of $NUMBA_CACHE_DIR and the user's cache folder. None if neither is."""
    chosen = config.CACHE_DIR  # type: ignore[attr-defined]
    folders = [Path(chosen, "tiehull")] if chosen else []
    with contextlib.suppress(RuntimeError, KeyError, OSError):  # there may be no home folder
        usual = Path(platformdirs.user_cache_dir("tiehull"))
        if usual.is_absolute():  # an older platformdirs leaves the ~ in
            folders.append(usual)
    for folder in folders:
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder.absolute()
    return None


def _read(path: Path) -> Any:
    """What `_write` stored, or None if the file is missing or damaged."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, body = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    if hashlib.sha256(body).digest() != checksum:
        return None
    try:
        return pickle.loads(body)
    except Exception:  # it names a class that another version of a library had
        return None


def _write(path: Path, value: Any) -> None:
    """Store the value whole, or not at all."""
    body = serialize.dumps(value)
    draft = path.with_name(f"{uuid.uuid4().hex[:16]}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(hashlib.sha256(body).digest() + body)
        os.replace(draft, path)
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()


class _KernelCache(caching.NullCache):
    """What a numba dispatcher asks before it compiles, and tells afterwards."""

    def __init__(self, function: Any, folder: Path) -> None:
        self._function = function
        self._folder = folder

    def _key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        """All that the machine code depends on, besides the source text and numba's version."""
        cells = tuple(cell.cell_contents for cell in self._function.__closure__ or ())
        place = self._function.__code__.co_firstlineno, serialize.dumps(cells)
        settings = [repr(getattr(config, name, None)) for name in _CODE_SETTINGS]
        python = sys.implementation.cache_tag, getattr(sys, "abiflags", "")
        return signature, codegen.magic_tuple(), place, settings, python

    def _path(self, key: tuple[Any, ...]) -> Path:
        name = re.sub(r"\W", "", self._function.__name__)
        return self._folder / f"{name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.kernel"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba's cache first imports all of its compiler, and SciPy, which triples the start-up time.
        # Machine code needs only the runtime.
        rtsys.initialize(target_context)
        key = self._key(sig, target_context.codegen())
        stored = _read(self._path(key))
        if stored is None or stored[0] != key:
            return None
        return compiler.CompileResult._rebuild(target_context, *stored[1])

    def save_overload(self, sig: Any, cres: Any) -> None:
        if not cres.library.has_dynamic_globals:  # addresses that hold in this process only
            key = self._key(sig, cres.codegen)
            _write(self._path(key), (key, cres._reduce()))


def cache_for(function: Callable[..., Any]) -> caching.NullCache:
    """A kernel's cache. It keeps nothing if there is no folder for it, or no source text to tell stale code by."""
    module, folder = function.__module__, cache_folder()
    root = Path(function.__globals__.get("__file__", "")).absolute()
    for _ in module.split("."):
        root = root.parent
    if folder is None or not _source(root, module):
        return caching.NullCache()
    return _KernelCache(function, folder / f"{module}-{source_digest(module, root)}-{numba.__version__}")
