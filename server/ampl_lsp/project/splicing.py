"""A model statement with `include` in its middle, put together with the text that it names."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from ampl_lsp.project.files import File
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.document import Document
from ampl_lsp.syntax.findings import Place, Statement
from ampl_lsp.syntax.lexer import STRING, code_tokens, unquoted
from ampl_lsp.text.patterns import deferred
from ampl_lsp.text.source import Source

_FILE_NAME = deferred(rb"[ \t]+(" + STRING + rb"|[^\s;'\"($][^\s;'\",]*)")


def includes_in(statement: Statement) -> list[nodes.FileCommand]:
    found = []
    for token in code_tokens(statement.text)[1:]:
        if token.text == "include" and (name := _FILE_NAME.match(statement.text, token.end)):
            text = name[1].decode(errors="replace")
            literal = nodes.Literal(*name.span(1), unquoted(text) if text[0] in "'\"" else text)
            found.append(nodes.FileCommand(token.start, name.end(), "include", literal))
    return found


class Origin(NamedTuple):
    """Where a stretch of the whole comes from."""

    owner: Statement | File
    offset: int
    size: int


class Splice:
    def __init__(
        self, statement: Statement, parts: Sequence[tuple[nodes.FileCommand, File]]
    ) -> None:
        self._origins: list[Origin] = []
        self._starts: list[int] = []
        text, done = b"", 0
        for command, file in (*parts, (None, None)):
            end = command.start if command else statement.size
            self._note(len(text), Origin(statement, done, end - done))
            text += statement.text[done:end]
            if command and file:
                self._note(len(text), Origin(file, 0, file.source.size))
                text, done = text + file.source.text + b"\n", command.end
        self.document = Document(statement.path, Source(text), "model", None)

    def _note(self, start: int, origin: Origin) -> None:
        self._starts.append(start)
        self._origins.append(origin)

    def origin(self, place: Place) -> tuple[Statement | File, int, int]:
        """A range that runs on into the next stretch is cut there."""
        start = self.document.start_of[place.statement] + place.start
        number = bisect_right(self._starts, start) - 1
        owner, offset, size = self._origins[number]
        inner = min(start - self._starts[number], size)
        return owner, offset + inner, offset + min(inner + place.end - place.start, size)
