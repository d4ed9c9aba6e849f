"""A data statement decoded against its declarations."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from ampl_lsp.data import misfits
from ampl_lsp.data.alignment import Labels, align, wrong_values
from ampl_lsp.data.blocks import Block, Entries
from ampl_lsp.data.layout import Segment, Segments, Shape
from ampl_lsp.syntax.findings import MOST_PER_STATEMENT, Finding, Fix, replacement
from ampl_lsp.syntax.runs import Run
from ampl_lsp.syntax.tokens import Tokens
from ampl_lsp.text.cells import (
    DOT_BITS,
    Cells,
    Mask,
    bits,
    is_string,
    is_unknown,
    string_bits,
    to_members,
)
from ampl_lsp.text.patterns import deferred
from ampl_lsp.text.row_index import RowIndex
from ampl_lsp.text.wording import others

_RANGE = deferred(r"(?:[+-]?\d+(?:\.\d+)?)?\.\.(?:[+-]?\d+(?:\.\d+)?)?|\d+\.\.\w+")
_LONGEST_SPELT_RANGE = 100_000


def no_labels(_position: int, _cells: Cells) -> Mask | None:
    return None


class Reading:
    """`is_whole` is false if some of what the author meant to give could not be read.

    With `is_suspect`, rows are realigned even where the tokens divide evenly into records.
    """

    def __init__(
        self,
        tokens: Tokens,
        body: int,
        shape: Shape,
        blank: int | None,
        labels: Labels = no_labels,
        is_suspect: bool = False,
    ) -> None:
        self.tokens, self.shape, self.blank = tokens, shape, blank
        self.segments = Segments(tokens, body, shape)
        self.findings = list(self.segments.findings)
        self.is_whole = self.segments.is_whole
        self.blocks: list[Block] = []
        for segment in self.segments.found:
            if segment.end > segment.start:
                self._add(segment, labels, is_suspect)
        if not shape.numeric:
            self._check_signs()

    def entries(self, column: int | None) -> Entries:
        blank = self.blank if self.shape.numeric else string_bits("-")
        return Entries(self.tokens, self.blocks, self.shape.arity or 0, column, blank)

    def cells(self, column: int) -> Entries:
        """Also those that hold the default symbol."""
        return Entries(self.tokens, self.blocks, self.shape.arity or 0, column, None)

    def _add(self, segment: Segment, labels: Labels, is_suspect: bool) -> None:
        layout, tokens = segment.layout, self.tokens
        records, left_over = divmod(segment.end - segment.start, layout.stride)
        block = Block(layout, segment.start, records)
        if not layout.row_keys and not layout.is_table and (records > 1 or left_over):
            row = range(segment.start, segment.end)
            self.findings.append(
                misfits.describe(tokens, segment, self.shape, self._last_line(row), labels)
            )
            self.is_whole = False
            return
        is_bracketed = layout.first_value > len(layout.row_keys)
        can_slip = layout.stride > 1 and not is_bracketed
        if can_slip and (left_over or is_suspect or self._has_wrong_values(block)):
            if len(self.findings) >= MOST_PER_STATEMENT:
                self.is_whole = False
                return
            if finding := misfits.unmarked_table(tokens, segment):
                self.findings.append(finding)
                self.is_whole = False
                return
            if alignment := align(tokens, segment, self.shape, labels, self.blank):
                describe = misfits.describe_uniform if alignment.is_uniform else misfits.describe
                found = [
                    describe(tokens, segment, self.shape, row, labels) for row in alignment.misfits
                ]
                found[-1] = found[-1]._replace(
                    message=found[-1].message + others(alignment.unlisted)
                )
                self.findings += found
                self.blocks += alignment.blocks
                self.is_whole = False
                return
        self.blocks.append(block)

    def _last_line(self, row: range) -> range:
        """Just the last token if it is `end` or the like, since then only a `;` is missing."""
        swallowed = len(row) == 2 and b"\n" in self.tokens.gap_after(row[0])
        return row[1:] if swallowed and self.tokens.text(row[1]) in ("end", "solve") else row

    def _has_wrong_values(self, block: Block) -> bool:
        layout, numeric = block.layout, self.shape.numeric
        if not layout.width or (numeric and not any(numeric)):
            return False
        judged = (False,) * layout.first_value + (
            numeric if numeric[1:] else (True,) * layout.width
        )

        def has_some(run: Run, low: int, high: int, phase: int) -> bool:
            cells = run.cells[low:high]
            wrong = wrong_values(cells, self.shape, self.blank)
            if not wrong.any():
                return False
            is_judged = np.tile(judged, len(cells) // layout.stride + 2)
            return bool((wrong & is_judged[phase : phase + len(cells)]).any())

        for run, low, high, at in self.tokens.stretches(block.start, block.end):
            phase = (at - block.start) % layout.stride
            key = "wrong values", low, high, phase, judged, bool(numeric), self.blank
            if run.fact(key, partial(has_some, run, low, high, phase)):
                return True
        return False

    def _check_signs(self) -> None:
        for block in self.blocks:
            if block.layout.is_table and len(self.findings) < MOST_PER_STATEMENT:
                values = block.values(self.tokens.cells, 0)
                wrong = wrong_values(values, self.shape, None)
                self.is_whole &= not wrong.any()
                wrong &= ~is_unknown(values) | (bits(values) == DOT_BITS)
                for cell in np.flatnonzero(wrong)[:MOST_PER_STATEMENT].tolist():
                    token = block.value_token(cell, 0)
                    word = self.tokens.text(token)
                    message = f"a table of members holds only '+' and '-', not '{word}'"
                    self.findings.append(Finding("wrong-type", self.tokens.place(token), message))


def ranges_in(tokens: Tokens) -> list[Finding]:
    """`1..9` and `1 .. 9`, which in data are just words."""
    found: list[Finding] = []
    for (_, _, run), first in zip(tokens.pieces, tokens.firsts):
        if not run.has_dots or len(found) >= MOST_PER_STATEMENT:
            continue
        words = np.flatnonzero(is_string(run.cells))
        words = words[RowIndex([run.cells[words]], len(words)).distinct()]
        for token, word in zip((words + first).tolist(), to_members(run.cells[words])):
            if isinstance(word, str) and _RANGE.fullmatch(word) and tokens.text(token) == word:
                found.append(_range_finding(tokens, token, word))
    return found[:MOST_PER_STATEMENT]


def _range_finding(tokens: Tokens, token: int, word: str) -> Finding:
    first = token - (word.startswith("..") and token > 0 and not tokens.mark(token - 1))
    last = token + (word.endswith("..") and token + 1 < len(tokens) and not tokens.mark(token + 1))
    if last + 2 < len(tokens) and tokens.member(last + 1) == "by":
        last += 2
    written = "".join(tokens.text(each) for each in range(first, last + 1))
    message = (
        f"data has no ranges, so '{word}' is read as one member; "
        "list the members, or define the set in the model"
    )
    fixes: tuple[Fix, ...] = ()
    if bounds := re.fullmatch(r"([+-]?\d{1,15})\.\.([+-]?\d{1,15})(?:by([1-9]\d{0,14}))?", written):
        members = range(int(bounds[1]), int(bounds[2]) + 1, int(bounds[3] or 1))
        if 0 < len(members) <= _LONGEST_SPELT_RANGE:
            fix = replacement(tokens.place(first, last), " ".join(map(str, members)))[0]
            fixes = (fix._replace(title="Spell out the range"),)
    return Finding("range-in-data", tokens.place(token), message, fixes=fixes)
