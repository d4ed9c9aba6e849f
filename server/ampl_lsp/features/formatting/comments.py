"""A comment at the end of a line keeps the column that its author gave it, if it still fits."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from ampl_lsp.features.formatting.blanks import Blanks, Comment
from ampl_lsp.text.source import Edit, Source, apply_edits
from ampl_lsp.text.wording import display_width

# A comment this much further right than the code explains the line above it, and stays there.
_SET_OFF = 9


class _Placed(NamedTuple):
    comment: Comment
    line: int
    column: int  # As written.
    code_width: int  # Once formatted.


def width_of(text: bytes) -> int:
    return display_width(text.decode(errors="replace").expandtabs())


def aligned_comments(blanks: Blanks, source: Source) -> list[Edit]:
    moved = Blanks(blanks.raw)
    for group in _groups(blanks, source):
        first = group[0]
        blank_start, start, indentation = first.comment
        if indentation is not None:
            if first.column < len(indentation.expandtabs()) + _SET_OFF:
                moved.replace(blank_start, start, indentation)
        elif len(group) == 1 and source.raw[blank_start:start] in (b"", b" "):
            moved.replace(blank_start, start, " ")
        else:
            column = max(first.column, *(placed.code_width + 1 for placed in group))
            for comment, _, _, code_width in group:
                moved.replace(comment.blank_start, comment.start, " " * (column - code_width))
    return moved.edits


def _groups(blanks: Blanks, source: Source) -> Iterator[list[_Placed]]:
    """Comments that stand under one that follows code move with it."""
    group: list[_Placed] = []
    for comment in blanks.comments:
        placed = _placed(comment, blanks.edits, source)
        if group and not _continues(group, placed):
            yield group
            group = []
        group.append(placed)
    if group:
        yield group


def _continues(group: list[_Placed], placed: _Placed) -> bool:
    last = group[-1]
    is_under = (last.line + 1, last.column) == (placed.line, placed.column)
    return is_under and group[0].comment.indentation is None


def _placed(comment: Comment, edits: list[Edit], source: Source) -> _Placed:
    start = source.line_start(comment.start)
    own = edits[bisect_left(edits, (start,)) : bisect_left(edits, (comment.blank_start,))]
    code = apply_edits(
        source.raw[start : comment.blank_start],
        [Edit(edit.start - start, edit.end - start, edit.text) for edit in own],
    )
    column = width_of(source.raw[start : comment.start])
    return _Placed(comment, source.line_of(start), column, width_of(code))
