"""The checks made wherever a program's data is as complete as it will get."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import partial

from ampl_lsp.codes import CODES
from ampl_lsp.instance import lookup
from ampl_lsp.instance.budget import LimitReached, stop_if_cancelled
from ampl_lsp.instance.checker import Checker, Outcome, check_entity
from ampl_lsp.instance.domains import Guard, product_size
from ampl_lsp.instance.evaluator import Evaluator
from ampl_lsp.instance.instance import Instance
from ampl_lsp.instance.paths import Path
from ampl_lsp.instance.report import Report
from ampl_lsp.instance.state import State
from ampl_lsp.instance.values import Value
from ampl_lsp.model.scope import Bound
from ampl_lsp.model.terms import Domain, Entity
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Finding, Place, Statement, internal_error
from ampl_lsp.syntax.lexer import lex


class Checkpoints:
    def __init__(self, instance: Instance, state: State, report: Report) -> None:
        self.instance, self.state, self.report = instance, state, report
        self.new_data: list[Statement] = []
        self._validated: set[Statement] = set()

    def guarded(self, place: Place, task: Callable[[], None]) -> None:
        """A failure of ours costs one statement."""
        stop_if_cancelled()
        try:
            task()
        except LimitReached as limit:
            self.report.add([limit.finding(place)])
        except (RecursionError, MemoryError):
            self.report.add([LimitReached("it is too large or nests too deeply").finding(place)])
        except Exception as error:
            self.report.add([internal_error(place.statement, error)])

    def run(self, live: Iterable[Entity], generated: Collection[Entity]) -> None:
        """Validates all that was given, and generates these declarations."""
        values = self.state.values(live)
        self.instance.values.update(values)
        self._validated.difference_update(self.new_data)
        for entity, value in values.items():
            if value.supply:
                self.guarded(entity.place, partial(self._validate, value))
            is_idle = entity.holds_data and not (value.supply or entity.definition)
            if entity in generated and (not is_idle or entity in self.instance.used):
                self.guarded(entity.place, partial(self._generate, value))
        for statement in self.new_data:
            self.instance.values_by_statement[statement] = values
        self._validated.update(self.new_data)
        self.new_data = []

    def _validate(self, value: Value) -> None:
        findings = lookup.settled(Evaluator({}, False), value).findings
        # A script may shrink a set under data that was right when it was read.
        self.report.add(
            finding
            for finding in findings
            if finding.code != "invalid-subscript" or finding.place.statement not in self._validated
        )

    def _generate(self, value: Value) -> None:
        outcome = check_entity(value)
        if any(outcome):
            self.report.add_outcome(outcome, value.uses)
        for use, order in self.instance.bounds[value.entity.place.statement].swaps:
            if used := value.uses.get(use.entity):
                size = product_size(Evaluator.of(used), use.entity.domain.clauses)
                self.report.add_swap(use, order, is_verified=size == size)

    def command(self, bound: Bound) -> None:
        values = self.state.values(bound.uses)
        key = ("command", bound, *values.values())
        self.report.add_outcome(
            self.state.memo.get(key, lambda: self._command(bound, values)), values
        )

    def _command(self, bound: Bound, values: dict[Entity, Value]) -> Outcome:
        statement = bound.statement
        place = statement.place(0, next(lex(statement.text)).end)
        checker = Checker(Evaluator(values, self.state.is_mathprog), place)
        for route, terms, _ in bound.evaluated:
            path: Path = ()
            for step in route:
                path = (
                    checker.domain(step, path)
                    if isinstance(step, Domain)
                    else (*path, Guard(*step))
                )
            checker.terms(terms, path)
        outcome = checker.outcome()
        if all(each.needs_values for each in bound.evaluated):
            return outcome
        if bound.follows_solve and isinstance(statement.node, nodes.Compound):
            # The instance solves all the same, and a failed solve may keep this from running.
            return Outcome([_at_most_a_warning(finding) for finding in outcome.findings])
        return Outcome(outcome.findings)


def _at_most_a_warning(finding: Finding) -> Finding:
    is_error = CODES[finding.code].severity == "error"
    return finding._replace(severity="warning") if is_error else finding
