"""Where comments go once the code has been laid out.

One that follows code keeps the column that its author gave it, if that still fits. One on a line of
its own moves with the code that it was level with.
"""

from bisect import bisect_left
from typing import NamedTuple

from ampl_lsp.features.formatting.blanks import Blanks, Comment
from ampl_lsp.text.source import Edit, Source, apply_edits
from ampl_lsp.text.wording import display_width

# A comment this much further right than the code explains the line above it, and stays there.
_SET_OFF = 9
_LONGEST_BREAK = 12  # The lines after which a column of comments has ended.


class _Placed(NamedTuple):
    comment: Comment
    line: int
    column: int  # As written.
    code_width: int  # Once formatted.
    is_padded: bool
    is_pushed: bool  # Whether the code before it changes.


def width_of(text: bytes) -> int:
    return display_width(text.decode(errors="replace").expandtabs())


class _Column:
    def __init__(self, first: _Placed) -> None:
        self.comments: list[_Placed] = []
        self.follows_code = self.is_padded = False
        self.add(first)

    def add(self, placed: _Placed) -> None:
        self.comments.append(placed)
        self.follows_code |= not placed.comment.gap
        self.is_padded |= placed.is_padded

    def is_just_above(self, placed: _Placed) -> bool:
        return self.follows_code and self.comments[-1].line + 1 == placed.line

    def is_resumed_by(self, placed: _Placed) -> bool:
        # Two comments that each follow one space meet only by chance.
        is_meant = placed.is_padded or self.is_padded
        return is_meant and placed.line - self.comments[-1].line <= _LONGEST_BREAK

    def align(self, moved: Blanks) -> None:
        written = self.comments[0].column if len(self.comments) > 1 or self.is_padded else 0
        start = max(written, *(each.code_width + 1 for each in self.comments))
        if start == self.comments[0].column and not any(each.is_pushed for each in self.comments):
            return  # Tabs and all.
        for comment, _, _, code_width, *_ in self.comments:
            moved.replace(comment.blank_start, comment.start, " " * (start - code_width))


def aligned_comments(blanks: Blanks, source: Source) -> list[Edit]:
    moved = Blanks(blanks.raw)
    columns: list[_Column] = []
    latest: dict[int, _Column] = {}
    for comment in blanks.comments:
        placed = _placed(comment, blanks.edits, source)
        column = latest.get(placed.column)
        if column and column.is_just_above(placed):
            column.add(placed)
        elif (margin := _margin(blanks, source, placed)) is not None:
            moved.replace(comment.blank_start, comment.start, margin)
        elif column and column.is_resumed_by(placed):
            column.add(placed)
        else:
            latest[placed.column] = _Column(placed)
            columns.append(latest[placed.column])
    for column in columns:
        if column.follows_code:
            column.align(moved)
    return moved.edits


def _margin(blanks: Blanks, source: Source, placed: _Placed) -> str | None:
    """That of the code which a comment on its own line goes with, if there is any."""
    gap = placed.comment.gap
    if gap is None:
        return None
    if not placed.column:
        return ""  # Mostly code that was switched off.
    neighbours = [source.line_start(gap.end)] if gap.end < source.size else []
    if gap.start > blanks.origin and not gap.follows_blank_line:
        is_last_inside = source.text.startswith((b")", b"]", b"}", b";"), gap.end)
        neighbours.insert(0 if is_last_inside else 1, source.line_start(gap.start))
    for line in neighbours:
        old, new = blanks.old_margin(line), blanks.new_margin(line)
        if placed.column in (len(old.expandtabs()), len(new.expandtabs())):
            return new
    is_near = gap.indentation and placed.column < len(gap.indentation.expandtabs()) + _SET_OFF
    return gap.indentation if is_near else None


def _placed(comment: Comment, edits: list[Edit], source: Source) -> _Placed:
    start = source.line_start(comment.start)
    own = edits[bisect_left(edits, (start,)) : bisect_left(edits, (comment.blank_start,))]
    code = apply_edits(
        source.raw[start : comment.blank_start],
        [Edit(edit.start - start, edit.end - start, edit.text) for edit in own],
    )
    column = width_of(source.raw[start : comment.start])
    is_padded = source.raw[comment.blank_start : comment.start] not in (b"", b" ")
    return _Placed(comment, source.line_of(start), column, width_of(code), is_padded, bool(own))
