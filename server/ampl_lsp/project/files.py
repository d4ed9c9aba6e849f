"""One version of one file, from the disk or from an editor."""

from __future__ import annotations

import os
import stat
import threading
from functools import cached_property

from ampl_lsp.project.outline import Outline, Role, outline, role_by_name
from ampl_lsp.syntax.document import Document
from ampl_lsp.syntax.parsers import Mode
from ampl_lsp.text.encoding import Encoding, decode
from ampl_lsp.text.source import Source

LARGEST_FILE = 1_000_000_000

Stamp = tuple[int, int, int, int]


class Unreadable(Exception):
    """The argument says why, in words that follow the file's name."""


class File:
    def __init__(
        self,
        path: str,
        source: Source,
        previous: File | None = None,
        encoding: Encoding | None = None,
        hint: Role | None = None,
    ) -> None:
        self.path, self.source, self.encoding = path, source, encoding or Encoding()
        self.hint: Role | None = hint or (previous.hint if previous else None)
        self._documents: dict[Mode, Document] = {}
        self._earlier: dict[Mode, Document] = (
            previous._earlier | previous._documents if previous else {}
        )
        self._lock = threading.Lock()

    @cached_property
    def outline(self) -> Outline:
        return outline(self.path, self.source.text, self.hint)

    @property
    def mode(self) -> Mode:
        """How it is read if no script says otherwise."""
        return "data" if "data" in (role_by_name(self.path), self.outline.role) else "model"

    def document(self, mode: Mode | None = None) -> Document:
        """The analysis and a request may both ask; whichever is first parses."""
        mode = mode or self.mode
        with self._lock:
            if mode not in self._documents:
                self._documents[mode] = Document(
                    self.path, self.source, mode, self._earlier.get(mode)
                )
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
    return File(path, Source(text), previous, encoding)
