"""The lines of a data statement, cut into the cells that go into columns."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ampl_lsp.syntax.lexer import COMMENT, STRING

MARKS = (b":", b":=", b"=")

_NOT_PLAIN = re.compile(rb"[#'\"/()\[\]:=;,\f\v]")
_BRACKETS = rb"[(\[](?:" + STRING + rb"|[^()\[\]#;'\"/])*+[)\]]"
# Whatever touches is one cell, so `2,5` stays as it is. A comma after a cell belongs to it.
_PART = re.compile(
    rb"(?P<cell>(?:[^\s#'\"/()\[\]:=;,]++|" + STRING + b"|" + _BRACKETS + rb"|(?<=[^\s,]),(?!,))++)"
    rb"|(?P<mark>(?::=|[:=])(?!=))|(?P<end>;)|(?P<comma>,)|(?P<comment>" + COMMENT + rb")|[^ \t]"
)


class Line(NamedTuple):
    start: int
    end: int  # Of its code and the blanks after that.
    cells: list[bytes] | None  # None if there is no telling them apart.
    is_closed: bool = False  # By a semicolon.
    has_comment: bool = False
    is_plain: bool = True  # Without marks.


def lines_of(text: bytes, start: int, end: int) -> Iterator[Line]:
    for line in text[start:end].split(b"\n"):
        size = len(line) - line.endswith(b"\r")
        if _NOT_PLAIN.search(line):
            yield _line(line[:size], start)
        else:
            yield Line(start, start + size, line.split())
        start += len(line) + 1


def _line(text: bytes, start: int) -> Line:
    cells: list[bytes] = []
    is_closed, is_plain = False, True
    for part in _PART.finditer(text):
        kind = part.lastgroup
        if kind == "comment" and not text[part.end() :].strip(b" \t"):
            return Line(start, start + part.start(), cells, is_closed, True, is_plain)
        if kind == "comma" and cells and cells[-1] not in MARKS and not cells[-1].endswith(b","):
            cells[-1] += b","
        elif kind == "end":
            is_closed = True
        elif kind in ("cell", "mark"):
            cells.append(part[0])
            is_plain &= kind == "cell"
        else:
            return Line(start, start + len(text), None)
    return Line(start, start + len(text), cells, is_closed, False, is_plain)
