"""The body of a data statement as segments: lists and tables, each under its template."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ampl_lsp.data.blocks import Layout, Source
from ampl_lsp.data.head import missing_assignment
from ampl_lsp.syntax.findings import MOST_PER_STATEMENT, Finding, Fix, insertion, replacement
from ampl_lsp.syntax.tokens import Tokens
from ampl_lsp.text.cells import DOT_BITS, MARK_BASE, STRING_BASE, Mask, bits
from ampl_lsp.text.wording import counted


class Shape(NamedTuple):
    """What the declarations say that a record holds."""

    name: str
    arity: int | None  # None if unknown; then only the punctuation is checked.
    numeric: tuple[bool, ...]  # One for each parameter; none for a set.


class Segment(NamedTuple):
    layout: Layout
    start: int
    end: int
    header: int | None = None  # The first label of a table.


def _is_mark(patterns: NDArray[np.int64]) -> Mask:
    marks: Mask = (patterns >= MARK_BASE) & (patterns < STRING_BASE) & (patterns != DOT_BITS)
    return marks


class Segments:
    """`is_whole` is false if a fault made it skip some of the statement.

    With `stop`, the template and `(tr)` are left as they stand at that token.
    """

    def __init__(self, tokens: Tokens, start: int, shape: Shape, stop: int | None = None) -> None:
        self.tokens, self.shape = tokens, shape
        self.found: list[Segment] = []
        self.templates: list[range] = []
        self.findings: list[Finding] = []
        self.is_whole = True
        self.opener, self.closer = "[]" if shape.numeric else "()"
        self.template: list[int] | None = None  # Its tokens; None stands for all `*`.
        self.is_usable = shape.arity is not None
        self.is_transposed = False
        at = start
        while (
            at < (len(tokens) + 1 if stop is None else stop)
            and len(self.findings) < MOST_PER_STATEMENT
        ):
            at = self._step(at)
        self.is_whole &= at > len(tokens)

    def _fault(
        self, code: str, token: int, message: str, last: int | None = None, *fixes: Fix
    ) -> None:
        self.findings.append(Finding(code, self.tokens.place(token, last), message, fixes=fixes))

    def _step(self, at: int) -> int:
        tokens = self.tokens
        mark = tokens.mark(at)
        brackets = mark + tokens.mark(at + 2) if mark and tokens.member(at + 1) == "tr" else ""
        # Published models also write [tr], which with one key would be a template.
        is_clear = self.shape.arity != 1 or (brackets == "()" and bool(self.shape.numeric))
        if brackets in ("()", "[]") and is_clear:
            self.is_transposed = True
            colon = tokens.mark(at + 3) == ":"
            bare_header = not tokens.mark(at + 3) and tokens.mark(tokens.next_mark(at + 3)) in (
                "=",
                ":",
            )
            return self._table(at + 3 + colon) if colon or bare_header else at + 3
        if mark in ("(", "["):
            return self._template(at)
        if mark == ":":
            return self._table(at + 1)
        if mark == "=":
            return at + 1
        if mark == ";":  # In an included file.
            self.is_whole = at + 1 == len(tokens) and self.is_whole
            return len(tokens) + 1
        if mark in (")", "]", "*"):
            cure = "belongs in a template such as [a,*]" if mark == "*" else "closes nothing"
            self._fault("syntax-error", at, f"this '{mark}' {cure}")
            self.is_whole = self.is_usable = False
            return at + 1
        return self._list(at)

    def free_positions(self) -> list[int]:
        """The positions that the template leaves open."""
        if self.template is None:
            return list(range(self.shape.arity or 0))
        return [n for n, token in enumerate(self.template) if self.tokens.mark(token) in ("*", ":")]

    def _sources(self, filled: dict[int, Source]) -> tuple[Source, ...]:
        fixed = self.template or []
        return tuple(
            filled.get(n) or Source("template", fixed[n]) for n in range(self.shape.arity or 0)
        )

    def _list(self, at: int) -> int:
        tokens, end = self.tokens, self.tokens.next_mark(at)
        free = self.free_positions()
        stride = len(free) + len(self.shape.numeric)
        if tokens.mark(end) == "=" and self._is_header(at, end, stride):
            place = tokens.place(at)
            message = "a table needs a ':' before its column labels"
            self._fault("syntax-error", at, message, None, *insertion(place.before, ": "))
            return self._table(at)
        colon = next((t for t in self.template or () if tokens.mark(t) == ":"), None)
        if self.is_usable and colon is not None and end > at:
            message = "a ':' in a template stands for a table's columns; before a list, write '*'"
            self._fault("data-shape", colon, message, None, *replacement(tokens.place(colon), "*"))
            self.is_whole = self.is_usable = False
        if self.is_usable and stride:
            sources = self._sources({position: Source("row", n) for n, position in enumerate(free)})
            self.found.append(Segment(Layout(sources, stride, len(free)), at, end))
        return end + (end == len(tokens))

    def _is_header(self, at: int, end: int, stride: int) -> bool:
        """Whether words before `:=` are column labels rather than records."""
        tokens, numeric = self.tokens, self.shape.numeric
        if not numeric:
            return any(tokens.member(token) in ("+", "-") for token in (end + 2, end + 3))
        if len(numeric) > 1 or not self.is_usable or len(self.free_positions()) < 2:
            return False
        following = tokens.next_mark(end + 1) - end - 1
        ends_in_word = numeric[0] and isinstance(tokens.member(end - 1), str)
        return ends_in_word or (end - at) % stride > 0 or following % stride > 0

    def _template(self, at: int) -> int:
        tokens, arity = self.tokens, self.shape.arity
        close = tokens.next_mark(at + 1)
        while tokens.mark(close) in ("*", ":"):
            close = tokens.next_mark(close + 1)
        opener, closer = tokens.mark(at), tokens.mark(close)
        if closer not in (")", "]"):
            partner = ")" if opener == "(" else "]"
            self._fault("syntax-error", at, f"this '{opener}' is never closed; add '{partner}'")
            self.is_whole = self.is_usable = False
            return close + (close == len(tokens))
        if (opener, closer) != (self.opener, self.closer):
            kind = "param" if self.shape.numeric else "set"
            edits = (tokens.place(at), self.opener), (tokens.place(close), self.closer)
            message = f"in a {kind} statement, keys go between '{self.opener}' and '{self.closer}'"
            self._fault(
                "syntax-error", at, message, close, Fix(f"Use {self.opener} {self.closer}", edits)
            )
        items = list(range(at + 1, close))
        if arity is None:
            return close + 1
        is_plain = tokens.next_mark(at + 1) == close
        if (
            is_plain
            and not self.shape.numeric
            and self.is_usable
            and len(items) == len(self.free_positions())
        ):
            return self._records(at, close)
        if len(items) != arity:
            what = "member" if is_plain and not self.shape.numeric else "template"
            unit = counted(arity, "subscript" if self.shape.numeric else "component")
            message = (
                f"this {what} has {counted(len(items), 'item')}, but {self.shape.name} takes {unit}"
            )
            values = tokens.span(at + 1, close)
            if what == "template" and close + 1 == len(tokens) and not np.isnan(values).any():
                message = (
                    "data takes no list in brackets; write each value after its "
                    f"{'key' if arity == 1 else 'keys'}, or as a table"
                    if arity
                    else "data takes no brackets around a value"
                )
            self._fault("data-shape", at, message, close)
            self.is_whole, self.is_usable = False, self.is_usable and what == "member"
            return close + 1
        self.is_usable, self.is_transposed = True, False
        if is_plain and (
            not self.shape.numeric
            or tokens.next_mark(close + 1) == close + 1 + len(self.shape.numeric)
        ):
            self.template = None
            return self._records(at, close)
        self.template = items
        self.templates.append(range(at + 1, close))
        return close + 1

    def _records(self, at: int, close: int) -> int:
        """Takes at once all the records like `(a,b)` or `[a,b] 3` that follow each other."""
        patterns, width = bits(self.tokens.cells), len(self.shape.numeric)
        stride = close - at + 1 + width
        records, step = 1, 8
        while step:
            start = at + records * stride
            count = min(step, (len(patterns) - start) // stride)
            grid = patterns[start : start + count * stride].reshape(count, stride)
            alike = (grid[:, 0] == patterns[at]) & (grid[:, close - at] == patterns[close])
            alike &= _is_mark(grid).sum(axis=1) == 2
            good = count if alike.all() else int(alike.argmin())
            records += good
            step = step * 8 if good == step else 0
        end = at + records * stride
        if width and records > 1 and end < len(patterns) and self.tokens.mark(end) in ("", "."):
            end -= stride  # The last one has too many values, and is read on its own.
        sources = self._sources(
            {position: Source("row", n + 1) for n, position in enumerate(self.free_positions())}
        )
        self.found.append(Segment(Layout(sources, stride, stride - width), at, end))
        return end

    def _table(self, at: int) -> int:
        tokens = self.tokens
        headers = [range(at, tokens.next_mark(at))]
        while tokens.mark(headers[-1].stop) == ":":
            headers.append(range(headers[-1].stop + 1, tokens.next_mark(headers[-1].stop + 1)))
        start = headers[-1].stop
        if (
            tokens.mark(start) != "="
            and not self.shape.numeric
            and self.shape.arity == 1
            and tokens.mark(at - 1) == ":"
        ):
            message = "a set's members follow ':=', not ':'"
            self._fault(
                "syntax-error", at - 1, message, None, *replacement(tokens.place(at - 1), ":=")
            )
            return at
        if tokens.mark(start) != "=":
            later = np.flatnonzero(tokens.starts_line(min(headers[-1].start + 1, start), start))
            last = headers[-1].start + int(later[0]) if len(later) else start - 1
            self.findings.append(missing_assignment(tokens, last, "column labels"))
            self.is_whole = False
            return start + (start == len(tokens))
        while tokens.mark(start) == "=":
            start += 1
        end = tokens.next_mark(start)
        if self.is_usable and (layout := self._table_layout(headers)):
            self.found.append(Segment(layout, start, end, at))
        else:
            self.is_whole &= not self.is_usable or (start == end and not any(headers))
        return end + (end == len(tokens))

    def _table_layout(self, headers: list[range]) -> Layout | None:
        free, first = self.free_positions(), headers[0].start - 1
        if not any(headers):
            return None
        template = self.template or []
        on_top = [n for n, token in enumerate(template) if self.tokens.mark(token) == ":"]
        if not on_top:
            on_top = free[: len(headers)] if self.is_transposed else free[-len(headers) :]
        at_left = [position for position in free if position not in on_top]
        if uneven := next((row for row in headers if len(row) != len(headers[0])), None):
            message = (
                f"this header row has {counted(len(uneven), 'label')}, "
                f"but the first has {len(headers[0])}"
            )
            self._fault("data-shape", uneven.start - 1, message, uneven.stop - 1)
        elif len(self.shape.numeric) > 1:
            self._fault(
                "data-shape", first, "several parameters side by side take rows, not a table"
            )
        elif len(on_top) != len(headers) or (not at_left and not template):
            owner = "the template leaves" if template else f"{self.shape.name} takes"
            message = (
                f"this table needs at least {len(headers) + 1} keys for each value, "
                f"but {owner} {len(free)}"
            )
            self._fault("data-shape", first, message, headers[-1].stop - 1)
        else:
            filled = {position: Source("row", n) for n, position in enumerate(at_left)}
            filled |= {
                position: Source("column", row.start) for position, row in zip(on_top, headers)
            }
            stride = len(at_left) + len(headers[0])
            return Layout(self._sources(filled), stride, len(at_left), True, self.is_transposed)
        return None
