"""Where the user is typing, as far as the edits tell. The protocol does not send the cursor."""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from ampl_lsp.text.source import Change, Source

_MOST_BYTES = 200  # Of a word that was completed, or of keys that were sent together.
_PAIRS = (b"()", b"[]", b"{}", b"''", b'""')  # An editor closes these itself.


class Cursor(NamedTuple):
    path: str
    offset: int
    since: int  # Where the typing that led here began.
    until: int  # The end of what it has put in, which may be a bracket that the editor closed.
    is_key: bool  # If not, the last edit put one whole word for another.
    time: float


class Keystroke(NamedTuple):
    version: int  # Of the inputs that have it.
    path: str
    change: Change
    is_elsewhere: bool


def moved(offset: int, change: Change) -> int:
    """Where an offset is after the change."""
    if offset >= change.old_end:
        return offset + change.shift
    return min(offset, change.new_end)


class Keystrokes:
    """The main thread notes each edit, and the worker takes those that it has analysed."""

    def __init__(self) -> None:
        self.cursor: Cursor | None = None
        self.expects_margins = False  # Whether we have just asked the editor to change some.
        self._waiting: deque[Keystroke] = deque()

    def note(self, path: str, old: Source, new: Source, version: int, *, is_ranged: bool) -> None:
        change = new.change_since(old)
        start, old_end, new_end = change
        last = self.cursor if self.cursor and self.cursor.path == path else None
        is_near = last is not None and _is_near(old, change, last.offset)
        if last and _is_margin(old, new, change):
            # Indentation is the editor's doing as often as the user's.
            since = min(last.since, moved(last.since, change))
            if new.line_of(start) < old.line_of(last.offset) and not self.expects_margins:
                since = max(since, new_end + 1)  # The user went back to set this one.
            offset, until = moved(last.offset, change), moved(last.until, change)
            self.cursor = last._replace(offset=offset, since=since, until=until)
            is_near = True
        elif _is_typed(new, change, is_ranged=is_ranged):
            self.expects_margins &= start == new_end  # Unless it took a bracket back.
            text = new.part(start, new_end)
            is_key = start in (old_end, new_end) or len(text) == 1 < old_end - start or is_near
            since = min(last.since, start) if last and is_near else start
            until = max(moved(last.until, change), new_end) if last and is_near else new_end
            # A whole text with one more character is typing only if it follows another such.
            goes_on = is_ranged or (last is not None and last.offset == start)
            now = time.monotonic() if goes_on else -math.inf
            self.cursor = Cursor(path, new_end - (text in _PAIRS), since, until, is_key, now)
        else:
            self.cursor = None
        self._waiting.append(Keystroke(version, path, change, not is_near))

    def take(self, version: int) -> Iterator[Keystroke]:
        while self._waiting and self._waiting[0].version <= version:
            yield self._waiting.popleft()


def _is_near(old: Source, change: Change, offset: int) -> bool:
    """On the cursor's line, or with only blanks between."""
    low, high = (change.old_end, offset) if change.old_end <= offset else (offset, change.start)
    between = old.part(low, min(high, low + 2000))
    return b"\n" not in between or not between.strip()


def _is_margin(old: Source, new: Source, change: Change) -> bool:
    start, old_end, new_end = change
    line = max(new.line_start(start), start - _MOST_BYTES)
    is_small = max(old_end, new_end) - start <= _MOST_BYTES
    return is_small and not (old.part(line, old_end) + new.part(line, new_end)).strip(b" \t")


def _is_typed(new: Source, change: Change, *, is_ranged: bool) -> bool:
    start, old_end, new_end = change
    if max(old_end, new_end) - start > _MOST_BYTES:
        return False
    text = new.slice(start, new_end)
    if is_ranged:
        return text.strip().count("\n") <= (start == old_end)
    return start == old_end and len(text) == 1
