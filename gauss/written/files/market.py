"""Matrix Market files."""

import os
from typing import Any

from affine.errors import InputError
from gauss.common.messages import at
from gauss.written.files.source import label_of


def matrix_at(value: Any) -> Any:
    """The matrix in a file, if the value is a path; else the value. Each number is read as the nearest float."""
    if not isinstance(value, os.PathLike) and not (isinstance(value, str) and value.endswith((".mtx", ".mtx.gz"))):
        return value
    from scipy.io import mmread

    with at(label_of(value)):
        try:
            os.stat(value)
            return mmread(os.fspath(value))
        except OSError as error:
            raise InputError(f"cannot be read: {str(error.strerror or error).lower()}") from None
        except (ValueError, OverflowError, RuntimeError, EOFError, MemoryError) as error:
            raise InputError(f"not a valid Matrix Market file: {error}") from None
