"""Which rows of a data statement an edit has left as they were. Only content decides."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from weakref import ref

from ampl_lsp.data.blocks import Block, Entries
from ampl_lsp.syntax.runs import Run
from ampl_lsp.syntax.tokens import Tokens
from ampl_lsp.text.matching import Match, equal_cells, merged


def same_rows(new: Entries, old: Entries) -> Iterator[Match]:
    """Of two versions of what a statement gives to one parameter."""
    if (new.column, new.blank) != (old.column, old.blank):
        return
    new_starts, old_starts = ([block.start for block in each.blocks] for each in (new, old))
    for match in merged(_same_tokens(new.tokens, old.tokens)):
        shift, end = match.new - match.old, match.new + match.size
        for number in _overlapping(new_starts, match.new, end):
            block = new.blocks[number]
            low, high = max(block.start, match.new), min(block.end, end)
            for other in _overlapping(old_starts, low - shift, high - shift):
                was, stride = old.blocks[other], block.layout.stride
                skipped, misfit = divmod(was.start + shift - block.start, stride)
                first = max(-((block.start - low) // stride), skipped)
                last = min((high - block.start) // stride, skipped + was.records)
                if first < last and not misfit and _reading(new, block) == _reading(old, was):
                    row = new.first_row(number, first)
                    size = new.first_row(number, last) - row
                    yield Match(row, old.first_row(other, first - skipped), size)


def _overlapping(starts: list[int], low: int, high: int) -> range:
    return range(max(bisect_right(starts, low) - 1, 0), bisect_right(starts, high - 1))


def _reading(entries: Entries, block: Block) -> tuple[object, ...]:
    """All besides its own tokens that a record's keys and values depend on."""
    layout, span = block.layout, entries.tokens.span
    widths = {"template": 1, "column": block.per_record}
    keys = [
        (kind, at if kind == "row" else span(at, at + widths[kind]).tobytes())
        for kind, at in layout.sources
    ]
    return layout.stride, layout.first_value, layout.is_table, keys


def _same_tokens(new: Tokens, old: Tokens) -> Iterator[Match]:
    """Runs that both have are not looked into."""
    numbers = {piece.run: number for number, piece in enumerate(old.pieces)}
    done = old_done = 0
    start = 0  # Of the shared runs just before `done`.
    for number, piece in enumerate(new.pieces):
        other = numbers.get(piece.run, -1)
        if other < old_done:
            continue
        if number > done or other > old_done:
            yield _shared(new, old, start, done, old_done)
            yield from _compared(new, old, range(done, number), range(old_done, other))
            start = number
        done, old_done = number + 1, other + 1
    yield _shared(new, old, start, done, old_done)
    yield from _compared(new, old, range(done, len(new.pieces)), range(old_done, len(old.pieces)))


def _shared(new: Tokens, old: Tokens, start: int, end: int, old_end: int) -> Match:
    size = new.firsts[end] - new.firsts[start]
    return Match(new.firsts[start], old.firsts[old_end] - size, size)


def _compared(new: Tokens, old: Tokens, own: range, others: range) -> Iterator[Match]:
    """For the pieces between two that are shared."""
    if len(own) == len(others):
        for number, other in zip(own, others):
            matches = _run_against(new.pieces[number].run, old.pieces[other].run)
            yield from (match.moved(new.firsts[number], old.firsts[other]) for match in matches)
        return
    first, old_first = new.firsts[own.start], old.firsts[others.start]
    cells = new.span(first, new.firsts[own.stop]), old.span(old_first, old.firsts[others.stop])
    yield from (match.moved(first, old_first) for match in equal_cells(*cells))


def _run_against(run: Run, old: Run) -> list[Match]:
    return run.fact(ref(old), lambda: equal_cells(run.cells, old.cells))
