"""A data statement matched with the declarations of the names in it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Literal

import numpy as np

from ampl_lsp.data.alignment import Labels
from ampl_lsp.data.head import Head, Target
from ampl_lsp.data.layers import ANY_VALUES, MORE_VALUES, Layer
from ampl_lsp.data.layout import Shape
from ampl_lsp.data.reading import Reading, ranges_in
from ampl_lsp.model.terms import Constant, Entity
from ampl_lsp.syntax.findings import Finding, Place, Statement
from ampl_lsp.syntax.tokens import Tokens
from ampl_lsp.text.cells import Cells, Rows

Objection = Literal["kind", "subscripts", "repeated"]

_TAKE_VALUES = ("param", "var", "constraint", "objective")


class DataLayer(Layer):
    """`column` says which parameter of several; it is None for a set."""

    is_data = True
    place: Place

    def __init__(self, given: Given, target: Target, column: int | None, reading: Reading) -> None:
        self.given, self.target, self.column, self.reading = given, target, column, reading
        tokens = given.tokens
        self.entries = entries = reading.entries(column)
        # A statement that stops before any value may get them from the next file, as AMPL reads on.
        is_whole = (
            reading.is_whole
            and given.is_plain
            and bool(len(entries) or not given.statement.findings)
        )
        if column is None:
            keys = [tokens.span(token, token + 1) for token in target.subscripts]
            super().__init__(keys, np.array([float(len(entries))]), entries.keys, is_whole=is_whole)
        else:
            self.members, self.count, self.is_whole = (), len(entries), is_whole
        self.place = target.place
        self.findings: Sequence[Finding] = ()  # The statement's shape is reported by one layer.
        default = given.head.default
        if column is not None and default is not None and tokens.mark(default) != ".":
            value = tokens.member(default)
            entity = given.usable[target]
            takes_words = entity.kind != "param" or "symbolic" in entity.flags
            if value is None or (isinstance(value, str) and not takes_words):
                self.is_whole = False
            else:
                self.default = Constant(tokens.place(default), value)

    @cached_property
    def keys(self) -> Sequence[Cells]:  # type: ignore[override]
        """A parameter's columns are gathered on first use."""
        return self.entries.keys

    @cached_property
    def values(self) -> Cells:  # type: ignore[override]
        return self.entries.values

    def keys_at(self, rows: Rows) -> list[Cells]:
        return super().keys_at(rows) if self.column is None else self.entries.keys_at(rows)

    def values_at(self, rows: Rows) -> Cells:
        return super().values_at(rows) if self.column is None else self.entries.values_at(rows)

    def reread(self, labels: Labels) -> DataLayer:
        """With rows realigned by their labels, if that explains the faults better."""
        old, given = self.reading, self.given
        if given.head.set and given.head.params:
            return self  # Its labels are valid by definition.
        new = Reading(given.tokens, given.head.body, old.shape, old.blank, labels, is_suspect=True)
        if new.blocks == old.blocks and new.findings == old.findings:
            return self
        layer = DataLayer(given, self.target, self.column, new)
        layer.findings = new.findings if self.findings or not old.findings else ()
        return layer

    def key_place(self, row: int, position: int) -> Place:
        """Of a set's member, if it is a set."""
        return self.given.tokens.place(self.entries.key_token(row, position))

    def record_place(self, row: int) -> Place:
        return self.given.tokens.place(*self.entries.record_tokens(row))

    def value_place(self, row: int) -> Place:
        token = self.entries.value_token(row)
        return self.record_place(row) if token is None else self.given.tokens.place(token)

    def cell_place(self, row: int) -> Place:
        """What stands for the whole key: a table's cell, or a list's keys."""
        is_table = self.entries.locate(row)[0].layout.is_table
        return self.value_place(row) if is_table else self.record_place(row)


class Given:
    """`entities` has None for a name that is not declared."""

    def __init__(
        self,
        statement: Statement,
        tokens: Tokens,
        head: Head,
        entities: Sequence[Entity | None],
        blank: int | None,
        is_complete: bool = True,
    ) -> None:
        self.statement, self.tokens, self.head, self.entities = statement, tokens, head, entities
        self.findings = list(head.findings)
        self.layers: list[tuple[Entity, Layer]] = []
        self.usable: dict[Target, Entity] = {}  # Their declarations say how to read the values.
        self.refused: list[tuple[Target, Entity, Objection]] = []
        usable = self.usable
        for target, entity in zip(head.targets, entities):
            if entity is None or entity.arity is None:
                continue
            if objection := self._objection(target, entity, list(usable)):
                self.refused.append((target, entity, objection))
            else:
                usable[target] = entity
        self.key_counts = {
            target: entity.dim if target is head.set else entity.arity or 0
            for target, entity in usable.items()
            if statement.is_sound and is_complete
        }
        counts = set(self.key_counts.values())
        arity = counts.pop() if len(counts) == 1 else None
        numeric = tuple(
            target in usable and "symbolic" not in usable[target].flags and not target.suffix
            for target in head.params
        )
        name = head.targets[0].name if head.targets else ""
        self.reading = Reading(tokens, head.body, Shape(name, arity, numeric), blank)
        ranges = ranges_in(tokens)
        self.is_plain = not ranges and not any(p.run.unreadable for p in tokens.pieces)
        self.findings += ranges
        unreported = self.reading.findings if statement.is_sound and head.targets else []
        if ranges or (not self.is_plain and statement.findings):
            unreported = []  # The rows are only as odd as what is already reported.
        for target, entity in zip(head.targets, entities):
            if entity and entity.definition:
                self.layers.append((entity, ANY_VALUES))  # The data may be what is meant.
            elif entity:
                layer: Layer = MORE_VALUES
                if target in usable and arity is not None and not ranges:
                    column = None if target is head.set else head.params.index(target)
                    layer = DataLayer(self, target, column, self.reading)
                    layer.findings, unreported = unreported, []
                self.layers.append((entity, layer))
        self.findings += unreported

    def _objection(
        self, target: Target, entity: Entity, firsts: Sequence[Target]
    ) -> Objection | None:
        is_set = target is self.head.set
        if entity.kind not in (("set",) if is_set else _TAKE_VALUES):
            return "kind"
        if is_set and not entity.definition and len(target.subscripts) != entity.arity:
            return "subscripts"
        is_repeated = any((t.name, t.suffix) == (target.name, target.suffix) for t in firsts)
        return "repeated" if is_repeated else None
