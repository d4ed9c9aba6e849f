import numpy as np
from numpy.typing import NDArray

_Columns = tuple[NDArray[np.float64], ...]

def tokenize(text: bytes, /) -> tuple[bytes, bytes, bytes, int, bool]:
    """Data-mode text as cells, and then as `Tokens` in native/native.h describes:

    the int32 numbers of its punctuation, its line starts, the unreadable count and `has_dots`.
    """

def reuse_memory() -> None:
    """Makes glibc keep freed blocks. Touching fresh pages costs more than copying into them."""

def touch_memory(size: int, /) -> None:
    """After `reuse_memory`, leaves glibc with so many bytes of pages that are no longer fresh."""

def line_starts(text: bytes, /) -> bytes:
    """As int32. The first is 0."""

def count_breaks(text: bytes | memoryview, /) -> int: ...
def first_sign(text: bytes | memoryview, /) -> int:
    """Where the first thing stands that may bear on a statement's structure, or the length."""

def token_spans(text: bytes, most: int, /) -> bytes:
    """The int32 start and end of the first so many cells that `tokenize` gives."""

def find_series(
    text: bytes,
    start: int,
    end: int,
    keywords: bytes,
    parameters: bytes,
    fewest: int,
    most_bytes: int,
    /,
) -> tuple[int, bytes, bytes, bytes, bytes] | None:
    """The first stretch of plain statements in the range, as `Series` in native/native.h."""

def spellings(cells: bytes, /) -> list[str]:
    """Of cells that are all strings."""

def intern(text: bytes, /) -> int: ...
def spelling(number: int, /) -> bytes: ...
def build_index(columns: _Columns, /) -> tuple[bytes, bytes | None]:
    """A hash index and, if rows repeat, the int32 number of the first row equal to each."""

def find_rows(columns: _Columns, index: bytes, wanted: _Columns, /) -> bytearray:
    """The int32 number of each wanted row, or -1."""

def few_distinct(columns: _Columns, /) -> bytes | None:
    """The rows that repeat no earlier one, as int32; None if there are more than 32,768."""
