"""Which findings more typing at the cursor could mend, so that they can wait for a pause."""

from __future__ import annotations

from functools import cached_property

from ampl_lsp.features.common.data_cursor import cursor as word_in_data
from ampl_lsp.features.common.model_cursor import brackets, mode_at, statement_before
from ampl_lsp.features.common.view import View
from ampl_lsp.features.completion.model import offers
from ampl_lsp.project.analysis import Span
from ampl_lsp.project.diagnostics import LocatedFinding
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.keywords import PREFIX_WORDS
from ampl_lsp.syntax.lexer import Token, code_tokens, code_tokens_in
from ampl_lsp.syntax.parsers import stuck_at

_NEVER = ("invalid-character", "file-encoding", "internal-error")
# What a statement that is yet to come may supply.
_ABSENT = ("missing-value", "missing-data", "no-model", "unused-declaration")
# How data is misread while only some of its names are declared.
_OF_THE_UNDECLARED = ("undefined-name", "syntax-error", "data-shape")
_UNKNOWN_WORD = ("undefined-name", "invalid-subscript", "not-within")
# What is certain of a word once it has ended, however its statement goes on.
_OF_A_NAME = ("undefined-name", "duplicate-declaration", "reserved-word")
_OF_A_CALL = ("subscript-count", "argument-count", "swapped-subscripts")
_OF_DATA = (
    *_UNKNOWN_WORD, "out-of-bounds", "wrong-type", "data-for-computed", "duplicate-member",
    "duplicate-value", "duplicate-default",
)  # fmt: skip
_LONGEST_JUDGED = 5000
_PUNCTUATION = frozenset("()[]{},;")


class Unfinished:
    """The text at the cursor. Unless `is_key`, it came in whole words, as by a paste or a fix."""

    def __init__(self, view: View, offset: int, *, is_key: bool) -> None:
        self.view, self.offset, self.is_key = view, offset, is_key
        self.statement = statement_before(view, offset)
        self.start = view.document.start_of[self.statement] if self.statement else offset
        last = self.statement or view.document.statement_at(offset)
        mode = mode_at(view, offset)
        self.is_data = isinstance(last.node, nodes.Data) if last else mode == "data"

    def could_mend(self, found: LocatedFinding) -> bool:
        span, code = found.span, found.code
        is_here = span.path == self.view.path
        if code in _NEVER:
            return False
        if self._is_directive:
            return code != "syntax-error"
        if code in _ABSENT:
            return self.is_key or self._is_broken
        if self.statement is None:
            return self.is_key and self._awaits_a_statement(found)
        if not (self.is_key or self._is_broken):
            return False
        if not is_here:
            return True
        if span.end <= self.start > span.start:
            return code != "syntax-error" or self._goes_on_from_above
        if code == "syntax-error":
            return self._mends_data(span) if self.is_data else self._is_viable
        if (span.start, span.end) == (self._word_start, self.offset) and code in _UNKNOWN_WORD:
            return self._starts_something(code)
        return span.end > self._word_start or not self._is_certain(found)

    def _awaits_a_statement(self, found: LocatedFinding) -> bool:
        """More data may come, and so may the declaration of a name that later text uses."""
        if not found.origin:
            return False
        if self.is_data:
            is_in_model = not isinstance(found.origin[1].place.statement.node, nodes.Data)
            return is_in_model and found.code != "syntax-error"
        is_later = found.span.path != self.view.path or found.span.start >= self.offset
        return is_later and found.code in _OF_THE_UNDECLARED

    @cached_property
    def _is_directive(self) -> bool:
        line = max(self.view.source.line_start(self.offset), self.offset - 500)
        return self.is_key and b"ampl-lsp:" in self.view.source.part(line, self.offset)

    @property
    def _is_broken(self) -> bool:
        return bool(self.statement and self.statement.findings)

    @cached_property
    def _tokens(self) -> list[Token]:
        start = max(self.start, self.offset - _LONGEST_JUDGED)
        return code_tokens_in(self.view.source, start, self.offset)

    @cached_property
    def _word_start(self) -> int:
        """That of the word that the cursor ends, or else the cursor."""
        if self.statement and (data := self.view.data(self.statement)):
            return (
                self.start + word_in_data(data.tokens, self.statement, self.offset - self.start)[1]
            )
        start = self.offset
        for token in reversed(self._tokens):
            if token.end < start or token.text in _PUNCTUATION:
                break
            if token.kind == "name" and start == self.offset:
                return token.start
            start = token.start  # Several may yet become one, as in `1e-` and `<=`.
        return start

    @cached_property
    def _goes_on_from_above(self) -> bool:
        """Whether this only seems a statement of its own, and is part of an open one before it."""
        before = statement_before(self.view, self.start)
        return before is not None and self._can_end_well(self.view.document.start_of[before])

    @cached_property
    def _is_viable(self) -> bool:
        return self._can_end_well(self.start) or self._goes_on_from_above

    def _can_end_well(self, start: int) -> bool:
        text = self.view.source.text
        if self.is_data or self.offset - start > _LONGEST_JUDGED:
            return True
        end = min([self._word_start, *(t.start for t in self._tokens if t.kind.startswith("open"))])
        typed = text[start:end].rstrip()
        if not self.view.source.text[self.start : self.offset].rstrip(b"s.t"):
            typed = text[start : self.start].rstrip()  # The first keys of `s.t.`.
        stuck = stuck_at(typed)
        return stuck is None or not code_tokens(typed, stuck)

    def _mends_data(self, span: Span) -> bool:
        """A slip in the body stays, once the cursor has left its line."""
        text = self.view.source.text
        is_in_head = text.find(b":=", self.start, self.offset) < 0
        return is_in_head or b"\n" not in text[span.end : self.offset].rstrip()

    def _starts_something(self, code: str) -> bool:
        typed = self.view.source.slice(self._word_start, self.offset).strip("'\"")
        if code == "undefined-name" and self._may_be_a_dummy(self._word_start):
            return True
        found = offers(self.view, self.offset)
        labels = [item.label.strip("'\"") for item in found.items]
        return not labels or any(label.startswith(typed) for label in labels)

    def _may_be_a_dummy(self, offset: int) -> bool:
        """Whether `in` could yet follow the name there."""
        clauses = (each.arguments[-1] for each in brackets(self._tokens) if each.opener == "{")
        return not self.is_data and any(
            clause and clause[0].start <= offset and all(token.text != "in" for token in clause)
            for clause in clauses
        )

    def _is_certain(self, found: LocatedFinding) -> bool:
        if self.is_data:
            is_in_a_key = found.code.startswith("duplicate") and any(brackets(self._tokens))
            return found.code in _OF_DATA and not is_in_a_key
        if found.code in _OF_A_CALL:
            is_open = any(each.opener != "{" for each in brackets(self._tokens))
            return not is_open and found.span.end < self._tokens[-1].start
        if self.view.source.slice(found.span.start, found.span.end) in PREFIX_WORDS:
            return False  # It is taken for a name until its indexing comes.
        return found.code in _OF_A_NAME and not self._may_be_a_dummy(found.span.start)
