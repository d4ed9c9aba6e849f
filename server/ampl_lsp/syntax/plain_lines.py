"""Long stretches of lines with nothing but words, which say nothing of a statement's structure."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ampl_lsp import _native
from ampl_lsp.text.source import Source

# An edit decodes one stretch again, and spends a little on each of the others.
SHORTEST, LONGEST = 1 << 14, 1 << 18

# The scanner looks at no more than four words on either side of such a sign.
_MARGIN = re.compile(rb"(?:\s*+\S++){6}[^\n]*+(?=\n)")
_WIDEST_MARGIN = SHORTEST // 4


class PlainLines(NamedTuple):
    """Whole lines. The parser is shown a few at each end, which `head` and `tail` measure."""

    size: int
    head: int
    tail: int


def find_plain_lines(text: bytes, start: int, end: int) -> Iterator[tuple[int, PlainLines]]:
    """Each with its start."""
    while end - start >= SHORTEST:
        if start and text[start - 1] != ord("\n"):
            start = text.find(b"\n", start, end) + 1 or end
            continue
        limit = end if end - start < LONGEST + SHORTEST else start + LONGEST
        limit = start + _native.first_sign(memoryview(text)[start:limit])
        stop = text.rfind(b"\n", start, limit) + 1
        if stop - start < SHORTEST:
            start = max(limit + 1, start + _WIDEST_MARGIN)
            continue
        head = _MARGIN.match(text, start, start + _WIDEST_MARGIN)
        tail = _MARGIN.match(text[stop - _WIDEST_MARGIN : stop][::-1])
        if head and tail:
            yield start, PlainLines(stop - start, head.end() + 1 - start, tail.end())
        start = stop


def is_amid_words(source: Source, start: int, end: int) -> bool:
    """Whether the range has only words, and so has a margin of whole lines on either side."""
    before = _MARGIN.match(source.part(start - _WIDEST_MARGIN, start)[::-1])
    after = _MARGIN.match(source.part(end, end + _WIDEST_MARGIN))
    if not before or not after or end - start > SHORTEST:
        return False
    around = source.part(start - before.end(), end + after.end())
    return _native.first_sign(around) == len(around)
