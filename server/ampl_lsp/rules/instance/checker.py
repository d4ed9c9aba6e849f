"""What generating a declaration, or running a command, would stumble on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ampl_lsp.evaluation import lookup
from ampl_lsp.evaluation.arithmetic import RELATIONS
from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.evaluation.entity_state import EntityState
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import ONE_ROW, Frame
from ampl_lsp.evaluation.indexing import Guard, keyed, keys_hold
from ampl_lsp.evaluation.search import Path, Search, narrowed
from ampl_lsp.model.terms import (
    Clause,
    Constant,
    Domain,
    DummyUse,
    Entity,
    EntityUse,
    Fold,
    Loop,
    Piecewise,
    Term,
    operator_of,
)
from ampl_lsp.rules import bounds
from ampl_lsp.rules.instance.arithmetic import (
    Hazard,
    endless_definition,
    hazards,
    infinite_coefficients,
)
from ampl_lsp.rules.instance.checks import failed_check
from ampl_lsp.rules.instance.missing_values import Gap, gap_in, may_have_gaps
from ampl_lsp.rules.instance.piecewise import check_piecewise
from ampl_lsp.rules.instance.rechecking import changed_rows, narrowed_clauses
from ampl_lsp.rules.instance.subscripts import Reference
from ampl_lsp.rules.limits import limit_finding
from ampl_lsp.syntax.findings import MOST_PER_STATEMENT, Finding, Place
from ampl_lsp.text.cells import Cells, Mask, is_unknown

_MOST_GUARDS = 200
_LEAVES = Constant, DummyUse


class Outcome(NamedTuple):
    findings: Sequence[Finding] = ()
    gaps: Sequence[Gap] = ()
    absent: Sequence[EntityUse] = ()  # Of sets and parameters with no data at all.


NOTHING_WRONG = Outcome()


def check_entity(state: EntityState) -> Outcome:
    return state.fact("outcome", _check_entity)


def _check_entity(state: EntityState) -> Outcome:
    entity = state.entity
    if state.is_doubted or entity.kind not in (
        "set",
        "param",
        "var",
        "constraint",
        "objective",
        "check",
    ):
        return NOTHING_WRONG
    checker = Checker(Evaluator.of(state), entity.place, state)
    if is_lazy(state):
        checker.given_values(state)
    else:
        checker.narrowed = narrowed_clauses(state)
        checker.whole_declaration(state)
    outcome = checker.outcome()
    if state.history and not (checker.narrowed or checker.skips_rows) and outcome is NOTHING_WRONG:
        state.history.passed = state
    return outcome


def is_lazy(state: EntityState) -> bool:
    """Whether it is worked out only for the keys that something asks for."""
    entity = state.entity
    if state.is_mathprog:
        return entity.holds_data or entity.kind == "var"
    return entity.holds_data and not entity.definition


def _is_safe(state: EntityState) -> bool:
    checker = Checker(Evaluator.of(state), state.entity.place, state)
    checker.whole_declaration(state)
    return not any(checker.outcome())


def keys_pass(state: EntityState, keys: list[Cells]) -> Mask:
    """Whether a reference with each of these keys is sure to be fine."""
    evaluator, domain = Evaluator.of(state), state.entity.domain
    fine: Mask = keys_hold(evaluator, domain, keys) != 0
    if may_have_gaps(state):
        fine &= lookup.settled(evaluator, state).table.find(keys, len(fine)) >= 0
    return fine


def has_unsafe_formula(state: EntityState) -> bool:
    """Whether asking for a key may run into a fault of its declaration."""
    entity = state.entity
    if not is_lazy(state):
        return False
    formula = lookup.settled(Evaluator({}, False), state).formula if entity.holds_data else None
    if isinstance(formula, Constant) and not entity.restrictions and not entity.flags:
        return isinstance(formula.value, str)
    return bool(formula or entity.bodies) and not state.fact("is safe", _is_safe)


class Checker:
    """`own` is the declaration being checked, if it is one."""

    def __init__(self, evaluator: Evaluator, place: Place, own: EntityState | None = None) -> None:
        self.evaluator, self.place, self.own = evaluator, place, own
        self.search = Search(evaluator, ONE_ROW)
        self.findings: dict[Place, Finding] = {}
        self.gaps: list[Gap] = []
        self.absent: dict[Entity, EntityUse] = {}
        self._literals: dict[Entity, list[tuple[EntityUse, Path]]] = {}
        # For checking only what an edit may have changed.
        self.narrowed: Mapping[Clause, Clause] = {}
        self.skips_rows = False
        self._cleared: set[object] = set()
        self._coefficients: tuple[Term, ...] = ()  # The factors before the term being checked.

    def outcome(self) -> Outcome:
        self._check_literals()
        if not (self.findings or self.gaps or self.absent):
            return NOTHING_WRONG
        return Outcome(list(self.findings.values()), self.gaps, list(self.absent.values()))

    def _report(self, finding: Finding) -> None:
        self.findings.setdefault(finding.place, finding)

    def _limit(self, limit: LimitReached) -> None:
        self._report(limit_finding(limit, self.place))

    def _apply(self, rule: Iterator[Finding]) -> None:
        try:
            for finding in rule:
                self._report(finding)
        except LimitReached as limit:
            self._limit(limit)

    def whole_declaration(self, state: EntityState) -> None:
        entity = state.entity
        path = self.domain(entity.domain, ())
        self._members(state, path)
        if entity.is_recursive:
            self._apply(endless_definition(self.evaluator, state))
        if entity.kind == "check":
            self._apply(failed_check(self.search, entity, path))

    def given_values(self, state: EntityState) -> None:
        entity, settled = state.entity, lookup.settled(self.evaluator, state)
        self.terms((term for term in entity.domain.terms if not term.free), ())
        bounds = [each.term for each in entity.restrictions if not isinstance(each.term, _LEAVES)]
        if bounds and settled.table.count:
            self._check_literals()
            table, rows = settled.table, changed_rows(state)
            self.skips_rows = rows is not None
            keys = table.keys if rows is None else settled.stack.keys_at(rows)
            spoiled = is_unknown(table.values if rows is None else table.at(rows))
            frame = keyed(entity.domain, keys, len(spoiled))
            start = frame.take(np.flatnonzero(~spoiled)) if spoiled.any() else frame
            self.search = Search(self.evaluator, start)
            self.terms(bounds, ())

    def _members(self, state: EntityState, path: Path) -> None:
        """What is worked out for each key of a declaration."""
        entity = state.entity
        self.terms(entity.bodies, path)
        formula = lookup.settled(self.evaluator, state).formula if entity.holds_data else None
        if formula:
            self.terms([formula, *(each.term for each in entity.restrictions)], path)
            rule = bounds.formula_within if entity.kind == "set" else bounds.formula_in_bounds
            self._apply(rule(self.search, entity, formula, path))

    def domain(self, domain: Domain, path: Path) -> Path:
        for clause in domain.clauses:
            self.terms(clause.terms, path)
            path = (*path, self.narrowed.get(clause, clause))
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
            if operator == "inter":
                self.hazard(Hazard("empty", term, operator), path)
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
        elif isinstance(term, Fold) and operator in ("*", "/") and self._is_for_solver(term):
            self._product(term, path)
        else:
            self.terms(operands, path)
        if isinstance(term, Piecewise):
            self._apply(check_piecewise(self.search, term, path))
        for hazard in hazards(term, operator, self.evaluator.is_mathprog):
            self.hazard(hazard, path)

    def _product(self, product: Fold, path: Path) -> None:
        outer = self._coefficients
        for operator, factor in zip(("*", *product.operators), product.operands):
            if not isinstance(factor, _LEAVES):
                self.term(factor, path)
                if operator == "*" and not factor.varies:
                    self._coefficients = (*self._coefficients, factor)
        self._coefficients = outer
        if self.own and self.own.entity.kind != "var" and not self.evaluator.is_mathprog:
            for hazard in infinite_coefficients(self.evaluator, product):
                self.hazard(hazard, path)

    def _is_for_solver(self, term: Term) -> bool:
        """In a command, a variable is just a value that we do not know."""
        return term.varies and self.own is not None

    def _guarded(self, path: Path, condition: Term, wanted: bool) -> Path:
        """A comparison that is left to the solver has both its branches generated."""
        is_open = self._is_for_solver(condition) and operator_of(condition) in RELATIONS
        return path if is_open else (*path, Guard(condition, wanted))

    def hazard(self, hazard: Hazard, path: Path) -> None:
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
            elif finding := hazard.finding(self.search, path):
                self._report(finding)
        except LimitReached as limit:
            self._limit(limit)

    def use(self, use: EntityUse, path: Path, *, is_read: bool = True) -> None:
        state = self.evaluator.states[use.entity]
        if state.is_doubted:
            return
        if (
            state.is_absent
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
            state = self.evaluator.states[entity]
            try:
                passes = _literal_keys_pass(state, [use for use, _ in uses])
            except LimitReached as limit:
                self._limit(limit)
                continue
            if self._has_unsafe_formula(state):
                passes = [False] * len(uses)
            failing = [pair for pair, has_passed in zip(uses, passes) if not has_passed]
            for use, path in failing:
                if len(self.findings) + len(self.gaps) < 10 * MOST_PER_STATEMENT:
                    self._reference(use, path, True)

    def _has_unsafe_formula(self, state: EntityState) -> bool:
        return state is not self.own and has_unsafe_formula(state)

    def _reference(self, use: EntityUse, path: Path, is_read: bool) -> None:
        reference = Reference(self.search, use, path)
        try:
            if finding := reference.invalid_subscript(self._coefficients):
                self._report(finding)
            if is_read and (gap := gap_in(reference)):
                self.gaps.append(gap)
            if is_read and self._has_unsafe_formula(reference.state):
                for keys in reference.keys_not_given():
                    self._on_demand(reference.state, keys, use)
        except LimitReached as limit:
            self._limit(limit)

    def _on_demand(self, state: EntityState, keys: Frame, use: EntityUse) -> None:
        inner = Checker(self.evaluator.inside(state), state.entity.place, state)
        inner.search = Search(inner.evaluator, keys)
        inner._members(state, ())
        findings, gaps, absent = inner.outcome()
        for finding in findings:
            self._report(
                finding._replace(related=(*finding.related, (use.place, "it is needed here")))
            )
        self.gaps += gaps
        self.absent = {each.entity: each for each in absent} | self.absent


def _literal_keys_pass(state: EntityState, uses: Sequence[EntityUse]) -> list[bool]:
    """For references whose subscripts are all literals, whether each is sure to be fine."""
    passed: set[tuple[object, ...]] = state.fact("passed keys", lambda _: set())
    keys = [tuple([s.value for s in use.operands if isinstance(s, Constant)]) for use in uses]
    new = {key: use for key, use in zip(keys, uses) if key not in passed}
    if new:
        cells = [[s.cell for s in use.operands if isinstance(s, Constant)] for use in new.values()]
        fine = keys_pass(state, list(np.array(cells).T))
        passed.update(key for key, is_fine in zip(new, fine.tolist()) if is_fine)
    return [key in passed for key in keys]
