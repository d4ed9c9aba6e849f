"""One version of one file, from the disk or from an editor."""

from __future__ import annotations

import os
import stat
import threading
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from ampl_lsp.project.gist import Gists
from ampl_lsp.project.outline import Outline, Role, outline, role_by_name
from ampl_lsp.python import hosts
from ampl_lsp.syntax.document import Document
from ampl_lsp.syntax.parsers import Mode
from ampl_lsp.text.embedded import Embedded, Part
from ampl_lsp.text.encoding import Encoding, decode
from ampl_lsp.text.source import Source

if TYPE_CHECKING:
    from ampl_lsp.project.hosting import Hosted

LARGEST_FILE = 1_000_000_000

Stamp = tuple[int, int, int, int]


class Unreadable(Exception):
    """The argument says why, in words that follow the file's name."""


class File:
    """`parts` are the code cells of a notebook that an editor has open."""

    def __init__(
        self,
        path: str,
        source: Source,
        previous: File | None = None,
        encoding: Encoding | None = None,
        hint: Role | None = None,
        parts: Sequence[Part] | None = None,
        is_python: bool = False,
    ) -> None:
        self.path, self.source, self.encoding = path, source, encoding or Encoding()
        self.hint: Role | None = hint or (previous.hint if previous else None)
        self._documents: dict[Mode, Document] = {}
        self._earlier: dict[Mode, Document] = (
            previous._earlier | previous._documents if previous else {}
        )
        self._gists: Gists = previous._gists if previous else Gists()
        self._lock = threading.Lock()
        self.parts = parts
        is_named_so = hosts.is_host(path) and not isinstance(source, Embedded)
        was_host = previous is not None and previous.is_host
        self.is_host: bool = is_python or is_named_so or was_host or parts is not None
        # The latest version of each text inside it.
        self._inner: Mapping[str, File] = previous._inner if previous else {}
        self._hosted: Hosted | None = None

    @property
    def hosted(self) -> Hosted | None:
        """The AMPL inside it, if it is a program that uses amplpy."""
        with self._lock:
            if self._hosted is None and (parts := self._amplpy_parts):
                from ampl_lsp.project.hosting import Hosted  # Slow to import.

                self._hosted = Hosted(self.path, parts, self._inner)
                self._inner = {file.path: file for file in self._hosted.files.values()}
            return self._hosted

    @cached_property
    def _amplpy_parts(self) -> Sequence[Part]:
        if self.parts is None:
            return hosts.parts_of(self.path, self.source) if self.is_host else ()
        return self.parts if any(hosts.uses_amplpy(p.source.text) for p in self.parts) else ()

    @property
    def folder(self) -> str:
        """For text inside a program, that of the program."""
        own = os.path.dirname(self.path)
        return os.path.dirname(own) if isinstance(self.source, Embedded) else own

    @cached_property
    def outline(self) -> Outline:
        if self.is_host:
            return self.hosted.outline if self.hosted else Outline("script", False, is_host=True)
        return outline(self.path, self.source, self.hint, self._gists)

    @property
    def mode(self) -> Mode:
        """How it is read if no script says otherwise."""
        return "data" if "data" in (role_by_name(self.path), self.outline.role) else "model"

    def document(self, mode: Mode | None = None) -> Document:
        """The analysis and a request may both ask; whichever is first parses."""
        mode = mode or self.mode
        with self._lock:
            if mode not in self._documents:
                source = Source(b"") if self.is_host else self.source
                self._documents[mode] = Document(self.path, source, mode, self._earlier.get(mode))
                self._earlier = {m: old for m, old in self._earlier.items() if m != mode}
            return self._documents[mode]


def stamp_of(path: str) -> Stamp:
    """Changes when the file does. Devices and pipes are refused before they can block."""
    try:
        status = os.stat(path)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise Unreadable("does not exist") from None
    except OSError as error:
        raise Unreadable(f"cannot be read: {error.strerror}") from None
    if stat.S_ISDIR(status.st_mode):
        raise Unreadable("is a folder, not a file")
    if not stat.S_ISREG(status.st_mode):
        raise Unreadable("is a device or pipe, not a file")
    if status.st_size > LARGEST_FILE:
        raise Unreadable(f"is larger than the limit of {LARGEST_FILE // 10**6:,} MB")
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def read_file(path: str, legacy: str | None, previous: File | None = None) -> File:
    size = stamp_of(path)[2]
    try:
        with open(path, "rb") as stream:
            content = stream.read(size)
    except OSError as error:
        raise Unreadable(f"cannot be read: {error.strerror}") from None
    text, encoding = decode(content, legacy)
    # AMPL never sees how a program is encoded.
    return File(path, Source(text), previous, None if hosts.is_host(path) else encoding)
