"""Subscripts in a model or command that are outside their index set."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ampl_lsp.evaluation import lookup
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import Frame
from ampl_lsp.evaluation.indexing import clause_holds, domain_holds, keyed
from ampl_lsp.evaluation.search import Path, Search
from ampl_lsp.evaluation.set_families import any_unknown
from ampl_lsp.model.nouns import declared_here
from ampl_lsp.model.proofs import unproven
from ampl_lsp.model.terms import Clause, Constant, DummyUse, EntityUse, Fold, Term, walk
from ampl_lsp.rules.dialects import in_ampl_only
from ampl_lsp.rules.phrases import when
from ampl_lsp.rules.reasons import Reason, invalid_key
from ampl_lsp.syntax.findings import Finding, Fix, replacement
from ampl_lsp.text.cells import Cells, Mask, model_text, row_at, subscripted_text
from ampl_lsp.text.wording import others


class BadReference(NamedTuple):
    """The detail of an invalid subscript in a model."""

    use: EntityUse
    reason: Reason


class Reference:
    def __init__(self, search: Search, use: EntityUse, path: Path) -> None:
        self.search, self.use, self.path = search, use, path
        self.evaluator = search.evaluator
        self.state = self.evaluator.states[use.entity]
        self.domain = use.entity.domain

    def keys(self, frame: Frame) -> list[Cells]:
        return [self.evaluator.value(subscript, frame) for subscript in self.use.operands]

    def _validity(self, keys: Sequence[Cells], count: int) -> Cells:
        return domain_holds(
            self.evaluator.inside(self.state), self.domain, keyed(self.domain, keys, count)
        )

    def _is_invalid(self, frame: Frame) -> Mask:
        keys = self.keys(frame)
        failing: Mask = self._validity(keys, frame.count) == 0
        return failing & ~any_unknown(keys, frame.count) if failing.any() else failing

    def _may_fail(self, part: Clause | Term) -> bool:
        """Tests one clause, or the condition, on just the subscripts that it looks at."""
        looked_at = part.free.union(part.dummies) if isinstance(part, Clause) else part.free
        subscripts = {
            d: s for d, s in zip(self.domain.dummies, self.use.operands) if d in looked_at
        }
        inner = self.evaluator.inside(self.state)
        holds = (
            partial(clause_holds, inner, part)
            if isinstance(part, Clause)
            else partial(inner.truth, part)
        )

        def fails(frame: Frame) -> Mask:
            columns = ((d, self.evaluator.value(s, frame)) for d, s in subscripts.items())
            failing: Mask = holds(Frame(frame.count, columns)) == 0
            return failing

        free = frozenset().union(*(subscript.free for subscript in subscripts.values()))
        return self.search.may_fail(self.path, free, fails)

    def invalid_subscript(self, coefficients: Sequence[Term]) -> Finding | None:
        """`coefficients` multiply the reference from the left."""
        finding = self._invalid_subscript()
        if finding and coefficients and not self._fails_despite(coefficients):
            note = "; AMPL may pass over it, as it is multiplied by 0"
            return finding._replace(message=finding.message + note, severity="warning")
        return in_ampl_only(finding) if finding and self._fits_in_mathprog() else finding

    def _fails_despite(self, coefficients: Sequence[Term]) -> bool:
        def fails(frame: Frame) -> Mask:
            failing = self._is_invalid(frame)
            for coefficient in coefficients:
                failing &= self.evaluator.value(coefficient, frame) != 0
            return failing

        free = self.use.free.union(*(coefficient.free for coefficient in coefficients))
        try:
            return any(fails(batch).any() for batch in self.search.rows(self.path, free))
        except LimitReached:
            return True

    def _fits_in_mathprog(self) -> bool:
        """There a remainder has the sign of the divisor."""
        own = self.evaluator
        terms = walk(self.use.operands)
        if own.is_mathprog or not any(isinstance(t, Fold) and "mod" in t.operators for t in terms):
            return False
        search = Search(Evaluator(own.states, True, own.budget), self.search.start)
        return Reference(search, self.use, self.path)._invalid_subscript() is None

    def _invalid_subscript(self) -> Finding | None:
        use = self.use
        if not any(self._may_fail(part) for part in unproven(use)):
            return None
        found = self.search.witnesses(self.path, use.free, self._is_invalid, self.keys)
        if found is None:
            return None
        keys = self.keys(found.first)
        reason = invalid_key(
            self.evaluator.inside(self.state), self.domain, keyed(self.domain, keys, 1)
        )
        blamed = None if reason.position is None else use.operands[reason.position]
        fixes: tuple[Fix, ...] = ()
        if isinstance(blamed, Constant) and reason.meant is not None:
            fixes = replacement(blamed.place, model_text(reason.meant))
        is_plain = all(isinstance(subscript, Constant | DummyUse) for subscript in use.operands)
        message = (
            f"{subscripted_text(use.entity.name, row_at(keys, 0))}: {reason.text}"
            f"{'' if is_plain else when(found.first, use.free)}{others(found.total - 1)}"
            f"{reason.advice if fixes else ''}"
        )
        detail = BadReference(use, reason)
        return Finding(
            "invalid-subscript", use.place, message, declared_here(use.entity), fixes, detail=detail
        )

    def is_not_given(self, frame: Frame) -> Mask:
        keys = self.keys(frame)
        table = lookup.settled(self.evaluator, self.state).table
        lacking: Mask = table.find(keys, frame.count) < 0
        if self.use.entity.kind == "var":
            lacking[:] = True  # A starting value does not replace its bounds.
        if lacking.any():
            lacking &= (self._validity(keys, frame.count) == 1) & ~any_unknown(keys, frame.count)
        return lacking

    def keys_not_given(self) -> Iterator[Frame]:
        """Those for which the declaration's own expressions must be worked out."""
        found = self.search.witnesses(self.path, self.use.free, self.is_not_given, self.keys)
        if found:
            yield keyed(self.domain, found.keys, len(found.keys[0]) if found.keys else 1)
