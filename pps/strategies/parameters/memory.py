"""Holds the dense matrices of a search against the memory limit, before they are made."""

from affine.errors import TiehullError
from gauss.methods.preconditioned.work import work_bytes
from gauss.rounded.prepared import Prepared

_ALWAYS_FITS = 2**24  # bytes; a tenth of what Python takes with the kernels loaded, so a refusal would save nothing


class NoRoomError(TiehullError, MemoryError):
    """The matrices of a search would pass the memory limit."""


def require_room(prepared: Prepared, copies: int, limit: float) -> None:
    """Raise NoRoomError unless so many copies of the kernels' storage fit in `limit` bytes."""
    needed = copies * work_bytes(prepared.scaled.model)
    if needed > max(limit, _ALWAYS_FITS):
        tenths = -(-needed // 10**8)
        size = f"{tenths / 10:g} GB" if needed > 10**9 else f"{-(-needed // 10**6)} MB"
        raise NoRoomError(f"the search needs a memory limit of over {size} for its matrices, so it gave up")
