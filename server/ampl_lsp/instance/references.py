"""Whether a reference names members that exist and have values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ampl_lsp.instance import lookup
from ampl_lsp.instance.budget import LimitReached
from ampl_lsp.instance.domains import clause_holds, domain_holds, domain_size, keyed
from ampl_lsp.instance.evaluator import Evaluator
from ampl_lsp.instance.explaining import Reason, invalid_key, when
from ampl_lsp.instance.families import any_unknown
from ampl_lsp.instance.frames import Frame
from ampl_lsp.instance.paths import Path, Search
from ampl_lsp.instance.values import Value
from ampl_lsp.model.names import declared_here
from ampl_lsp.model.proofs import unproven
from ampl_lsp.model.terms import Clause, Constant, DummyUse, EntityUse, Term
from ampl_lsp.syntax.findings import Finding, Fix, replacement
from ampl_lsp.text.cells import Cells, Mask, model_text, row_at, subscripted_text
from ampl_lsp.text.wording import others


class Gap(NamedTuple):
    """Keys that a reference asks for, and that have no value."""

    value: Value
    use: EntityUse
    keys: Sequence[Cells]
    total: int


class BadReference(NamedTuple):
    """The detail of an invalid subscript in a model."""

    use: EntityUse
    reason: Reason


def _may_have_gaps(value: Value) -> bool:
    if not value.entity.holds_data or not value.supply:
        return False
    evaluator = Evaluator.of(value)
    given = lookup.settled(evaluator, value)
    if given.formula or not given.is_whole:
        return False
    try:
        return (
            not value.entity.domain.is_product
            or domain_size(evaluator, value.entity.domain) > given.valid_keys
        )
    except LimitReached:
        return True


def may_have_gaps(value: Value) -> bool:
    return value.fact("may have gaps", _may_have_gaps)


def literal_keys_pass(evaluator: Evaluator, value: Value, uses: Sequence[EntityUse]) -> list[bool]:
    """For references whose subscripts are all literals, whether each is sure to be fine."""
    passed: set[tuple[object, ...]] = value.fact("passed keys", lambda _: set())
    keys = [tuple([s.value for s in use.operands if isinstance(s, Constant)]) for use in uses]
    new = {key: use for key, use in zip(keys, uses) if key not in passed}
    if new:
        cells = [[s.cell for s in use.operands if isinstance(s, Constant)] for use in new.values()]
        columns, domain = list(np.array(cells).T), value.entity.domain
        fine = domain_holds(Evaluator.of(value), domain, keyed(domain, columns, len(new))) != 0
        if may_have_gaps(value):
            fine &= lookup.settled(evaluator, value).table.index.find(columns, len(new)) >= 0
        passed.update(key for key, is_fine in zip(new, fine.tolist()) if is_fine)
    return [key in passed for key in keys]


class Reference:
    def __init__(self, search: Search, use: EntityUse, path: Path) -> None:
        self.search, self.use, self.path = search, use, path
        self.evaluator = search.evaluator
        self.value = self.evaluator.values[use.entity]
        self.domain = use.entity.domain

    def _keys(self, frame: Frame) -> list[Cells]:
        return [self.evaluator.value(subscript, frame) for subscript in self.use.operands]

    def _validity(self, keys: Sequence[Cells], count: int) -> Cells:
        return domain_holds(
            self.evaluator.inside(self.value), self.domain, keyed(self.domain, keys, count)
        )

    def _is_invalid(self, frame: Frame) -> Mask:
        keys = self._keys(frame)
        failing: Mask = self._validity(keys, frame.count) == 0
        return failing & ~any_unknown(keys, frame.count) if failing.any() else failing

    def _may_fail(self, part: Clause | Term) -> bool:
        """Tests one clause, or the condition, on just the subscripts that it looks at."""
        looked_at = part.free.union(part.dummies) if isinstance(part, Clause) else part.free
        subscripts = {
            d: s for d, s in zip(self.domain.dummies, self.use.operands) if d in looked_at
        }
        inner = self.evaluator.inside(self.value)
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

    def invalid_subscript(self) -> Finding | None:
        use = self.use
        if not use.operands or not any(self._may_fail(part) for part in unproven(use)):
            return None
        found = self.search.witnesses(self.path, use.free, self._is_invalid, self._keys)
        if found is None:
            return None
        keys = self._keys(found.first)
        reason = invalid_key(
            self.evaluator.inside(self.value), self.domain, keyed(self.domain, keys, 1)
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

    def _is_not_given(self, frame: Frame) -> Mask:
        keys = self._keys(frame)
        table = lookup.settled(self.evaluator, self.value).table
        lacking: Mask = table.index.find(keys, frame.count) < 0
        if self.use.entity.kind == "var":
            lacking[:] = True  # A starting value does not replace its bounds.
        if lacking.any():
            lacking &= (self._validity(keys, frame.count) == 1) & ~any_unknown(keys, frame.count)
        return lacking

    def gap(self) -> Gap | None:
        use = self.use
        if use.suffix or not may_have_gaps(self.value):
            return None
        if not self.search.may_fail(self.path, use.free, self._is_not_given):
            return None
        found = self.search.witnesses(self.path, use.free, self._is_not_given, self._keys)
        return found and Gap(self.value, use, found.keys, found.total)

    def keys_not_given(self) -> Iterator[Frame]:
        """Those for which the declaration's own expressions must be worked out."""
        found = self.search.witnesses(self.path, self.use.free, self._is_not_given, self._keys)
        if found:
            yield keyed(self.domain, found.keys, len(found.keys[0]) if found.keys else 1)
