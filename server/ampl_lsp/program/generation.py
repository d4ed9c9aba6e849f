"""When the declarations are generated, and so checked against their data."""

from __future__ import annotations

from functools import partial

from ampl_lsp.data.layers import MORE_VALUES
from ampl_lsp.model.scope import Bound
from ampl_lsp.model.series import BoundSeries
from ampl_lsp.model.terms import Entity
from ampl_lsp.program.checkpoints import Checkpoints
from ampl_lsp.program.columns import Columns
from ampl_lsp.program.declarations import Declarations
from ampl_lsp.program.instance import Executed, Solvable
from ampl_lsp.program.problems import Problems
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Statement


class Generation:
    """Unless `trusts_defaults`, a model that awaits data may also get data for its defaults.

    If the files were paired by a guess and the data falls short, nothing is generated.
    """

    def __init__(self, declarations: Declarations, trusts_defaults: bool, is_guess: bool) -> None:
        self.declarations, self.trusts_defaults = declarations, trusts_defaults
        self.is_guess = is_guess
        self._history: list[Executed] | None = []  # Until the first `solve`.
        self.supplier = supplier = declarations.supplier
        self.checkpoints = Checkpoints(declarations.instance, supplier.store, supplier.report)
        self.problems = Problems()
        self.has_data = False
        self.is_partial = False  # Whether `_history` or the live declarations leave out a series.
        self._columns: list[Columns] = []  # Plain declarations in force.
        self._first_pending = 0  # Among those.
        self.deferred: list[Bound] = []  # Commands that come before their data, as in MathProg.

    def note_data(self, statement: Statement) -> None:
        if not self.checkpoints.new_data:
            self.declarations.pending.update(self.declarations.live)
            self._first_pending = 0
        self.checkpoints.new_data.append(statement)
        self.has_data = True

    def note_columns(self, bound: BoundSeries, members: range) -> None:
        self._columns.append(Columns(bound, members, next(reversed(self.declarations.live), None)))
        self.is_partial = True

    def check_data(self) -> None:
        """Checks what was given, and generates nothing."""
        self.checkpoints.run(self.declarations.live, ())

    def note_command(
        self,
        node: nodes.Command | nodes.Assignment | nodes.Declaration,
        bound: Bound,
        is_reached: bool,
    ) -> None:
        if self._history is not None:
            states = self.supplier.store.states(bound.uses)
            is_reached &= bound.statement.is_sound
            is_certain = is_reached and node is bound.statement.node
            self._history.append(Executed(node, bound, states, is_certain, is_reached))

    def solve(self, generated: set[Entity]) -> None:
        self._first_pending = 0
        self._generate(generated)
        self.keep_for_solving(generated)

    def keep_for_solving(self, generated: set[Entity]) -> None:
        if self._history is not None:
            declarations = self.declarations
            declarations.instance.first_solve = Solvable(
                self.supplier.store.states(declarations.live),
                tuple(self._history),
                dict(declarations.options),
                declarations.scope.is_open,
                frozenset(() if self.falls_short() else generated),
                self.is_partial,
            )
            self._history = None

    def conclude(self, only_prints: bool) -> None:
        """The data is about to go, or the program to end.

        A script that `only_prints` never generates the model, and so need not supply all of it.
        """
        report = self.supplier.report
        if only_prints:
            report.settle_missing(self.has_data)
        self._generate(self.problems.without_dropped(self.declarations.pending))
        report.settle_missing(self.has_data and not only_prints)

    def reset(self) -> None:
        self.problems, self.has_data = Problems(), False
        self._columns, self._first_pending, self.is_partial = [], 0, False
        if self._history:
            self._history = []

    def falls_short(self) -> bool:
        return self.is_guess and self.has_data and self._lacks_data()

    def _lacks_data(self) -> bool:
        live, used = self.declarations.live, self.declarations.instance.used
        states = self.supplier.store.states(entity for entity in live if entity in used)
        return any(state.is_absent for state in states.values())

    def _generate(self, entities: set[Entity]) -> None:
        live = self.declarations.live
        columns, self._first_pending = self._columns[self._first_pending :], len(self._columns)
        if self.falls_short():
            entities, columns, self.deferred = set(), [], []
        elif not self.has_data and not self.trusts_defaults and entities and self._lacks_data():
            self.supplier.spoil([entity for entity in live if entity.default], MORE_VALUES)
        self.checkpoints.run(live, entities, columns, self.problems.dropped)
        self.declarations.pending = set()
        for bound in self.deferred:
            place = bound.statement.place(0, 1)
            self.checkpoints.guarded(place, partial(self.checkpoints.command, bound))
        self.deferred = []
