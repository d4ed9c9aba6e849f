"""Finding the row that is too short or too long, so that the rows after it are not blamed.

AMPL ignores line ends, so this runs only once a segment is known to be wrong. Lines are trusted
where most of them hold whole records; elsewhere, a record starts where its labels look right.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ampl_lsp.data.blocks import Block
from ampl_lsp.data.layout import Segment, Shape
from ampl_lsp.data.lines import MOST_ODD_LINES, Lines
from ampl_lsp.syntax.findings import MOST_PER_STATEMENT
from ampl_lsp.syntax.tokens import Tokens
from ampl_lsp.text.cells import DOT_BITS, Cells, Mask, Rows, bits, is_string, string_bits
from ampl_lsp.text.row_index import RowIndex

# Which cells are valid keys at a position; None if there is no telling.
Labels = Callable[[int, Cells], Mask | None]

LARGE = 20_000
_CONTEXT = 5


class Alignment(NamedTuple):
    blocks: list[Block]
    misfits: list[range]  # The tokens of each row of the wrong length.
    is_uniform: bool = False  # Every row has the same wrong length; only the first is listed.
    unlisted: int = 0


def wrong_values(cells: Cells, shape: Shape, blank: int | None) -> Mask:
    """The cells that cannot be a value: a word in a numeric table, or no sign in a set's."""
    patterns = bits(cells)
    if not shape.numeric:
        odd: Mask = (patterns != string_bits("+")) & (patterns != string_bits("-"))
        return odd
    words = is_string(cells)
    return words & (patterns != blank) if blank not in (None, DOT_BITS) else words


def align(
    tokens: Tokens, segment: Segment, shape: Shape, labels: Labels, blank: int | None
) -> Alignment | None:
    """None if the records divide evenly and reading them otherwise explains no more."""
    layout, stride = segment.layout, segment.layout.stride
    lines = Lines(tokens, segment)
    if not (odd := lines.odd):
        return None
    if segment.end - segment.start < LARGE or len(odd) > min(MOST_ODD_LINES, lines.count // 4):
        edges = lines.edges(0, lines.count) - segment.start
        return _Aligner(tokens, segment, edges, shape, labels, blank).align()
    # In a large segment, only the lines around the odd ones need a closer look.
    blocks: list[Block] = []
    misfits: list[range] = []
    done = segment.start
    for group in np.split(odd, np.flatnonzero(np.diff(odd) > 4 * _CONTEXT) + 1):
        window = lines.edges(group[0] - _CONTEXT, group[-1] + _CONTEXT + 1)
        start, end = int(window[0]), int(window[-1])
        part = segment._replace(start=start, end=end)
        if found := _Aligner(tokens, part, window - start, shape, labels, blank).align():
            blocks += [Block(layout, done, (start - done) // stride), *found.blocks]
            misfits, done = misfits + found.misfits, end
    blocks.append(Block(layout, done, (segment.end - done) // stride))
    unlisted = max(len(misfits) - MOST_PER_STATEMENT, 0)
    kept = [block for block in blocks if block.records]
    return Alignment(kept, misfits[:MOST_PER_STATEMENT], False, unlisted) if misfits else None


class _Aligner:
    def __init__(
        self,
        tokens: Tokens,
        segment: Segment,
        lines: Rows,
        shape: Shape,
        labels: Labels,
        blank: int | None,
    ) -> None:
        self.segment, self.stride = segment, segment.layout.stride
        self.cells = cells = tokens.span(segment.start, segment.end)
        self.size = size = len(cells)
        self.lines = lines  # The first token of each, then the end.
        # Whether the keys, and whether all, of a record starting at each token would look right.
        self.keyed = np.ones(size + 1, bool)
        self.has_strange_labels = False
        for position, offset in segment.layout.row_keys:
            valid = labels(position, cells)
            if valid is None or not valid.any():
                self.has_strange_labels |= valid is not None
                valid = is_string(cells) == is_string(cells[min(offset, size - 1) :][:1])
                valid &= bits(cells) != DOT_BITS
            self.keyed[: max(size - offset, 0)] &= valid[offset:]
        self.good = self.keyed.copy()
        self.good[max(size - self.stride + 1, 0) :] = False
        if (wrong := wrong_values(cells, shape, blank)).any():
            for n, offset in enumerate(range(segment.layout.first_value, self.stride)):
                if not shape.numeric or shape.numeric[min(n, len(shape.numeric) - 1)]:
                    self.good[: max(size - offset, 0)] &= ~wrong[offset:]

    def align(self) -> Alignment | None:
        stride, lengths = self.stride, np.diff(self.lines)
        divides = self.size % stride == 0
        plain_faults = int((~self.good[: self.size : stride]).sum())
        is_labelled = self.keyed[self.lines[:-1]]
        if len(lengths) > 1 and lengths[0] % stride and (lengths == lengths[0]).all():
            wraps = divides and plain_faults * 2 < self.size // stride
            if wraps:
                return None
            if stride % lengths[0] or not 0 < is_labelled.mean() < 0.6:
                return Alignment([], [self._tokens(0, int(lengths[0]))], True)
        regular = 2 * int((lengths % stride == 0).sum()) >= len(lengths)
        stretches = self._by_lines() if regular else self._by_labels()
        misfits = [self._narrowed(*stretch) for stretch in stretches[:MOST_PER_STATEMENT]]
        end = stretches[MOST_PER_STATEMENT][0] if len(stretches) > MOST_PER_STATEMENT else self.size
        edges = [0, *(edge for misfit in misfits for edge in misfit), end]
        whole = [(start, stop) for start, stop in zip(edges[::2], edges[1::2]) if stop > start]
        margin = 1 if regular or is_labelled.all() else -1  # Whether the lines are trusted.
        if divides and (
            not misfits
            or len(misfits) + self._faults(whole) > self._faults([(0, self.size)]) + margin
        ):
            return None
        layout, base = self.segment.layout, self.segment.start
        blocks = [Block(layout, base + start, (stop - start) // stride) for start, stop in whole]
        unlisted = max(len(stretches) - MOST_PER_STATEMENT, 0)
        return Alignment(blocks, [self._tokens(*misfit) for misfit in misfits], False, unlisted)

    def _faults(self, stretches: list[tuple[int, int]]) -> int:
        """How many of their records look wrong, or have the keys of an earlier one."""
        starts = np.concatenate(
            [np.zeros(0, int), *(np.arange(*s, self.stride) for s in stretches)]
        )
        good = starts[self.good[starts]]
        keys = [self.cells[good + offset] for _, offset in self.segment.layout.row_keys]
        return len(starts) - len(RowIndex(keys, len(good)).distinct())

    def _tokens(self, start: int, stop: int) -> range:
        return range(self.segment.start + start, self.segment.start + stop)

    def _by_lines(self) -> list[tuple[int, int]]:
        odd = np.flatnonzero(np.diff(self.lines) % self.stride)
        found: list[tuple[int, int]] = []
        for start, stop in zip(self.lines[odd].tolist(), self.lines[odd + 1].tolist()):
            if found and found[-1][1] == start:
                first = found[-1][0]
                if (
                    (stop - first) % self.stride == 0
                    and self.good[first : stop : self.stride].all()
                    and (stop - first == self.stride or not self.keyed[start])
                ):
                    found.pop()  # One row wrapped onto the next line.
                    continue
                if not self.keyed[start] and stop - first < 2 * self.stride:
                    start = found.pop()[0]
            found.append((start, stop))
        return [(start, stop) for start, stop in found if (stop - start) % self.stride]

    def _by_labels(self) -> list[tuple[int, int]]:
        anchors = self.lines[self.keyed[self.lines]]
        is_anchor = np.zeros(self.size + 2 * self.stride + 1, bool)
        is_anchor[anchors] = True
        found: list[tuple[int, int]] = []
        at = 0
        while at < self.size and len(found) <= MOST_PER_STATEMENT:
            following = at + self.stride
            if is_anchor[following] or (
                following < self.size
                and self.good[at]
                and self.good[following]
                and not self._near(anchors, following)
            ):
                at = following
            elif following < self.size and is_anchor[following + self.stride]:
                at = following  # A misspelt label, with rows of the right length around it.
            else:
                later = anchors[anchors.searchsorted(at, "right") :][: self.stride + 2]
                stop = int(later[np.abs(later - following).argmin()])
                if (stop - at) % self.stride:
                    found.append((at, stop))
                at = stop
        return found

    def _near(self, anchors: Rows, at: int) -> bool:
        """Whether a line with a good label starts right beside this token."""
        return self.stride > 3 and bool(anchors.searchsorted(at - 1) < anchors.searchsorted(at + 2))

    def _narrowed(self, start: int, stop: int) -> tuple[int, int]:
        """Of several records on a line, those that look right at either end are let off."""
        if self.has_strange_labels and stop - start < 2 * self.stride:
            return start, stop
        stride = self.stride
        while stop - start > stride and self.good[start] and self.keyed[start + stride]:
            if stop - start - stride < min(2, stride - 1):
                break
            start += stride
        while (
            stop - start > stride + (stride > 2) and self.good[stop - stride] and self.keyed[start]
        ):
            if stop - stride - start == 1 and self.good[start] and stride > 2:
                break
            stop -= stride
        return start, stop
