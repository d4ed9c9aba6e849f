"""Taking the statements of a program in turn, each to the part that tracks its effect."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import numpy as np

from ampl_lsp.data.layers import ANY_VALUES, MORE_VALUES, REOPENED
from ampl_lsp.model.scope import Bound, DialectSetting, Scope
from ampl_lsp.model.terms import Entity
from ampl_lsp.program.data_reader import DataReader
from ampl_lsp.program.declarations import Declarations
from ampl_lsp.program.generation import Generation
from ampl_lsp.program.instance import Instance
from ampl_lsp.program.loops import sure_turns
from ampl_lsp.program.memo import Memo
from ampl_lsp.program.options import follow_options
from ampl_lsp.program.outlook import Outlook
from ampl_lsp.program.series import SeriesRunner
from ampl_lsp.program.steps import (
    Branches,
    Item,
    Lookup,
    Program,
    Step,
    Supplied,
    Unread,
    dialect_of,
    spelt_out,
)
from ampl_lsp.program.store import Store
from ampl_lsp.program.supplier import Supplier
from ampl_lsp.program.tables import Tables
from ampl_lsp.rules.data.repeats import read_in_each_turn
from ampl_lsp.rules.model.lookups import wrong_kind
from ampl_lsp.rules.report import Report
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Statement
from ampl_lsp.syntax.misplaced import MAY_CONTINUE
from ampl_lsp.syntax.series import Series
from ampl_lsp.tables.files import Shelf

_SHAPE_THE_PROBLEM = ("drop", "restore", "objective", "problem", "reset problem", "solve")


def run(
    program: Program,
    memo: Memo,
    dialect: DialectSetting = "auto",
    *,
    has_model: bool = True,
    supplied: frozenset[str] = frozenset(),
    trusts_defaults: bool = False,
    is_guess: bool = False,
    shelf: Shelf | None = None,
    tolerated: frozenset[str] = frozenset(),
    spells_out: bool = False,
) -> Instance:
    """`tolerated` names are declared by a part of the model that was not found.

    With `spells_out`, every declaration is bound, as solving needs.
    """
    try:
        with np.errstate(all="ignore"):
            instance = Instance(dialect_of(program, dialect))
            supplier = Supplier(Store(memo, instance.dialect.is_mathprog), Report(instance.dialect))
            declarations = Declarations(instance, supplier, supplied)
            declarations.scope.is_open = not has_model
            declarations.scope.tolerated |= tolerated
            _Interpreter(
                spelt_out(program, spells_out),
                Generation(declarations, trusts_defaults, is_guess),
                shelf,
            ).run()
    except BaseException:
        memo.abandon_run()
        raise
    memo.end_run()
    if instance.first_solve.is_partial:
        instance.in_full = lambda: run(
            program,
            Memo(),
            dialect,
            has_model=has_model,
            supplied=supplied,
            trusts_defaults=trusts_defaults,
            is_guess=is_guess,
            shelf=shelf,
            tolerated=tolerated,
            spells_out=True,
        )
    return instance


class _Interpreter:
    def __init__(self, program: Program, generation: Generation, shelf: Shelf | None) -> None:
        self.program, self.generation = program, generation
        self.declarations, self.supplier = generation.declarations, generation.supplier
        self.instance, self.store = self.declarations.instance, self.supplier.store
        self.data = DataReader(self.store.memo)
        self.tables = Tables(program, generation, shelf)
        self.position = 0
        self.outlook = Outlook(program, 0, self.scope)
        self.to_solve: set[Entity] | None = None  # What the `solve`s in this statement generate.
        self.is_certain = True  # Not in a file that a loop or branch reads.

    @property
    def scope(self) -> Scope:
        return self.declarations.scope

    def run(self) -> None:
        for position, step in enumerate(self.program):
            self.position = position
            self._step(step)
        self.tables.catch_up()
        self.generation.conclude(self.outlook.only_prints)
        self.generation.keep_for_solving(self._problem())
        self.instance.table_givens = self.tables.givens
        givens = [*self.instance.givens.values(), *self.tables.givens]
        labels = [
            b.series.cells for b in self.instance.series.values() if b.series.keyword == "set"
        ]
        self.instance.findings = self.tables.placed(self.supplier.report.findings(givens, labels))
        self.instance.is_open |= self.scope.is_open

    def _step(self, step: Item) -> None:
        live, guarded = self.declarations.live, self.generation.checkpoints.guarded
        match step:
            case Step(Series() as series):
                runner = SeriesRunner(self.generation, self._step)
                guarded(series.place(0, 1), partial(runner.run, series))
            case Step(Statement(node=nodes.DefaultSymbol() as node)):
                self.data.set_default_symbol(node)
            case Step(statement):
                act = self._data if isinstance(statement.node, nodes.Data) else self._statement
                guarded(statement.place(0, 1), partial(act, step))
            case Unread(is_data):
                self.scope.is_open |= not is_data
                self.supplier.spoil(live, MORE_VALUES if is_data else ANY_VALUES)
            case Supplied(names):
                self.supplier.spoil(
                    [e for e in live if names is None or e.name in names], ANY_VALUES
                )
            case Branches(branches):
                for branch in branches:
                    self._branch(branch, ())
                self._solve_if_due(None)
            case Lookup(statement, kinds):
                bound = self.declarations.bind(statement)
                self.instance.used.update(bound.uses)
                self.supplier.report.add([*bound.findings, *wrong_kind(bound, kinds)])

    def _data(self, step: Step) -> None:
        given = self.instance.givens[step.statement] = self.data.read(step, self.scope)
        self.generation.note_data(step.statement)
        self.supplier.data(given, self.scope, self.declarations.live, self.outlook)

    def _statement(self, step: Step) -> None:
        node = step.statement.node
        if isinstance(node, nodes.FileCommand) and isinstance(node.file, nodes.Literal):
            return
        self.scope.may_be_in_loop = not (self.is_certain and self.outlook.is_script)
        bound = self.declarations.bind(step.statement)
        self.supplier.report.add(bound.findings)
        self.instance.used.update(bound.uses)
        for entity in bound.declared:
            self.declarations.declare(entity)
            self.generation.problems.note_declared(entity)
        if bound.doubted:
            self.declarations.doubt(bound.doubted)
        awaits_data = self.position < self.outlook.data_ahead_until
        self.tables.follow(bound, bound.transfers, self.is_certain, awaits_data)
        if isinstance(node, nodes.Opaque):
            self._opaque(node, step.statement)
        for let in bound.lets:
            self.supplier.let(let, bound, self.is_certain)
        if bound.evaluated and self.is_certain and step.statement.is_sound:
            if awaits_data:
                self.generation.deferred.append(bound)
            elif not self.generation.falls_short():
                self.generation.checkpoints.command(bound)
        if isinstance(node, nodes.Compound):
            self._compound(node, step, bound)
        else:
            self._effect(node, bound, self.is_certain)
        self._solve_if_due(step.statement)

    def _effect(self, node: nodes.Node, bound: Bound, is_certain: bool) -> None:
        """What a statement does besides declaring and assigning."""
        if isinstance(node, nodes.Declaration):
            if node.kind == "problem":
                self.generation.problems.current = self.scope.entities.get(node.name.text)
            if node.kind == "problem" or self.generation.problems.current:
                self.generation.note_command(node, bound, self.is_certain)
            return
        follow_options(node, self.declarations.options, is_certain)
        if isinstance(node, nodes.Assignment):
            target = self.scope.entities.get(node.target.name.text)
            if target and not target.holds_data:
                self.generation.note_command(node, bound, self.is_certain)
        elif isinstance(node, nodes.Command):
            if node.keyword in _SHAPE_THE_PROBLEM:
                self.generation.note_command(node, bound, self.is_certain)
            self._command(node, is_certain)

    def _opaque(self, node: nodes.Opaque, statement: Statement) -> None:
        self.scope.tolerated |= node.words if node.name is None else set()
        self.scope.is_open |= not node.words.isdisjoint(("include", "model", "commands"))
        # Text that starts no statement may be the rest of the one before it.
        before = self.program[self.position - 1] if self.position else None
        last = before.statement if isinstance(before, Step) else None
        last = last.member(len(last) - 1) if isinstance(last, Series) else last
        given = self.instance.givens.get(last) if last else None
        if given and any(each.detail == MAY_CONTINUE for each in statement.findings):
            for entity, _ in given.layers:
                self.supplier.spoil([entity], ANY_VALUES if entity.kind == "set" else MORE_VALUES)

    def _command(self, node: nodes.Command, is_certain: bool) -> None:
        keyword, named = node.keyword, list(self.declarations.named_by(node))
        self.generation.problems.follow(node, named, self.declarations.live, is_certain)
        if keyword == "solve":
            self.to_solve = (self.to_solve or set()) | self._problem()
        elif keyword == "reset" and not node.arguments:
            self._reset()
        elif keyword in ("reset data", "update data"):
            self._reset_data(node, named, is_certain)
        elif keyword in ("delete", "purge"):
            self._delete(node, is_certain)
        elif keyword == "load":
            self.scope.has_library = True
        self.scope.has_solved |= keyword in ("solve", "solution")

    def _compound(self, node: nodes.Compound, step: Step, bound: Bound) -> None:
        inner = nodes.flattened(node)
        for each in inner:
            self._effect(each, bound, is_certain=False)
        self.scope.tolerated.update(e.name.text for e in inner if isinstance(e, nodes.Declaration))
        dummies = [d.name for each in bound.domains for d in each.dummies if d.name]
        turns = sure_turns(step, bound, self.store) if self.is_certain else 0
        for branch in step.branches:
            self._branch(branch, dummies, turns)

    def _branch(self, branch: Program, dummies: Iterable[str], turns: float = 0) -> None:
        """Its data is checked as if it were read, and is unknown afterwards.

        It is sure to be read `turns` times, with no `reset data` between.
        """
        was_certain, self.is_certain = self.is_certain, False
        before, tolerated = set(self.declarations.live), set(self.scope.tolerated)
        self.scope.tolerated.update(dummies)
        assigned: dict[Entity, None] = {}
        for step in branch:
            if isinstance(step, Step) and isinstance(step.statement.node, nodes.Data):
                given = self.data.read(step, self.scope)
                fresh = [entity for entity, _ in given.layers if entity not in assigned]
                if turns > 1 and not assigned:
                    self.supplier.report.add(read_in_each_turn(given))
                self.supplier.spoil([e for e in fresh if e in self.store.supplies], ANY_VALUES)
                for entity in fresh:
                    self.store.add(entity, REOPENED)
                assigned |= dict.fromkeys(fresh)
            self._step(step)
        if assigned or before != self.declarations.live.keys():
            self.generation.check_data()
        for entity in assigned:
            self.supplier.spoil([entity], ANY_VALUES)
            self.store.add(entity, REOPENED)
        declared = [entity for entity in self.declarations.live if entity not in before]
        self.declarations.retire(declared)
        self.scope.tolerated = tolerated | {entity.name for entity in declared}
        self.is_certain = was_certain

    def _problem(self) -> set[Entity]:
        return self.generation.problems.generated(self.declarations.live)

    def _solve_if_due(self, statement: Statement | None) -> None:
        if self.to_solve is None or not self.is_certain:
            return
        generated, self.to_solve = self.to_solve, None
        if self.position < self.outlook.data_ahead_until:
            return
        self.generation.solve(generated)
        if self.outlook.is_script and statement and isinstance(statement.node, nodes.Command):
            place = statement.place(0, len("solve"))
            self.supplier.report.settle_absent(place, self.generation.has_data)

    def _reset(self) -> None:
        self.generation.conclude(self.outlook.only_prints)
        self.declarations.reset()
        self.generation.reset()
        self.store.supplies.clear()
        self.store.forget(())
        self.outlook = Outlook(self.program, self.position + 1, self.scope)

    def _reset_data(self, node: nodes.Command, named: list[Entity], is_certain: bool) -> None:
        entities = named if node.arguments else list(self.declarations.live)
        if not any(entity in self.store.supplies for entity in entities):
            return
        if not node.arguments and is_certain:
            self.generation.conclude(self.outlook.only_prints)
        else:
            self.generation.check_data()
            self.supplier.report.settle_missing(self.generation.has_data and is_certain)
        if node.keyword == "reset data":
            self.store.forget(entities)
        self.supplier.reopen(entities)
        if not is_certain:
            self.supplier.spoil(entities, ANY_VALUES)

    def _delete(self, node: nodes.Command, is_certain: bool) -> None:
        if doomed := self.declarations.deleted_by(node):
            self.generation.check_data()
        self.declarations.retire(doomed)
        if not is_certain:
            self.scope.tolerated.update(entity.name for entity in doomed)
