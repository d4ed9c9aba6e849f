"""The checks made wherever a program's data is as complete as it will get."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterable, Iterator
from functools import partial
from itertools import islice

from ampl_lsp.codes import CODES
from ampl_lsp.evaluation.budget import LimitReached, stop_if_cancelled
from ampl_lsp.evaluation.entity_state import EntityState
from ampl_lsp.evaluation.evaluator import Evaluator
from ampl_lsp.evaluation.frames import ONE_ROW
from ampl_lsp.evaluation.indexing import Guard, product_size
from ampl_lsp.evaluation.search import Path
from ampl_lsp.model.scope import Bound
from ampl_lsp.model.series import BoundSeries
from ampl_lsp.model.terms import Domain, Entity, EntityUse, Term, walk
from ampl_lsp.program.columns import Columns, doubtful
from ampl_lsp.program.instance import Instance
from ampl_lsp.program.store import Store
from ampl_lsp.rules.data.supplied import check_supplied
from ampl_lsp.rules.instance.checker import (
    Checker,
    Outcome,
    check_entity,
)
from ampl_lsp.rules.limits import limit_finding
from ampl_lsp.rules.report import Report
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Finding, Place, Statement, internal_error
from ampl_lsp.syntax.lexer import lex
from ampl_lsp.syntax.series import unit_of
from ampl_lsp.text.cells import is_unknown


class Checkpoints:
    def __init__(self, instance: Instance, store: Store, report: Report) -> None:
        self.instance, self.store, self.report = instance, store, report
        self.new_data: list[Statement] = []
        self._validated: set[Statement] = set()

    def guarded(self, place: Place, task: Callable[[], None]) -> None:
        """A failure of ours costs one statement."""
        stop_if_cancelled()
        try:
            task()
        except LimitReached as limit:
            self.report.add([limit_finding(limit, place)])
        except (RecursionError, MemoryError):
            self.report.add(
                [limit_finding(LimitReached("it is too large or nests too deeply"), place)]
            )
        except Exception as error:
            self.report.add([internal_error(place.statement, error)])

    def run(
        self,
        live: Iterable[Entity],
        generated: Collection[Entity],
        columns: Iterable[Columns] = (),
        dropped: Container[Entity] = (),
    ) -> None:
        """Validates all that was given, and generates these declarations, in their order."""
        states = self.store.states(live)
        self.instance.states.update(states)
        self._validated.difference_update(self.new_data)
        following: dict[Entity | None, list[Columns]] = {}
        for each in columns:
            following.setdefault(each.after if each.after in states else None, []).append(each)
        self._all_columns(following.get(None, ()), dropped)
        for entity, state in states.items():
            if state.supply:
                self.guarded(entity.place, partial(self._validate, state))
            is_idle = entity.holds_data and not (state.supply or entity.definition)
            if entity in generated and (not is_idle or entity in self.instance.used):
                self.guarded(entity.place, partial(self._generate, state))
            self._all_columns(following.get(entity, ()), dropped)
        for statement in self.new_data:
            self.instance.states_by_statement[statement] = states
        self._validated.update(self.new_data)
        self.new_data = []

    def _validate(self, state: EntityState) -> None:
        # A script may shrink a set under data that was right when it was read.
        self.report.add(
            finding
            for finding in check_supplied(state)
            if finding.code != "invalid-subscript"
            or unit_of(finding.place.statement) not in self._validated
        )

    def _generate(self, state: EntityState) -> None:
        outcome = check_entity(state)
        if any(outcome):
            self.report.add_outcome(outcome, state.uses)
        for use, order in self.instance.bounds[state.entity.place.statement].swaps:
            if used := state.uses.get(use.entity):
                size = product_size(Evaluator.of(used), use.entity.domain.clauses)
                self.report.add_swap(use, order, is_verified=size == size)

    def _all_columns(self, columns: Iterable[Columns], dropped: Container[Entity]) -> None:
        for bound, members, _ in columns:
            self.guarded(bound.series.place(0, 1), partial(self._columns, bound, members, dropped))

    def _columns(self, bound: BoundSeries, members: range, dropped: Container[Entity]) -> None:
        """Generates those of some plain declarations that may have something to report."""
        states = self.store.states(bound.checked)
        key = ("columns", bound, members, *states.values())
        numbers, choices = self.store.memo.get(key, lambda: doubtful(bound, members, states))

        def in_force(own: Iterable[int]) -> Iterator[int]:
            return (number for number in own if bound.declared[number] not in dropped)

        firsts = (number for own in choices for number in islice(in_force(own), 1))
        for number in sorted({*in_force(numbers), *firsts}):
            entity = bound.declared[number]
            self.guarded(entity.place, partial(self._generate, self.store.state(entity)))

    def command(self, bound: Bound) -> None:
        states = self.store.states(bound.uses)
        key = ("command", bound, *states.values())
        self.report.add_outcome(
            self.store.memo.get(key, lambda: self._command(bound, states)), states
        )

    def _command(self, bound: Bound, states: dict[Entity, EntityState]) -> Outcome:
        statement = bound.statement
        place = statement.place(0, next(lex(statement.text)).end)
        checker = Checker(Evaluator(states, self.store.is_mathprog), place)
        is_hoped = False
        for route, terms, *_ in bound.evaluated:
            path: Path = ()
            for step in route:
                if isinstance(step, Domain):
                    path = checker.domain(step, path)
                elif _waits_for_solver(checker.evaluator, step[0]):
                    is_hoped = True
                else:
                    path = (*path, Guard(*step))
            checker.terms(terms, path)
        outcome = checker.outcome()
        if all(each.needs_values for each in bound.evaluated):
            return outcome
        if is_hoped or (bound.follows_solve and isinstance(statement.node, nodes.Compound)):
            # The instance solves all the same, and a failed solve may keep this from running.
            return Outcome([_at_most_a_warning(finding) for finding in outcome.findings])
        return Outcome(outcome.findings)


def _waits_for_solver(evaluator: Evaluator, condition: Term) -> bool:
    """Whether only a solver's result leaves it open, so that either branch is meant to work."""
    if condition.free or evaluator.truth(condition, ONE_ROW)[0] in (0, 1):
        return False
    results = []
    for term in walk([condition]):
        if isinstance(term, EntityUse) and term.entity.holds_data:
            is_plain = term.entity.kind == "param" and not term.free
            if not is_plain or is_unknown(evaluator.value(term, ONE_ROW))[0]:
                return False
        elif isinstance(term, EntityUse) or term.text.startswith("solve_"):
            results.append(term)
    return bool(results)


def _at_most_a_warning(finding: Finding) -> Finding:
    is_error = CODES[finding.code].severity == "error"
    return finding._replace(severity="warning") if is_error else finding
