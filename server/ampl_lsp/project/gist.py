"""A large file cut down for its outline: how its statements start, and few of each kind."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from ampl_lsp.syntax.extent import skip_blank
from ampl_lsp.text.patterns import deferred
from ampl_lsp.text.source import Change, Source

OPENING = 8000  # An outline reads these first bytes as they are.
WHOLE_UP_TO = 200_000
_SEARCHED_UP_TO = 4_000_000
_HEAD = 1000
_MOST_OF_A_NAME = 40
_MOST_OF_A_KEYWORD = 2000
_MOST_HEADS = 20_000
# Statements that programs write by the thousand, under one name or a numbered one.
_KIND = deferred(rb"(let|fix|set|param|var|s\.t\.|subj(?:ect)? to)[ \t]+([A-Za-z_]\w*?(?=\d*+\b))?")
_STARTS_OF_DATA = (b"\nparam", b"\nset")


class Gist(NamedTuple):
    text: bytes
    omits_declarations: bool = False
    unread: tuple[tuple[int, int], ...] = ()  # Only a `;` or `*/` in these would matter.

    def after(self, change: Change, source: Source) -> Gist | None:
        """The gist of the changed text, if it needs no new look."""
        is_unread = any(low < change.start and change.old_end < high for low, high in self.unread)
        if not is_unread or source.size <= _SEARCHED_UP_TO:
            return None
        around = source.part(change.start - 1, change.new_end + 1)
        if b";" in around or b"*/" in around:
            return None
        unread = tuple(
            (low + change.shift * (low > change.start), high + change.shift * (high > change.start))
            for low, high in self.unread
        )
        return self._replace(unread=unread)


class Gists:
    """For the versions of one file. Threads that meet here only repeat some work."""

    def __init__(self) -> None:
        self._last: tuple[Source, Gist] | None = None

    def of(self, source: Source) -> Gist:
        last = self._last
        found = (last and last[1].after(source.change_since(last[0]), source)) or gist(source.text)
        self._last = (source, found) if found.unread else None
        return found._replace(unread=())


def gist(text: bytes) -> Gist:
    if len(text) <= WHOLE_UP_TO:
        return Gist(text)
    heads: list[bytes] = []
    counts: Counter[bytes] = Counter()
    enough: list[bytes] = []
    unread: list[tuple[int, int]] = []
    unlike, at = None, 0
    while at < len(text) and len(heads) < _MOST_HEADS:
        at = skip_blank(text, at)
        end = _end_of_statement(text, at)
        head = text[at : min(at + _HEAD, end)]
        heads.append(head if end - at <= _HEAD else head.rsplit(None, 1)[0])
        if end - at > _HEAD and len(text) > _SEARCHED_UP_TO:
            unread.append((max(at + _HEAD, OPENING), end))
        if kind := _KIND.match(head):
            named = [(kind[0], _MOST_OF_A_NAME, rb"\d*+\b")] if kind[2] else []
            for start, most, rest in (*named, (kind[1], _MOST_OF_A_KEYWORD, rb"\s")):
                counts[start] += 1
                if counts[start] == most:
                    enough.append(re.escape(start) + rest)
                    unlike = re.compile(rb";(?:\s|#[^\n]*+)*+(?!" + b"|".join(enough) + b")")
        following = unlike.search(text, end) if unlike and text[end : end + 1] == b";" else None
        at = following.end() if following else end + 1
    omits = any(start.startswith((b"set", b"param", b"var")) for start in enough)
    return Gist(b"\n;".join(heads), omits, tuple(unread))


def _end_of_statement(text: bytes, start: int) -> int:
    """A lost semicolon should hide no statement, but looking for one slows the largest files."""
    end = text.find(b";", start)
    end = end if end >= 0 else len(text)
    if end - start > _HEAD and len(text) <= _SEARCHED_UP_TO:
        starts = (text.find(word, start, end) for word in _STARTS_OF_DATA)
        return min((at for at in starts if at >= 0), default=end)
    return end
