"""Text that was edited piece by piece answers as the same text read afresh does."""

import random
import re

import pytest
from ampl_lsp.syntax.runs import Run
from ampl_lsp.text import piece_table
from ampl_lsp.text.cells import to_members
from ampl_lsp.text.source import Change, Source

KEYS = ("a", "b c", "\n", "\r\n", "\n\n", "", "", "x:", "x", ":", "é", "𝛼")
RARE_KEYS = ("\r", "\x1a")


def answers(source, ranges):
    offsets = range(source.size + 1)
    lines = range(source.line_count + 1)
    return (
        [source.part(*each) for each in ranges],
        [source.position(offset, "utf-16") for offset in offsets],
        [source.line_start(offset) for offset in offsets],
        [(source.line_span(line), source.offset(line, 3, "utf-16")) for line in lines],
        source.occurrences(b"x:"),
        source.newline,
        source.raw,
        source.text,
    )


@pytest.mark.parametrize("seed", range(10))
def test_random_edits(seed, monkeypatch):
    monkeypatch.setattr(piece_table, "_SMALL", seed % 4)
    monkeypatch.setattr(piece_table, "_MOST_PIECES", 12)
    rng, text = random.Random(seed), "one x: two\nthree\n" * 5
    versions = [Source(text.encode())]
    for _ in range(80):
        start = rng.randint(0, len(text))
        end = min(start + rng.choice((0, 0, 1, 2, 9)), len(text))
        key = rng.choice(RARE_KEYS if rng.random() < 0.01 * (seed % 3) else KEYS)
        span = len(text[:start].encode()), len(text[:end].encode())
        source, text = versions[-1].edited(*span, key.encode()), text[:start] + key + text[end:]
        ranges = [(rng.randint(-3, len(text)), rng.randint(0, len(text) + 9)) for _ in range(9)]
        assert answers(source, ranges) == answers(Source(text.encode()), ranges)
        assert [source.part(*each) for each in ranges] == [
            source.text[max(low, 0) : high] for low, high in ranges
        ]
        assert source.occurrences(b"x:") == [at.start() for at in re.finditer(b"x:", source.text)]
        old = rng.choice(versions[-5:])
        first, old_end, new_end = source.change_since(old)
        assert old.text[:first] + source.text[first:new_end] + old.text[old_end:] == source.text
        versions.append(source)


def test_keys_typed_in_a_row_are_one_small_change():
    first = last = Source(b"a" * 100)
    for at in range(50, 53):
        last = last.edited(at, at, b"a")
    assert last.change_since(first) == Change(50, 50, 53)


def test_a_word_that_was_met_before_is_read_by_its_own_ending():
    text = b"abcdefgh 1.5 a..b x " * 3 + b"abcdefghi 1.5e1 x,y x/*c*/ x# c\n 1.5;" + b" " * 20
    for _ in range(2):
        run = Run(text)
        assert run.has_dots
        assert to_members(run.cells[:4]) == to_members(run.cells[8:12])
        assert to_members(run.cells[12:]) == ["abcdefghi", 15, "x", "y", "x", "x", 1.5, None]
