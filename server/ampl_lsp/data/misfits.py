"""Saying what is wrong with a row of the wrong length, and naming the cause where it shows."""

import re

import numpy as np

from ampl_lsp.data.alignment import Labels
from ampl_lsp.data.layout import Segment, Shape
from ampl_lsp.syntax.findings import Finding, Fix, Place, replacement
from ampl_lsp.syntax.keywords import STATEMENT_WORDS
from ampl_lsp.syntax.misplaced import missing_semicolon
from ampl_lsp.syntax.tokens import Tokens
from ampl_lsp.text.cells import is_string, model_text, to_cells
from ampl_lsp.text.wording import counted

_LONGEST_SEARCHED = 2000


def describe(tokens: Tokens, segment: Segment, shape: Shape, row: range, labels: Labels) -> Finding:
    if stray := _next_statement(tokens, row):
        return stray
    place = tokens.place(row[0], row[-1])
    cause, fixes = _cause(tokens, segment, row, labels)
    return Finding("data-shape", place, _count(segment, shape, len(row)) + cause, fixes=fixes)


def describe_uniform(
    tokens: Tokens, segment: Segment, shape: Shape, row: range, labels: Labels
) -> Finding:
    """Every row has the same wrong length, so the header or the declaration is at odds."""
    layout = segment.layout
    cause, _ = _cause(tokens, segment, row, labels)
    if segment.header is None or cause:
        message = _count(segment, shape, len(row)).replace("this row", "each row") + cause
        return Finding("data-shape", tokens.place(row[0], row[-1]), message)
    message = (
        f"the header has {counted(layout.width, 'column label')}, "
        f"but each row has {counted(max(len(row) - layout.first_value, 0), 'value')}"
    )
    return Finding(
        "data-shape", tokens.place(segment.header, segment.header + layout.width - 1), message
    )


def unmarked_table(tokens: Tokens, segment: Segment) -> Finding | None:
    """A list whose first line is one item shorter than all the others, as a table's header is."""
    layout, size = segment.layout, segment.end - segment.start
    if (
        layout.is_table
        or (len(layout.row_keys), layout.width) != (2, 1)
        or size > _LONGEST_SEARCHED
    ):
        return None
    starts = [0, *(np.flatnonzero(tokens.starts_line(segment.start + 1, segment.end)) + 1), size]
    header, *rows = np.diff(starts).tolist()
    first, last = segment.start, segment.start + header - 1
    labels = is_string(tokens.span(first, last + 1))
    values = is_string(tokens.span(last + 2, last + 2 + header))
    is_unlike_a_record = header != 2 or (labels.all() and not values.any())
    if (
        len(rows) < 2
        or set(rows) != {header + 1}
        or not is_unlike_a_record
        or tokens.mark(first - 1) != "="
    ):
        return None
    message = "this looks like a table, whose column labels go between ':' and ':='"
    edits = (tokens.place(first - 1), ":"), (tokens.place(last).after, " :=")
    return Finding(
        "data-shape", tokens.place(first, last), message, fixes=(Fix("Make it a table", edits),)
    )


def _count(segment: Segment, shape: Shape, length: int) -> str:
    keys, width = segment.layout.first_value, segment.layout.width
    if segment.layout.is_table:
        found = counted(max(length - keys, 0), "value")
        return f"this row has {found}, but the header has {counted(width, 'column')}"
    if not width:
        return (
            f"this row has {counted(length, 'item')}, "
            f"but a member of {shape.name} needs {keys} here"
        )
    if not keys:
        return f"{shape.name} takes {counted(width, 'value')} here, but has {length}"
    return (
        f"this row has {counted(length, 'item')}, but needs {keys + width}: "
        f"{counted(keys, 'key')} and {counted(width, 'value')}"
    )


def _next_statement(tokens: Tokens, row: range) -> Finding | None:
    """`end;` or `solve;` swallowed by a statement that lacks its semicolon."""
    first = row[0]
    if row.stop != len(tokens) or first < 2 or tokens.text(first) not in STATEMENT_WORDS:
        return None
    if b"\n" not in tokens.gap_after(first - 1):
        return None
    return missing_semicolon(tokens.place(first - 1))


def _cause(
    tokens: Tokens, segment: Segment, row: range, labels: Labels
) -> tuple[str, tuple[Fix, ...]]:
    excess = len(row) - segment.layout.stride
    if len(row) > _LONGEST_SEARCHED:
        return "", ()
    if len(row) == 1 and segment.layout.stride == 2 and row.stop < segment.end:
        words = [tokens.member(token) for token in (row[0], row.stop)]
        if all(isinstance(word, str) for word in words) and tokens.gap_after(row[0]) == b" ":
            name = model_text(" ".join(map(str, words)))
            return f"; if {name} is one name, it needs quotes here and in its set", ()
    if excess < 0:
        return _empty_cells(tokens, row, -excess)
    return (
        _split_number(tokens, segment, row) or _split_name(tokens, segment, row, labels) or ("", ())
    )


def _empty_cells(tokens: Tokens, row: range, lacking: int) -> tuple[str, tuple[Fix, ...]]:
    edits: list[tuple[Place, str]] = []
    for token in row:
        gap = re.match(rb"[ \t,]*", tokens.gap_after(token))
        blanks = gap[0] if gap else b""
        separator = b"," if b"," in blanks else b"\t"
        ends = [found.end() for found in re.finditer(separator, blanks)]
        statement, _, end = tokens.place(token)
        empty = ends[: lacking - len(edits)] if token == row[-1] else ends[:-1]
        edits += [(statement.place(end + at, end + at), ".") for at in empty]
    if len(edits) != lacking:
        return "", ()
    return "; an empty cell must be written '.'", (
        Fix("Write '.' in the empty cell", tuple(edits)),
    )


def _split_number(
    tokens: Tokens, segment: Segment, row: range
) -> tuple[str, tuple[Fix, ...]] | None:
    for first in row[segment.layout.first_value : -1]:
        last = first
        while last < row[-1] and tokens.gap_after(last) == b",":
            last += 1
        parts = [tokens.text(token) for token in range(first, last + 1)]
        written, place = ",".join(parts), tokens.place(first, last)
        grouped = re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", written)
        decimal = re.fullmatch(r"[+-]?(\d+|\d{1,3}(\.\d{3})+),\d+([eE][+-]?\d+)?", written)
        readings = [written.replace(",", "")] if grouped else []
        readings += [written.replace(".", "").replace(",", ".")] if decimal else []
        if readings:
            fixes = tuple(fix for reading in readings for fix in replacement(place, reading))
            return f"; a comma splits {written} in two, so write {' or '.join(readings)}", fixes
    for first in row[segment.layout.first_value : -1]:
        written = f"{tokens.text(first)} {tokens.text(first + 1)}"
        if tokens.gap_after(first) == b" " and re.fullmatch(r"[1-9]\d{0,2} 0\d\d", written):
            joined = written.replace(" ", "")
            return f"; a space splits {written} in two, so write {joined}", replacement(
                tokens.place(first, first + 1), joined
            )
    return None


def _split_name(
    tokens: Tokens, segment: Segment, row: range, labels: Labels
) -> tuple[str, tuple[Fix, ...]] | None:
    excess = len(row) - segment.layout.stride
    for position, offset in segment.layout.row_keys:
        for extra in range(1, min(excess, 5) + 1):
            words = row[offset : offset + extra + 1]
            name = " ".join(tokens.text(token) for token in words)
            valid = labels(position, to_cells([name]))
            plausible = (
                len(segment.layout.row_keys) == 1 and segment.layout.width and extra == excess
            )
            are_words = all(isinstance(tokens.member(token), str) for token in words)
            if valid[0] if valid is not None else plausible and are_words:
                fix = Fix(
                    f"Quote it: {model_text(name)}",
                    ((tokens.place(words[0], words[-1]), model_text(name)),),
                )
                return f"; a name with a space needs quotes: {model_text(name)}", (fix,)
    return None
