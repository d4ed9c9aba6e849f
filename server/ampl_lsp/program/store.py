"""What every entity has been given, at one point of a program."""

from collections.abc import Iterable

from ampl_lsp.data.layers import Layer
from ampl_lsp.evaluation.entity_state import EntityState, History
from ampl_lsp.evaluation.supply import Supply
from ampl_lsp.model.terms import Entity
from ampl_lsp.program.memo import Memo

FEWEST_ROWS_REVISED = 30_000


class Store:
    """Equal states yield the very same EntityState objects, in this run and the next."""

    def __init__(self, memo: Memo, is_mathprog: bool) -> None:
        self.memo, self.is_mathprog = memo, is_mathprog
        self.supplies: dict[Entity, Supply] = {}
        self._states: dict[Entity, EntityState] = {}

    def add(self, entity: Entity, layer: Layer) -> None:
        below = self.supplies.get(entity)
        if below and below.layer is layer and not layer.count:
            return
        old = self._states.get(entity)
        if old and below and not below.layer.is_data and "outcome" not in old.facts:
            old.facts.clear()  # A run of `let` commands would otherwise keep a table each.
        self.supplies[entity] = self.memo.get((entity, below, layer), lambda: Supply(below, layer))
        self._states = {}

    def forget(self, entities: Iterable[Entity]) -> None:
        for entity in entities:
            if (supply := self.supplies.get(entity)) and not supply.is_doubted:
                del self.supplies[entity]
        self._states = {}

    def state(self, entity: Entity) -> EntityState:
        known, waiting = self._states, [entity]
        while waiting:
            current = waiting[-1]
            if lacking := [use for use in current.uses if use not in known]:
                waiting += lacking
                continue
            if waiting.pop() not in known:
                uses, supply = [known[use] for use in current.uses], self.supplies.get(current)
                key = current, supply, self.is_mathprog, *uses
                found = self.memo.recall(key) or EntityState(
                    current, supply, dict(zip(current.uses, uses)), self.is_mathprog
                )
                self._hand_on(found)
                known[current] = self.memo.keep(key, found)
        return known[entity]

    def _hand_on(self, state: EntityState) -> None:
        """A history outlasts the keystrokes during which a statement cannot be read."""
        key, is_large = ("history", state.entity), state.size >= FEWEST_ROWS_REVISED
        if is_large or self.memo.recall(key):
            history = self.memo.get(key, History)
            state.history = history if is_large else None

    def states(self, entities: Iterable[Entity]) -> dict[Entity, EntityState]:
        return {entity: self._states.get(entity) or self.state(entity) for entity in entities}
