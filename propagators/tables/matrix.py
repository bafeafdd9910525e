"""A binary relation as two bit matrices, one for each direction."""

from __future__ import annotations

from array import array

import numpy as np
from numpy.typing import NDArray


def packed(allowed: NDArray[np.bool_]) -> array[int]:
    """Each row as whole words, with column 0 in the lowest bit."""
    rows, columns = allowed.shape
    octets = np.zeros((rows, (columns + 63) // 64 * 8), np.uint8)
    octets[:, : (columns + 7) // 8] = np.packbits(allowed, axis=1, bitorder="little")
    return array("q", octets.view("<i8").astype(np.int64).tobytes())


class BitMatrix:
    """`rows[0]` has a row for each value of the first variable, and `rows[1]` for each of the second."""

    def __init__(self, forward: array[int], backward: array[int]) -> None:
        self.rows = (forward, backward)

    @staticmethod
    def of(allowed: NDArray[np.bool_]) -> BitMatrix:
        """`allowed[a, b]` relates the values numbered a and b in two enumerated variables."""
        return BitMatrix(packed(allowed), packed(allowed.T))

    def cells(self, rows: int, columns: int) -> NDArray[np.bool_]:
        """The inverse of `of`, given the shape."""
        octets = np.array(self.rows[0], "<i8").view(np.uint8).reshape(rows, -1)
        return np.unpackbits(octets, axis=1, bitorder="little")[:, :columns].astype(bool)

    def transposed(self) -> BitMatrix:
        return BitMatrix(self.rows[1], self.rows[0])

    def __and__(self, other: BitMatrix) -> BitMatrix:
        pairs = zip(self.rows, other.rows, strict=True)
        return BitMatrix(*[array("q", np.bitwise_and(own, theirs).tobytes()) for own, theirs in pairs])
