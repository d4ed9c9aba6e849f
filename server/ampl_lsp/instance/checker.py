"""What generating a declaration, or running a command, would stumble on."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ampl_lsp.instance import lookup, membership, restrictions
from ampl_lsp.instance.arithmetic import RELATIONS
from ampl_lsp.instance.budget import LimitReached
from ampl_lsp.instance.domains import Guard, keyed
from ampl_lsp.instance.evaluator import Evaluator, operator_of
from ampl_lsp.instance.explaining import outside, when
from ampl_lsp.instance.frames import ONE_ROW, Frame
from ampl_lsp.instance.operations import Hazard, hazards, why_false
from ampl_lsp.instance.paths import Path, Search, narrowed
from ampl_lsp.instance.references import Gap, Reference, literal_keys_pass
from ampl_lsp.instance.values import Value
from ampl_lsp.model.proofs import may_be_string
from ampl_lsp.model.terms import Constant, Domain, DummyUse, Entity, EntityUse, Loop, Term
from ampl_lsp.syntax.findings import MOST_PER_STATEMENT, Finding, Place
from ampl_lsp.text.cells import Cells, Mask, is_unknown, row_at, subscripted_text
from ampl_lsp.text.wording import others

_MOST_GUARDS = 200
_LEAVES = Constant, DummyUse


class Outcome(NamedTuple):
    findings: Sequence[Finding] = ()
    gaps: Sequence[Gap] = ()
    absent: Sequence[EntityUse] = ()  # Of sets and parameters with no data at all.


NOTHING_WRONG = Outcome()


def check_entity(value: Value) -> Outcome:
    return value.fact("outcome", _check_entity)


def _check_entity(value: Value) -> Outcome:
    entity = value.entity
    if value.is_doubted or entity.kind not in (
        "set",
        "param",
        "var",
        "constraint",
        "objective",
        "check",
    ):
        return NOTHING_WRONG
    checker = Checker(Evaluator.of(value), entity.place, value)
    if is_lazy(value):
        checker.given_values(value)
    else:
        checker.whole_declaration(value)
    return checker.outcome()


def is_lazy(value: Value) -> bool:
    """Whether it is worked out only for the keys that something asks for."""
    entity = value.entity
    if value.is_mathprog:
        return entity.holds_data or entity.kind == "var"
    return entity.holds_data and not entity.definition


def _is_safe(value: Value) -> bool:
    checker = Checker(Evaluator.of(value), value.entity.place, value)
    checker.whole_declaration(value)
    return not any(checker.outcome())


class Checker:
    """`own` is the declaration being checked, if it is one."""

    def __init__(self, evaluator: Evaluator, place: Place, own: Value | None = None) -> None:
        self.evaluator, self.place, self.own = evaluator, place, own
        self.search = Search(evaluator, ONE_ROW)
        self.findings: dict[Place, Finding] = {}
        self.gaps: list[Gap] = []
        self.absent: dict[Entity, EntityUse] = {}
        self._literals: dict[Entity, list[tuple[EntityUse, Path]]] = {}
        self._cleared: set[object] = set()

    def outcome(self) -> Outcome:
        self._check_literals()
        if not (self.findings or self.gaps or self.absent):
            return NOTHING_WRONG
        return Outcome(list(self.findings.values()), self.gaps, list(self.absent.values()))

    def _report(self, finding: Finding) -> None:
        self.findings.setdefault(finding.place, finding)

    def _limit(self, limit: LimitReached) -> None:
        self._report(limit.finding(self.place))

    def whole_declaration(self, value: Value) -> None:
        entity = value.entity
        path = self.domain(entity.domain, ())
        self._members(value, path)
        try:
            if entity.is_recursive:
                for finding in lookup.computed(self.evaluator, value).findings:
                    if finding.code == "evaluation-error":
                        self._report(finding)
            if entity.kind == "check":
                self._check(entity.bodies[0], entity.domain, path)
        except LimitReached as limit:
            self._limit(limit)

    def given_values(self, value: Value) -> None:
        entity, table = value.entity, lookup.settled(self.evaluator, value).table
        self.terms((term for term in entity.domain.terms if not term.free), ())
        if entity.restrictions and len(table.values):
            self._check_literals()
            frame = keyed(entity.domain, table.keys, len(table.values))
            spoiled = is_unknown(table.values)
            start = frame.take(np.flatnonzero(~spoiled)) if spoiled.any() else frame
            self.search = Search(self.evaluator, start)
            self.terms((restriction.term for restriction in entity.restrictions), ())

    def _members(self, value: Value, path: Path) -> None:
        """What is worked out for each key of a declaration."""
        entity = value.entity
        self.terms(entity.bodies, path)
        formula = lookup.settled(self.evaluator, value).formula if entity.holds_data else None
        if formula:
            self.terms([formula, *(each.term for each in entity.restrictions)], path)
            try:
                if entity.kind == "set":
                    self._formula_within(entity, formula, path)
                else:
                    self._formula_in_bounds(entity, formula, path)
            except LimitReached as limit:
                self._limit(limit)

    def domain(self, domain: Domain, path: Path) -> Path:
        for clause in domain.clauses:
            self.terms(clause.terms, path)
            path = (*path, clause)
        if domain.condition:
            self.term(domain.condition, path)
            path = (*path, Guard(domain.condition, True))
        return path

    def terms(self, terms: Iterable[Term], path: Path) -> None:
        for term in terms:
            if not isinstance(term, _LEAVES):
                self.term(term, path)

    def term(self, term: Term, path: Path) -> None:
        if isinstance(term, EntityUse):
            self.terms(term.operands, path)
            self.use(term, path)
            return
        operator, operands = operator_of(term), term.operands
        if isinstance(term, Loop):
            if operator in ("exists", "forall") and not self._is_for_solver(term):
                # They stop at the first member that decides them, maybe before any fault.
                path = (*path, Guard(term, None))
            path = self.domain(term.domain, path)
            self.terms(operands, path)
        elif operator in ("if", "==>"):
            self.term(operands[0], path)
            for wanted, branch in zip((True, False), operands[1:]):
                self.term(branch, self._guarded(path, operands[0], wanted))
        elif operator in ("and", "or"):
            inner = path
            for operand in operands:
                self.term(operand, inner)
                inner = self._guarded(inner, operand, operator == "and")
                if len(inner) > _MOST_GUARDS:
                    break
        else:
            self.terms(operands, path)
        for hazard in hazards(term, operator, self.evaluator.is_mathprog):
            self._hazard(hazard, path)

    def _is_for_solver(self, term: Term) -> bool:
        """In a command, a variable is just a value that we do not know."""
        return term.varies and self.own is not None

    def _guarded(self, path: Path, condition: Term, wanted: bool) -> Path:
        """A comparison that is left to the solver has both its branches generated."""
        is_open = self._is_for_solver(condition) and operator_of(condition) in RELATIONS
        return path if is_open else (*path, Guard(condition, wanted))

    def _hazard(self, hazard: Hazard, path: Path) -> None:
        term = hazard.term
        key = (
            hazard.kind,
            term.dummy if isinstance(term, DummyUse) else term,
            narrowed(path, term.free),
        )
        test = partial(hazard.fails, self.evaluator)
        try:
            if key in self._cleared or not self.search.may_fail(path, term.free, test):
                self._cleared.add(key)
            elif found := self.search.witnesses(path, term.free, test):
                message = hazard.message(self.evaluator, found.first) + others(found.total - 1)
                self._report(Finding("evaluation-error", term.place, message, detail=hazard))
        except LimitReached as limit:
            self._limit(limit)

    def use(self, use: EntityUse, path: Path, *, is_read: bool = True) -> None:
        value = self.evaluator.values[use.entity]
        if value.is_doubted:
            return
        if (
            value.is_absent
            and is_read
            and use.entity not in self.absent
            and self.search.is_reached(path)
        ):
            self.absent[use.entity] = use
        if is_read and use.operands and all(isinstance(each, Constant) for each in use.operands):
            self._literals.setdefault(use.entity, []).append((use, path))
        else:
            self._reference(use, path, is_read)

    def _check_literals(self) -> None:
        """Generated models have these by the million, so they are tested together first."""
        literals, self._literals = self._literals, {}
        for entity, uses in literals.items():
            value = self.evaluator.values[entity]
            try:
                passes = literal_keys_pass(self.evaluator, value, [use for use, _ in uses])
            except LimitReached as limit:
                self._limit(limit)
                continue
            if self._has_unsafe_formula(value):
                passes = [False] * len(uses)
            failing = [pair for pair, has_passed in zip(uses, passes) if not has_passed]
            for use, path in failing:
                if len(self.findings) + len(self.gaps) < 10 * MOST_PER_STATEMENT:
                    self._reference(use, path, True)

    def _has_unsafe_formula(self, value: Value) -> bool:
        entity = value.entity
        if value is self.own or not is_lazy(value):
            return False
        formula = lookup.settled(self.evaluator, value).formula if entity.holds_data else None
        if isinstance(formula, Constant) and not entity.restrictions and not entity.flags:
            return isinstance(formula.value, str)
        return bool(formula or entity.bodies) and not value.fact("is safe", _is_safe)

    def _reference(self, use: EntityUse, path: Path, is_read: bool) -> None:
        reference = Reference(self.search, use, path)
        try:
            if finding := reference.invalid_subscript():
                self._report(finding)
            if is_read and (gap := reference.gap()):
                self.gaps.append(gap)
            if is_read and self._has_unsafe_formula(reference.value):
                for keys in reference.keys_not_given():
                    self._on_demand(reference.value, keys, use)
        except LimitReached as limit:
            self._limit(limit)

    def _on_demand(self, value: Value, keys: Frame, use: EntityUse) -> None:
        inner = Checker(self.evaluator.inside(value), value.entity.place, value)
        inner.search = Search(inner.evaluator, keys)
        inner._members(value, ())
        findings, gaps, absent = inner.outcome()
        for finding in findings:
            self._report(
                finding._replace(related=(*finding.related, (use.place, "it is needed here")))
            )
        self.gaps += gaps
        self.absent = {each.entity: each for each in absent} | self.absent

    def _formula_in_bounds(self, entity: Entity, formula: Term, path: Path) -> None:
        evaluator = self.evaluator
        is_free = not entity.restrictions and not entity.flags - {"symbolic"}
        if is_free and (entity.flags or not may_be_string(formula)):
            return

        def cells_of(frame: Frame) -> Cells:
            return restrictions.as_declared(entity, evaluator.value(formula, frame))

        def fails(frame: Frame) -> Mask:
            failing = np.zeros(frame.count, bool)
            for breach in restrictions.breaches(evaluator, entity, frame, cells_of(frame)):
                failing |= breach.rows
            return failing

        free = formula.free.union(*(each.term.free for each in entity.restrictions))
        if self.search.may_fail(path, free, fails) and (
            found := self.search.witnesses(path, entity.domain.dummies, fails)
        ):
            row, cell = found.first, cells_of(found.first)
            rule = restrictions.breaches(evaluator, entity, row, cell)[0].rule
            place = entity.place if entity.definition else formula.place
            finding = restrictions.describe(evaluator, entity, rule, row, cell, place)
            start = "" if entity.definition else "by default "
            self._report(
                finding._replace(message=start + finding.message + others(found.total - 1))
            )

    def _formula_within(self, entity: Entity, formula: Term, path: Path) -> None:
        evaluator = self.evaluator
        for _, bound, place in entity.restrictions:

            def fails(frame: Frame, bound: Term = bound) -> Mask:
                failing: Mask = membership.within(evaluator, formula, bound, frame) == 0
                return failing

            if found := self.search.find(path, entity.domain.dummies, fails):
                row = found.first
                owners, columns = evaluator.sets(formula, row).members(entity.dim, evaluator.budget)
                strays = np.flatnonzero(evaluator.contains(bound, row.take(owners), columns) == 0)
                reason = outside(evaluator, bound, row, [column[strays[:1]] for column in columns])
                name = subscripted_text(
                    entity.name, row_at([row[d] for d in entity.domain.dummies], 0)
                )
                message = f"{name}: {reason.text}{others(len(strays) + found.total - 2)}"
                related = ((place, f"{entity.name} is restricted here"),)
                self._report(Finding("not-within", entity.place, message, related))

    def _check(self, claim: Term, domain: Domain, path: Path) -> None:
        def fails(frame: Frame) -> Mask:
            failing: Mask = self.evaluator.truth(claim, frame) == 0
            return failing

        if found := self.search.find(path, claim.free, fails):
            row = found.first
            message = f"check fails{when(row, claim.free)}: {why_false(self.evaluator, claim, row)}"
            self._report(Finding("check-failed", claim.place, message + others(found.total - 1)))
