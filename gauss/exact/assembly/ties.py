"""The named ties, as groups of places whose entries are equal up to sign."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from affine.decimals import tidy
from affine.errors import InputError
from gauss.common.messages import unknown
from gauss.exact.family import Indices

# For each tie, a number that two places (i, j) of a matrix with n columns share exactly if it ties them.
_KEYS: dict[str, Callable[[Any, Any, int], Any]] = {
    "symmetric": lambda i, j, n: np.minimum(i, j) * n + np.maximum(i, j),
    "skew": lambda i, j, n: np.minimum(i, j) * n + np.maximum(i, j),
    "persymmetric": lambda i, j, n: np.minimum(i * n + j, (n - 1 - j) * n + n - 1 - i),
    "hankel": lambda i, j, n: i + j,
    "toeplitz": lambda i, j, n: i - j + n - 1,
    "circulant": lambda i, j, n: (i - j) % n,
}
TIES = tuple(_KEYS)


class Groups(NamedTuple):
    """The entry at each place of [A | b] is `sign` times that at `leader`, its group's first place in row order.

    The sign is 0 where the ties make an entry equal to its own negative.
    """

    leader: Indices
    sign: Indices
    ties: tuple[str, ...]


def tie_names(ties: Any) -> tuple[str, ...]:
    """The ties that a name, or a list of names, asks for."""
    if ties is None:
        return ()
    words = list(ties) if isinstance(ties, Iterable) and not isinstance(ties, str | dict) else [ties]
    if not all(isinstance(word, str) for word in words):
        raise InputError(f"give one name or a list of names, from {', '.join(TIES)}")
    names = [tidy(part).lower() for word in words for part in word.split(",")]
    names = ["skew" if name in ("skew-symmetric", "antisymmetric") else name for name in names if name]
    for name in names:
        if name not in TIES:
            raise unknown("tie", name, TIES)
    return tuple(dict.fromkeys(names))


def groups_of(ties: tuple[str, ...], m: int, n: int) -> Groups | None:
    """The groups that all the ties make together; None if there is no tie."""
    if not ties:
        return None
    i, j = np.divmod(np.arange(m * n), n)
    partitions = []
    for tie in ties:
        if m != n and tie not in ("hankel", "toeplitz"):
            raise InputError(f"ties: {tie} needs a square matrix, but A is {m} by {n}")
        key = 2 * _KEYS[tie](i, j, n) + ((i > j) if tie == "skew" else 0)
        partitions.append(np.column_stack([key, key ^ 1]).ravel())
    # Node 2 c stands for the entry in cell c, and node 2 c + 1 for its negative. Each gets the least that it equals.
    label, settled = np.arange(2 * m * n), 0
    while settled < len(partitions):
        key = partitions[0]
        least = np.full(key.max() + 1, label.size)
        np.minimum.at(least, key, label)
        settled = settled + 1 if np.array_equal(least[key], label) else 1
        label, partitions = least[key], [*partitions[1:], key]
    plus, minus = label[0::2], label[1::2]
    leader, sign = np.arange(m * (n + 1)).reshape(m, n + 1), np.ones((m, n + 1), dtype=np.int64)
    leader[:, :n] = (plus // 2 + plus // 2 // n).reshape(m, n)
    sign[:, :n] = np.sign(minus - plus).reshape(m, n)
    return Groups(leader.ravel(), sign.ravel(), ties)
