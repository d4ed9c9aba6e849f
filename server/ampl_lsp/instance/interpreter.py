"""Going through a program as AMPL would, without running any of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from ampl_lsp.instance.assignments import assign
from ampl_lsp.instance.budget import LimitReached
from ampl_lsp.instance.checkpoints import Checkpoints
from ampl_lsp.instance.data_steps import DataReader, undeclared
from ampl_lsp.instance.evaluator import Evaluator
from ampl_lsp.instance.instance import Instance
from ampl_lsp.instance.layers import ANY_DECLARATION, ANY_VALUES, MORE_VALUES, REOPENED, Layer
from ampl_lsp.instance.program import Program, Step, Unread, all_steps, dialect_of, keyword_of
from ampl_lsp.instance.punctuation_slips import punctuation_slip
from ampl_lsp.instance.report import Report
from ampl_lsp.instance.state import State
from ampl_lsp.instance.values import Memo
from ampl_lsp.model.binder import UNNAMED_KINDS, bind
from ampl_lsp.model.scope import Bound, Let, Scope
from ampl_lsp.model.terms import Entity, EntityUse, walk
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Statement
from ampl_lsp.syntax.misplaced import MAY_CONTINUE

_MOST_ROWS_REASSIGNED = 50_000_000


def run(
    program: Program,
    memo: Memo,
    dialect: str = "auto",
    *,
    has_model: bool = True,
    supplied: frozenset[str] = frozenset(),
    trusts_defaults: bool = False,
) -> Instance:
    """`supplied` names get more values from outside the program.

    Unless `trusts_defaults`, a model that awaits data may also get data for its defaults.
    """
    try:
        with np.errstate(all="ignore"):
            interpreter = _Interpreter(program, memo, dialect, supplied, trusts_defaults)
            interpreter.scope.is_open = not has_model
            instance = interpreter.run()
    except BaseException:
        memo.abandon_run()
        raise
    memo.end_run()
    return instance


class _Interpreter:
    def __init__(
        self,
        program: Program,
        memo: Memo,
        dialect: str,
        supplied: frozenset[str],
        trusts_defaults: bool,
    ) -> None:
        self.program, self.memo, self.trusts_defaults = program, memo, trusts_defaults
        self.instance = Instance(dialect_of(program, dialect))
        self.state = State(memo, self.instance.dialect.is_mathprog)
        self.report, self.data = Report(), DataReader(memo)
        self.checkpoints = Checkpoints(self.instance, self.state, self.report)
        self.scope = Scope(self.instance.dialect)
        self.supplied = supplied
        self.live: dict[Entity, None] = {}
        self.pending: set[Entity] = set()  # Not generated since they were declared or got data.
        self.dropped: set[Entity] = set()
        self.problem: Entity | None = None
        self.deferred: list[Bound] = []
        self.position = 0
        self.is_certain, self.has_data = True, False
        self.data_ahead_until = 0  # MathProg puts its commands before its data.
        self.rows_reassigned = 0

    def run(self) -> Instance:
        self._look_ahead(0)
        for position, step in enumerate(self.program):
            self.position = position
            self._step(step)
        self._conclude()
        self.instance.findings = self.report.findings(self.instance.givens)
        self.instance.is_open |= self.scope.is_open
        return self.instance

    def _look_ahead(self, start: int) -> None:
        """Notes the declarations and the first data up to the next `reset`."""
        self.data_ahead_until = 0
        for position in range(start, len(self.program)):
            for step in all_steps(self.program[position : position + 1]):
                node = step.statement.node
                if isinstance(node, nodes.Declaration) and node.kind not in UNNAMED_KINDS:
                    place = step.statement.place(node.name.start, node.name.end)
                    self.scope.declared_later.setdefault(node.name.text, place)
                elif isinstance(node, nodes.Data):
                    self.data_ahead_until = self.data_ahead_until or position
                elif keyword_of(node) == "reset" and step is self.program[position]:
                    return

    def _step(self, step: Step | Unread) -> None:
        if isinstance(step, Unread):
            self.scope.is_open |= not step.is_data
            self._spoil(self.live, MORE_VALUES if step.is_data else ANY_VALUES)
            return
        statement = step.statement
        if isinstance(statement.node, nodes.DefaultSymbol):
            self.data.set_default_symbol(statement.node)
        else:
            act = self._data if isinstance(statement.node, nodes.Data) else self._statement
            self.checkpoints.guarded(statement.place(0, 1), partial(act, step))

    def _supply(self, entity: Entity, layer: Layer) -> None:
        self.state.add(entity, layer)
        self.report.excuse(entity)

    def _spoil(self, entities: Iterable[Entity], layer: Layer) -> None:
        for entity in entities:
            if entity.holds_data and not entity.definition:
                self._supply(entity, layer)

    def _data(self, step: Step) -> None:
        given = self.instance.givens[step.statement] = self.data.read(step, self.scope)
        if not self.checkpoints.new_data:
            self.pending.update(self.live)
        self.checkpoints.new_data.append(step.statement)
        self.has_data = True
        if slip := punctuation_slip(given, self.scope.entities):
            self.report.add(slip[:1])
            self._spoil(slip[1], MORE_VALUES)
            return
        self.report.add(given.findings)
        for entity, layer in given.layers:
            self._supply(entity, layer)
        if not given.head.targets:
            self._spoil([e for e in self.live if e not in self.state.supplies], MORE_VALUES)
        for target, declared in zip(given.head.targets, given.entities):
            if declared is None and not self.scope.tolerates(target.name):
                finding, meant = undeclared(target, self.scope)
                self.report.add([finding])
                self._spoil([meant] if meant else [], MORE_VALUES)

    def _bind(self, statement: Statement) -> Bound:
        bound: Bound | None = self.memo.recall(statement)
        if bound is None or not bound.fits(self.scope):
            bound = bind(statement, self.scope)
        self.instance.bounds[statement] = bound
        return self.memo.keep(statement, bound)

    def _statement(self, step: Step) -> None:
        node = step.statement.node
        if isinstance(node, nodes.FileCommand) and isinstance(node.file, nodes.Literal):
            return
        bound = self._bind(step.statement)
        self.report.add(bound.findings)
        self.instance.used.update(bound.uses)
        for entity in bound.declared:
            self._declare(entity)
        if bound.doubted:
            self._doubt(bound.doubted)
        self._spoil(bound.assigned, ANY_VALUES)
        if isinstance(node, nodes.Opaque):
            self._doubt_the_end_of_data(step)
            self.scope.tolerated |= node.words if node.name is None else set()
            self.scope.is_open |= not node.words.isdisjoint(("include", "model", "commands"))
        for let in bound.lets:
            self._let(let, bound)
        if bound.evaluated and self.is_certain and step.statement.is_sound:
            if self.position < self.data_ahead_until:
                self.deferred.append(bound)
            else:
                self.checkpoints.command(bound)
        if isinstance(node, nodes.Command):
            self._command(node, self.is_certain)
        elif isinstance(node, nodes.Declaration) and node.kind == "problem":
            self.problem = self.scope.entities.get(node.name.text)
        elif isinstance(node, nodes.Compound):
            self._compound(node, step)

    def _doubt_the_end_of_data(self, broken: Step) -> None:
        """Text that starts no statement may be the rest of the one before it."""
        before = self.program[self.position - 1] if self.position else None
        given = self.instance.givens.get(before.statement) if isinstance(before, Step) else None
        if given and any(each.detail == MAY_CONTINUE for each in broken.statement.findings):
            for entity, _ in given.layers:
                self._spoil([entity], ANY_VALUES if entity.kind == "set" else MORE_VALUES)

    def _declare(self, entity: Entity) -> None:
        if entity.kind not in UNNAMED_KINDS:
            self.scope.declared_later.pop(entity.name, None)
            if old := self.scope.entities.get(entity.name):
                if old in self.state.supplies and entity.holds_data and not entity.definition:
                    self.state.add(entity, MORE_VALUES)
                self._retire([old])
            self.scope.entities[entity.name] = self.instance.entities[entity.name] = entity
        self.live[entity] = None
        self.pending.add(entity)
        if self.scope.is_open or entity.name in self.supplied:
            self._spoil([entity], MORE_VALUES)

    def _retire(self, entities: Iterable[Entity]) -> None:
        for entity in entities:
            self.state.add(entity, ANY_DECLARATION)
            self.instance.values[entity] = self.state.value(entity)
            self.live.pop(entity, None)
            if self.scope.entities.get(entity.name) is entity:
                del self.scope.entities[entity.name]

    def _doubt(self, entity: Entity) -> None:
        """From here on the name may mean either of two declarations."""
        vague = self.memo.get(
            ("vague", entity), lambda: Entity(entity.kind, entity.name, entity.place)
        )
        vague.is_sound = False
        self.instance.used.update((entity, vague))
        self._declare(vague)

    def _let(self, let: Let, bound: Bound) -> None:
        entity = let.target.entity
        supply = self.state.supplies.get(entity)
        if supply and any(
            isinstance(t, EntityUse) and t.entity is entity for t in walk([let.value])
        ):
            self.rows_reassigned += supply.size
        if not self.is_certain or self.rows_reassigned > _MOST_ROWS_REASSIGNED:
            self._spoil([entity], ANY_VALUES)
            if self.is_certain and supply and supply.layer is not ANY_VALUES:
                raise LimitReached("too many commands reassign it", entity.place)
            return
        values = self.state.values(bound.uses)
        layer, outcome = self.memo.get(
            (let.target, *values.values()),
            lambda: assign(Evaluator(values, self.state.is_mathprog), let),
        )
        self.report.add_outcome(outcome, values)
        if layer:
            self._supply(entity, layer)

    def _named(self, node: nodes.Command) -> Iterator[Entity]:
        for argument in node.arguments:
            while isinstance(argument, nodes.Iteration):
                argument = argument.body
            if isinstance(argument, nodes.Reference) and argument.name.text in self.scope.entities:
                yield self.scope.entities[argument.name.text]

    def _command(self, node: nodes.Command, is_certain: bool) -> None:
        keyword, named = node.keyword, list(self._named(node))
        if keyword == "solve" and is_certain:
            self.problem = next((each for each in named if each.kind == "problem"), self.problem)
            self._solve(self.problem)
        elif keyword == "reset" and not node.arguments:
            self._reset()
        elif keyword in ("reset data", "update data"):
            self._reset_data(keyword, named if node.arguments else None, is_certain)
        elif keyword in ("delete", "purge"):
            self._delete(node, named, is_certain)
        elif keyword == "drop":
            self.dropped.update(named)
        elif keyword == "restore" and is_certain and not node.indexing:
            self.dropped.difference_update(named)
        elif keyword == "redeclare check":
            self.dropped.update(entity for entity in self.live if entity.kind == "check")
        elif keyword == "problem":
            self.problem = None
        elif keyword == "load":
            self.scope.has_library = True
        self.scope.has_solved |= keyword in ("solve", "solution")

    def _compound(self, node: nodes.Compound, step: Step) -> None:
        inner = nodes.flattened(node)
        commands = [each for each in inner if isinstance(each, nodes.Command)]
        for command in commands:
            self._command(command, is_certain=False)
        self.scope.tolerated.update(e.name.text for e in inner if isinstance(e, nodes.Declaration))
        for branch in step.branches:
            self._branch(branch, self.instance.bounds[step.statement])
        reads_solve = any(keyword_of(s.statement.node) == "solve" for s in all_steps((step,)))
        if self.is_certain and (reads_solve or any(each.keyword == "solve" for each in commands)):
            self._solve(None)

    def _branch(self, branch: Program, bound: Bound) -> None:
        """Its data is checked as if it were read, and is unknown afterwards."""
        was_certain, self.is_certain = self.is_certain, False
        before, tolerated = set(self.live), set(self.scope.tolerated)
        self.scope.tolerated.update(
            d.name for each in bound.domains for d in each.dummies if d.name
        )
        assigned: dict[Entity, None] = {}
        for step in branch:
            if isinstance(step, Step) and isinstance(step.statement.node, nodes.Data):
                fresh = [e for e, _ in self.data.read(step, self.scope).layers if e not in assigned]
                self._spoil([e for e in fresh if e in self.state.supplies], ANY_VALUES)
                for entity in fresh:
                    self.state.add(entity, REOPENED)
                assigned |= dict.fromkeys(fresh)
            self._step(step)
        if assigned or before != self.live.keys():
            self.checkpoints.run(self.live, ())
        for entity in assigned:
            self._spoil([entity], ANY_VALUES)
            self.state.add(entity, REOPENED)
        declared = [entity for entity in self.live if entity not in before]
        self._retire(declared)
        self.scope.tolerated = tolerated | {entity.name for entity in declared}
        self.is_certain = was_certain

    def _solve(self, problem: Entity | None) -> None:
        if self.position < self.data_ahead_until:
            return
        generated = set(self.live)
        if problem and problem.bodies:
            earlier = (
                list(self.live)[: list(self.live).index(problem)] if problem in self.live else []
            )
            generated -= {e for e in earlier if not e.holds_data and e.kind != "check"}
            generated.update(problem.uses)
        self._generate(generated)

    def _generate(self, entities: set[Entity]) -> None:
        if not self.has_data and not self.trusts_defaults and entities:
            values = self.state.values(e for e in self.live if e in self.instance.used)
            if any(value.is_absent for value in values.values()):
                self._spoil([entity for entity in self.live if entity.default], MORE_VALUES)
        self.checkpoints.run(self.live, entities - self.dropped)
        self.pending = set()
        for bound in self.deferred:
            self.checkpoints.guarded(
                bound.statement.place(0, 1), partial(self.checkpoints.command, bound)
            )
        self.deferred = []

    def _conclude(self) -> None:
        """The data is about to go, or the program to end."""
        self._generate(self.pending)
        self.report.settle_missing(self.has_data)

    def _reset(self) -> None:
        self._conclude()
        old, self.scope = self.scope, Scope(self.instance.dialect)
        self.instance.is_open |= old.is_open
        self.scope.has_library = old.has_library
        self.state.supplies.clear()
        self.state.forget(())
        self.live, self.dropped, self.problem, self.has_data = {}, set(), None, False
        self._look_ahead(self.position + 1)

    def _reset_data(self, keyword: str, named: list[Entity] | None, is_certain: bool) -> None:
        entities = list(self.live) if named is None else named
        if not any(entity in self.state.supplies for entity in entities):
            return
        if named is None and is_certain:
            self._conclude()
        else:
            self.checkpoints.run(self.live, ())
            self.report.settle_missing(self.has_data and is_certain)
        if keyword == "reset data":
            self.state.forget(entities)
        for entity in entities:
            if entity in self.state.supplies:
                self.state.add(entity, REOPENED)
        if not is_certain:
            self._spoil(entities, ANY_VALUES)

    def _delete(self, node: nodes.Command, named: list[Entity], is_certain: bool) -> None:
        doomed = set(named)
        words = [each.name.text for each in node.arguments if isinstance(each, nodes.Reference)]
        for entity in self.live:
            depends = node.keyword == "purge" and not doomed.isdisjoint(entity.uses)
            if depends or (entity.kind == "check" and "check" in words):
                doomed.add(entity)
        if doomed:
            self.checkpoints.run(self.live, ())
        self._retire([entity for entity in self.live if entity in doomed])
        if not is_certain:
            self.scope.tolerated.update(entity.name for entity in doomed)
