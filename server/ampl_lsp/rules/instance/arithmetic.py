"""Operations that can fail on known operands, and the words for each failure."""

from collections.abc import Iterator
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from ampl_lsp.codes import Severity
from ampl_lsp.evaluation import lookup
from ampl_lsp.evaluation.arithmetic import OPERATIONS, numbers
from ampl_lsp.evaluation.entity_state import EntityState
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import Frame
from ampl_lsp.evaluation.indexing import expand, steps_of
from ampl_lsp.evaluation.order import set_argument
from ampl_lsp.evaluation.search import Path, Search
from ampl_lsp.model.builtins import ORDER_FUNCTIONS
from ampl_lsp.model.proofs import may_be_string
from ampl_lsp.model.terms import Apply, Constant, DummyUse, EntityUse, Fold, Loop, Term
from ampl_lsp.rules.dialects import in_ampl_only
from ampl_lsp.rules.phrases import set_text, term_text, value_text, when
from ampl_lsp.rules.reasons import outside
from ampl_lsp.syntax.findings import Finding
from ampl_lsp.text.cells import Mask, is_string, is_unknown, row_at, subscripted_text
from ampl_lsp.text.wording import counted, others

_DEEPEST_FOLLOWED = 50
_PARTIAL = frozenset(("log", "log10", "sqrt", "asin", "acos", "acosh", "atanh", "^", "num", "char"))


class Hazard(NamedTuple):
    """`undefined` and `empty` are about the whole term, and the others about one operand."""

    kind: Literal["zero", "string", "digits", "infinite", "undefined", "empty"]
    term: Term
    operator: str

    @property
    def has_no_number(self) -> bool:
        return self.kind in ("zero", "undefined") and self.operator in OPERATIONS

    def fails(self, evaluator: Evaluator, frame: Frame) -> Mask:
        failing: Mask
        if isinstance(self.term, Loop) and self.kind == "empty":
            lost = np.zeros(frame.count, bool)
            for batch in expand(evaluator, steps_of(self.term.domain), frame, lost):
                lost[batch.rows_in(frame)] = True
            return ~lost
        cells = evaluator.value(self.term, frame)
        if self.kind == "zero":
            failing = cells == 0
        elif self.kind == "infinite":
            failing = np.isinf(cells)
        elif self.kind == "digits":
            failing = is_string(cells) & ~np.isnan(numbers(cells))
        elif self.kind == "string":
            failing = is_string(cells) & np.isnan(numbers(cells))
        else:
            failing = is_unknown(cells)
            for operand in self.term.operands if failing.any() else ():
                if operand.is_set:
                    failing &= ~evaluator.sets(operand, frame).unknown
                elif self.operator in OPERATIONS:
                    failing &= np.isfinite(evaluator.number(operand, frame))
                else:
                    failing &= ~is_unknown(evaluator.value(operand, frame))
        return failing

    def finding(self, search: Search, path: Path) -> Finding | None:
        evaluator, term = search.evaluator, self.term
        found = search.witnesses(path, term.free, partial(self.fails, evaluator))
        if found is None:
            return None
        message = self._message(evaluator, found.first) + others(found.total - 1)
        severity: Severity | None = "warning" if self.kind == "infinite" else None
        finding = Finding("evaluation-error", term.place, message, severity=severity, detail=self)
        return in_ampl_only(finding) if self.kind == "digits" else finding

    def _message(self, evaluator: Evaluator, row: Frame) -> str:
        term = self.term
        name, context = term_text(evaluator, term, row), when(row, term.free)
        if isinstance(term, EntityUse) or (
            self.kind in ("string", "digits") and isinstance(term, DummyUse)
        ):
            context = ""
        if self.kind == "zero":
            problem = "a range cannot go by 0" if self.operator == ".." else "division by zero"
            return problem if isinstance(term, Constant) else f"{problem}: {name} is 0{context}"
        if self.kind == "empty":
            return f"this intersects no sets at all{context}, and so has no value"
        if self.kind == "infinite":
            start = "this is" if isinstance(term, Constant) else f"{name} is"
            return (
                f"{start} infinite{context}, but a coefficient must be finite; "
                "use the largest value that can occur"
            )
        if self.kind == "digits":
            value = value_text(evaluator, term, row)
            return (
                f"{name} is the string {value}, not a number{context}; "
                f"write num({term.text}), or the data without quotes"
            )
        if self.kind == "string":
            value = value_text(evaluator, term, row)
            start = value if isinstance(term, Constant) else f"{name} is {value}, which"
            steps = isinstance(term, DummyUse) and self.operator in ("+", "-")
            cure = f"; to step through an ordered set, write prev({name}) or next({name})"
            return f"{start} is not a number{context}{cure if steps else ''}"
        if isinstance(term, Apply) and self.operator in ORDER_FUNCTIONS:
            return f"{term.text} has no value{context}: {_order_fault(evaluator, term, row)}"
        values = [value_text(evaluator, operand, row) for operand in term.operands]
        call = (
            " ^ ".join(values) if self.operator == "^" else f"{self.operator}({', '.join(values)})"
        )
        return f"{call} has no value" + (
            f", and {term.text} asks for it{when(row, term.free)}" if call != term.text else ""
        )


def _order_fault(evaluator: Evaluator, call: Apply, row: Frame) -> str:
    members = set_argument(call)
    name, size = set_text(evaluator, members, row), evaluator.sets(members, row).sizes[0]
    if call.operator in ("first", "last") or not size:
        return f"{name} is empty"
    value = value_text(evaluator, call.operands[0], row)
    if call.operator == "member":
        return f"{name} has {counted(int(min(size, 1e18)), 'member')}, so none is number {value}"
    cells = evaluator.value(call.operands[0], row)
    if evaluator.contains(members, row, [cells])[0] == 0:
        return outside(evaluator, members, row, [cells]).text
    if len(call.operands) > 2:
        return f"that many places from {value} is outside {name}"
    return f"{value} is the {'last' if call.operator == 'next' else 'first'} member of {name}"


def endless_definition(evaluator: Evaluator, state: EntityState) -> Iterator[Finding]:
    computed = lookup.computed(evaluator, state)
    if computed.cycle is not None:
        name = subscripted_text(state.entity.name, row_at(computed.table.keys, computed.cycle))
        message = f"{name} is defined in terms of itself, so working it out never ends"
        yield Finding("evaluation-error", state.entity.place, message)


def may_be_infinite(evaluator: Evaluator, term: Term) -> bool:
    """Whether `Infinity` stands in it, or in the data or definitions behind it."""
    if isinstance(term, Constant):
        return abs(term.cell) == np.inf
    if isinstance(term, EntityUse):
        return term.entity.kind == "param" and may_hold_infinity(evaluator.states[term.entity])
    return any(may_be_infinite(evaluator, operand) for operand in term.operands)


def may_hold_infinity(state: EntityState) -> bool:
    return state.fact("may be infinite", _holds_infinity)


def _holds_infinity(state: EntityState) -> bool:
    evaluator = Evaluator.of(state)
    given = lookup.settled(evaluator, state)
    is_followed = not state.entity.is_recursive and state.depth < _DEEPEST_FOLLOWED
    return given.table.holds_infinity or bool(
        given.formula and is_followed and may_be_infinite(evaluator, given.formula)
    )


def infinite_coefficients(evaluator: Evaluator, product: Fold) -> Iterator[Hazard]:
    """For a product with a variable in it, in an objective or constraint."""
    for operator, factor in zip(("*", *product.operators), product.operands):
        if operator == "*" and not factor.varies and may_be_infinite(evaluator, factor):
            yield Hazard("infinite", factor, operator)


def hazards(term: Term, operator: str, is_mathprog: bool) -> Iterator[Hazard]:
    """Those of the term's own operator."""
    operands = term.operands
    if operator in OPERATIONS or operator in ("..", "sum", "prod"):
        for operand in operands:
            if not operand.varies and may_be_string(operand):
                yield Hazard("string", operand, operator)
                if not is_mathprog and isinstance(operand, DummyUse | EntityUse):
                    yield Hazard("digits", operand, operator)
    if isinstance(term, Fold):
        for each, divisor in zip(term.operators, operands[1:]):
            divides = each in ("/", "div") or (each == "mod" and not is_mathprog)
            if (
                divides
                and not divisor.varies
                and not (isinstance(divisor, Constant) and divisor.value)
            ):
                yield Hazard("zero", divisor, each)
    elif operator == ".." and len(operands) > 2:
        yield Hazard("zero", operands[2], operator)
    if term.varies or not (operator in _PARTIAL or operator in ORDER_FUNCTIONS):
        return
    last = operands[-1]
    if not (operator == "^" and isinstance(last, Constant) and last.value in (1, 2, 3, 4)):
        yield Hazard("undefined", term, operator)
