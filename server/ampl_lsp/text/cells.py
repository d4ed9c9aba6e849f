"""Members and values as 64-bit cells, so that any column is one float array.

A number is itself. A string is a NaN that carries its interned number, punctuation in data is a
NaN that carries its character, and every other NaN is unknown. native/native.h has the same bits.
"""

import re
import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ampl_lsp import _native

Member = float | str
Cells = NDArray[np.float64]
Mask = NDArray[np.bool_]
Rows = NDArray[np.signedinteger[Any]]

UNKNOWN = float("nan")
MARK_BASE = 0x7FFA_0000_0000_0000
STRING_BASE = 0x7FFC_0000_0000_0000
DOT_BITS = MARK_BASE | ord(".")

_PLAIN_WORD = re.compile(r"[\w.+-]+")
_DATA_KEYWORDS = frozenset({".", "include", "default", "param", "set", "var", "let"})


def bits(cells: Cells) -> NDArray[np.int64]:
    return cells.view(np.int64)


def is_string(cells: Cells) -> Mask:
    return bits(cells) >= STRING_BASE


def is_unknown(cells: Cells) -> Mask:
    odd: Mask = np.isnan(cells)
    return odd & ~is_string(cells) if odd.any() else odd


def string_bits(text: str) -> int:
    return STRING_BASE | _native.intern(text.encode(errors="replace"))


def to_cell(member: Member | None) -> float:
    if isinstance(member, str):
        cell: float = struct.unpack("d", struct.pack("q", string_bits(member)))[0]
        return cell
    return UNKNOWN if member is None else member


def to_cells(members: Iterable[Member | None]) -> Cells:
    return np.array([to_cell(member) for member in members], dtype=np.float64)


def to_members(cells: Cells) -> list[Member | None]:
    """None stands for an unknown cell."""
    members: list[Member | None] = cells.tolist()
    odd = np.flatnonzero(np.isnan(cells))
    spelt: dict[int, str | None] = {}
    for row, pattern in zip(odd.tolist(), bits(cells)[odd].tolist()):
        if pattern not in spelt:
            spelt[pattern] = _spelling(pattern)
        members[row] = spelt[pattern]
    return members


def member_at(cells: Cells, row: int) -> Member | None:
    value = cells.item(row)
    return value if value == value else _spelling(bits(cells).item(row))


def _spelling(pattern: int) -> str | None:
    if pattern < STRING_BASE:
        return None
    return _native.spelling(pattern - STRING_BASE).decode(errors="replace")


def repeated(cell: float, count: int) -> Cells:
    """A read-only column of one value, which takes no memory."""
    return np.ndarray((count,), np.float64, struct.pack("d", cell), strides=(0,))


def by_part(rows: Rows, firsts: Sequence[int]) -> Iterator[tuple[int, Rows]]:
    """Each part that holds some of the rows, and which of them. `firsts` ends with the total."""
    order = np.argsort(rows, kind="stable")
    edges = rows[order].searchsorted(firsts)
    for number in np.flatnonzero(np.diff(edges)).tolist():
        yield number, order[edges[number] : edges[number + 1]]


def number_text(value: float) -> str:
    if value in (np.inf, -np.inf):
        return "Infinity" if value > 0 else "-Infinity"
    return str(int(value)) if value == int(value) and abs(value) < 1e15 else repr(float(value))


def plain_text(member: Member) -> str:
    return member if isinstance(member, str) else number_text(member)


def model_text(member: Member | None) -> str:
    """A member as a model writes it, and so as messages do."""
    if isinstance(member, str):
        return "'" + member.replace("'", "''").replace("\n", "\\\n") + "'"
    return "?" if member is None else number_text(member)


def data_text(member: Member) -> str:
    """A member as data writes it: quoted only where it must be."""
    bare = (
        isinstance(member, str)
        and _PLAIN_WORD.fullmatch(member)
        and member not in _DATA_KEYWORDS
        and ".." not in member
        and read_word(member) == member
    )
    return plain_text(member) if bare else model_text(member)


def read_word(word: str) -> Member | None:
    """What data mode makes of one token; None if it is not one."""
    cells = np.frombuffer(_native.tokenize(word.encode(errors="replace"))[0])
    return member_at(cells, 0) if len(cells) == 1 else None


def tuple_text(members: Sequence[Member | None]) -> str:
    inside = ",".join(map(model_text, members))
    return inside if len(members) == 1 else f"({inside})"


def subscripted_text(name: str, members: Sequence[Member | None]) -> str:
    return f"{name}[{','.join(map(model_text, members))}]" if members else name


def row_at(columns: Sequence[Cells], row: int) -> list[Member | None]:
    return [member_at(column, row) for column in columns]


def rows_with(columns: Sequence[Cells], wanted: Mapping[int, Cells]) -> Rows | slice:
    """Those that have these cells, one for each of some positions."""
    rows: Rows | None = None
    for position, cell in wanted.items():
        column = bits(columns[position])
        equal = np.flatnonzero((column if rows is None else column[rows]) == bits(cell)[0])
        rows = equal if rows is None else rows[equal]
    return slice(None) if rows is None else rows


def known_rows(columns: Sequence[Cells], limit: int | None = None) -> list[tuple[Member, ...]]:
    """The first rows as tuples, less those that hold an unknown."""
    rows = zip(*(to_members(column[:limit]) for column in columns))
    return [row for row in rows if None not in row]
