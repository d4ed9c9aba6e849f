"""Table files, as the layer that touches the disk hands them over."""

from __future__ import annotations

from codecs import BOM_UTF8
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Place, Statement
from ampl_lsp.text.encoding import Encoding
from ampl_lsp.text.source import Source

T = TypeVar("T")


class TextFile(Statement):
    """One version of a file of values. It counts as one statement, so places are its offsets."""

    __slots__ = ("encoding", "source")

    def __init__(self, path: str, source: Source, encoding: Encoding) -> None:
        super().__init__(path, b"", source.size)
        self.source, self.encoding = source, encoding
        self.node = nodes.Opaque(None, None, frozenset(), False)

    @property
    def has_mark(self) -> bool:
        """An editor may leave the byte-order mark in the text."""
        return bool(self.encoding.mark) or self.source.text.startswith(BOM_UTF8)


class BinaryFile:
    def __init__(self, path: str, content: bytes) -> None:
        self.path, self._content = path, content
        self._opened: Any = None

    def opened(self, decode: Callable[[bytes], T]) -> T:
        """Decoded once, however many tables it holds."""
        result: T = self._opened or decode(self._content)
        self._opened = result
        return result


class Shelf(Protocol):
    """Finds a file as AMPL would at `command`; None if its content cannot be known there.

    It gives the same object for as long as the file stays the same. `place` is where it is named.
    """

    def text(self, name: str, command: Statement, place: Place) -> TextFile | None: ...
    def binary(self, name: str, command: Statement, place: Place) -> BinaryFile | None: ...
