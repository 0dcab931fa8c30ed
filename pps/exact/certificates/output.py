"""The certificate's file, which is written whole or not at all."""

import contextlib
import json
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from typing import Any

from affine.errors import InputError
from gauss.written.files.source import Path, label_of


@contextlib.contextmanager
def _complaints(path: Path) -> Iterator[None]:
    label = label_of(path)
    try:
        yield
    except (OSError, ValueError) as error:
        raise InputError(f"{label}: cannot be written: {str(getattr(error, 'strerror', error)).lower()}") from None


def check_writable(path: Path) -> None:
    if path in ("", "-"):
        raise InputError("a certificate cannot be printed; give a file's name")
    with _complaints(path):
        if os.path.exists(path) and not os.path.isfile(path):
            raise ValueError("a certificate needs an ordinary file")
        tempfile.TemporaryFile(dir=os.path.dirname(os.path.realpath(path))).close()


def write(path: Path, document: dict[str, Any]) -> None:
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".tiehull-{secrets.token_hex(8)}")
    with _complaints(path):
        try:
            with open(draft, "x", encoding="ascii") as file:
                file.write(_laid_out(document, "") + "\n")
                file.flush()
                os.fsync(file.fileno())
            if os.path.exists(target):
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            with contextlib.suppress(FileNotFoundError):
                os.remove(draft)


def _laid_out(value: Any, indent: str) -> str:
    """JSON with one step on each line."""
    inner = indent + " "
    if isinstance(value, dict) and "step" not in value:
        lines = (f"{inner}{json.dumps(key)}: {_laid_out(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)
