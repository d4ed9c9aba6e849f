"""The tokens of a data statement as one column of cells. Positions are found only on demand."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ampl_lsp.syntax.findings import Place, Statement
from ampl_lsp.syntax.runs import Run
from ampl_lsp.text.cells import (
    MARK_BASE,
    STRING_BASE,
    Cells,
    Mask,
    Member,
    Rows,
    by_part,
    member_at,
)

_MOST_LOCATED = 100
_LOOKED_AHEAD = 1000


class Piece(NamedTuple):
    statement: Statement
    offset: int
    run: Run


class Tokens:
    __slots__ = ("_cells", "_recent", "firsts", "marks", "pieces")

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces = pieces
        self._recent: tuple[Run, NDArray[np.int32]] | None = None
        runs = [piece.run for piece in pieces]
        # The number of each piece's first token, then the total.
        self.firsts = [0, *accumulate(len(run.patterns) for run in runs)]
        self._cells: Cells | None = runs[0].cells if len(runs) == 1 else None
        self.marks: Rows = runs[0].marks  # Punctuation other than `.`.
        if len(runs) > 1:
            marked = [run.marks + at for run, at in zip(runs, self.firsts) if len(run.marks)]
            self.marks = np.concatenate(marked) if marked else runs[0].marks

    @property
    def cells(self) -> Cells:
        """Joined on first use. What runs at each keystroke uses `span` and `take` instead."""
        if self._cells is None:
            self._cells = self._joined()
        return self._cells

    def _joined(self) -> Cells:
        runs = [piece.run for piece in self.pieces]
        column, start = runs[0].home or (None, 0)
        homes = ((run.home, start + first) for run, first in zip(runs, self.firsts))
        if column is not None and all(h and h[0] is column and h[1] == at for h, at in homes):
            return column[start : start + len(self)]
        column = np.empty(len(self))
        for run, first in zip(runs, self.firsts):
            run.move_into(column, first)
        return column

    def __len__(self) -> int:
        return self.firsts[-1]

    def stretches(self, start: int, end: int) -> Iterator[tuple[Run, int, int, int]]:
        """Each run that has some of the range: from where to where in it, and from which token."""
        firsts = self.firsts
        for number in range(bisect_right(firsts, start) - 1, len(self.pieces)):
            if (first := firsts[number]) >= end:
                break
            at = max(start, first)
            yield self.pieces[number].run, at - first, min(end, firsts[number + 1]) - first, at

    def span(self, start: int, end: int) -> Cells:
        if self._cells is not None or end - start > len(self) // 2:
            return self.cells[start:end]
        parts = [run.cells[low:high] for run, low, high, _ in self.stretches(start, end)]
        return parts[0] if len(parts) == 1 else np.concatenate([np.zeros(0), *parts])

    def is_better_joined(self, wanted: int) -> bool:
        """Whether taking so many records one by one would cost more than gathering all."""
        return len(self.pieces) == 1 or wanted > len(self) // 32

    def take(self, tokens: Rows) -> Cells:
        if self._cells is not None:
            return self._cells[tokens]
        cells = np.empty(len(tokens))
        for number, own in by_part(tokens, self.firsts):
            cells[own] = self.pieces[number].run.cells[tokens[own] - self.firsts[number]]
        return cells

    def _holding(self, token: int) -> tuple[Run, int]:
        number = bisect_right(self.firsts, token) - 1
        return self.pieces[number].run, token - self.firsts[number]

    def pattern(self, token: int) -> int:
        run, row = self._holding(token)
        return run.patterns.item(row)

    def mark(self, token: int) -> str:
        """The token's punctuation, with `=` for `:=`; empty for anything else."""
        pattern = self.pattern(token) if 0 <= token < self.firsts[-1] else 0
        return chr(pattern - MARK_BASE) if MARK_BASE <= pattern < STRING_BASE else ""

    def next_mark(self, token: int) -> int:
        """The first punctuation at or after the token, or the end."""
        number = bisect_left(self.marks.data, token)
        return self.marks.item(number) if number < len(self.marks) else self.firsts[-1]

    def member(self, token: int) -> Member | None:
        if not 0 <= token < self.firsts[-1]:
            return None
        run, row = self._holding(token)
        return member_at(run.cells, row)

    def _spans(self, run: Run, count: int | None = None) -> NDArray[np.int32]:
        """Of its first so many tokens at least, or of all."""
        recent, count = self._recent, len(run.patterns) if count is None else count
        if recent is None or recent[0] is not run:
            recent = self._recent = run, run.spans(count + _LOOKED_AHEAD)
        if len(recent[1]) < count:
            recent = self._recent = run, run.spans()
        return recent[1]

    def _locate(self, token: int) -> tuple[Piece, int, int]:
        number = bisect_right(self.firsts, token) - 1
        piece = self.pieces[number]
        run, row = piece.run, token - self.firsts[number]
        if (span := run.located.get(row)) is None:
            span = self._spans(run, row + 1)[row].tolist()
            if len(run.located) < _MOST_LOCATED:
                run.located[row] = span
        return piece, span[0], span[1]

    def place(self, token: int, last: int | None = None) -> Place:
        piece, start, end = self._locate(token)
        place = piece.statement.place(piece.offset + start, piece.offset + end)
        return place if last is None else place.through(self.place(last))

    def text(self, token: int) -> str:
        piece, start, end = self._locate(token)
        return str(piece.run.text[start:end], errors="replace")

    def gap_after(self, token: int) -> bytes:
        """The blanks, commas and comments up to the next token."""
        piece, _, end = self._locate(token)
        if token + 1 == len(self):
            return bytes(piece.run.text[end:])
        following, start, _ = self._locate(token + 1)
        if following is piece:
            return bytes(piece.run.text[end:start])
        return b"".join((piece.run.text[end:], following.run.text[:start]))

    def between(self, statement: Statement, start: int, end: int) -> list[tuple[int, int, int]]:
        """The number, start and end of each token of `statement` that touches the range."""
        found: list[tuple[int, int, int]] = []
        for (owner, offset, run), first in zip(self.pieces, self.firsts):
            if offset <= end and start <= offset + len(run.text) and owner is statement:
                spans = self._spans(run) + offset
                low = int(spans[:, 1].searchsorted(start))
                high = int(spans[:, 0].searchsorted(end, "right"))
                found += zip(range(first + low, first + high), *spans[low:high].T.tolist())
        return found

    def at(self, statement: Statement, offset: int) -> int | None:
        """The token under a cursor; at a boundary, a word rather than punctuation."""
        touching = [token for token, _, _ in self.between(statement, offset, offset)]
        words = [token for token in touching if self.mark(token) in ("", ".")]
        return (words or touching)[-1] if touching else None

    def starts_line(self, first: int, end: int) -> Mask:
        """For each token of the range, whether it is the first on its line."""
        low = max(bisect_left(self.firsts, first) - 1, 0)
        flags, broken = [], False
        for piece, at in zip(self.pieces[low:], self.firsts[low:]):
            if at >= end:
                break
            own = np.frombuffer(piece.run.lines, np.bool_)
            if broken and not own[0]:
                own = np.concatenate(([True], own[1:]))
            flags.append(own[:-1])
            broken = bool(own[-1])
        base = self.firsts[low]
        return np.concatenate(flags)[first - base : end - base] if flags else np.zeros(0, bool)
