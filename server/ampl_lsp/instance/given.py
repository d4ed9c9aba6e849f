"""A data statement matched with the declarations of the names in it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from ampl_lsp.data.alignment import Labels
from ampl_lsp.data.head import Head, Target
from ampl_lsp.data.layout import Shape
from ampl_lsp.data.reading import Reading, ranges_in
from ampl_lsp.instance.layers import ANY_VALUES, MORE_VALUES, Layer
from ampl_lsp.model.binder import computed_finding
from ampl_lsp.model.names import declared_here, noun
from ampl_lsp.model.terms import Constant, Entity
from ampl_lsp.syntax.findings import Finding, Place, Statement, replacement
from ampl_lsp.syntax.tokens import Tokens
from ampl_lsp.text.cells import model_text
from ampl_lsp.text.wording import counted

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
            keys = [tokens.cells[token : token + 1] for token in target.subscripts]
            super().__init__(keys, np.array([float(len(entries))]), entries.keys, is_whole=is_whole)
        else:
            super().__init__(entries.keys, entries.values, is_whole=is_whole)
        self.place = target.place
        self.findings: Sequence[Finding] = ()  # The statement's shape is reported by one layer.
        default = given.head.default
        if column is not None and default is not None and tokens.mark(default) != ".":
            value = tokens.member(default)
            self.is_whole &= value is not None
            self.default = None if value is None else Constant(tokens.place(default), value)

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
        usable = {
            target: entity
            for target, entity in zip(head.targets, entities)
            if entity and self._takes(target, entity)
        }
        self._drop_repeated(usable)
        arity = self._arity(usable) if statement.is_sound and is_complete else None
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
                    self._check_default(entity, layer)
                self.layers.append((entity, layer))
        self.findings += unreported

    def _report(self, code: str, place: Place, message: str, entity: Entity) -> None:
        self.findings.append(Finding(code, place, message, declared_here(entity)))

    def _takes(self, target: Target, entity: Entity) -> bool:
        """Whether the declaration can say how to read the values."""
        if entity.arity is None:
            return False
        is_set = target is self.head.set
        if entity.kind not in (("set",) if is_set else _TAKE_VALUES):
            message, fixes = (
                f"{entity.name} is {noun(entity)}, not a {'set' if is_set else 'parameter'}",
                (),
            )
            finding = Finding("wrong-kind", target.place, message, declared_here(entity), fixes)
            if len(self.head.targets) == 1 and entity.holds_data and not entity.definition:
                keyword = self.statement.place(0, 5 if target.place.start > 5 and not is_set else 3)
                finding = finding._replace(
                    message=f"{message}; its data starts with '{entity.kind}'",
                    fixes=replacement(keyword, entity.kind),
                )
            self.findings.append(finding)
            return False
        if entity.definition:
            self.findings.append(computed_finding(entity, target.place, "data"))
        elif is_set and len(target.subscripts) != entity.arity:
            takes = counted(entity.arity, "subscript") if entity.arity else "no subscript"
            message = (
                f"{entity.name} takes {takes}, but has {len(target.subscripts) or 'none'} here"
            )
            self._report("subscript-count", target.place, message, entity)
            return False
        return True

    def _drop_repeated(self, usable: dict[Target, Entity]) -> None:
        firsts: dict[tuple[str, str], Target] = {}
        for target in list(usable):
            if (first := firsts.setdefault((target.name, target.suffix), target)) is not target:
                del usable[target]
                message = f"{target.name} already has a column in this table"
                related = ((first.place, "it is first named here"),)
                self.findings.append(Finding("duplicate-value", target.place, message, related))

    def _arity(self, usable: Mapping[Target, Entity]) -> int | None:
        own = {t: e.dim if t is self.head.set else e.arity or 0 for t, e in usable.items()}
        if len(own) < 2:
            return next(iter(own.values()), None)
        arity = Counter(own.values()).most_common(1)[0][0]
        usual = next(target for target in own if own[target] == arity)
        for target, count in own.items():
            if count != arity:
                message = (
                    f"{target.name} takes {counted(count, 'key')}, but {usual.name} takes "
                    f"{arity}, so they cannot share a table"
                )
                self._report("dimension-mismatch", target.place, message, usable[target])
        return arity if len(set(own.values())) == 1 else None

    def _check_default(self, entity: Entity, layer: Layer) -> None:
        default = layer.default
        if not isinstance(default, Constant) or entity.kind != "param":
            return
        if isinstance(default.value, str) and "symbolic" not in entity.flags:
            message = f"the default of {entity.name}, {model_text(default.value)}, is not a number"
            self._report("wrong-type", default.place, message, entity)
            layer.default, layer.is_whole = None, False
        elif entity.default:
            message = f"{entity.name} already has a default in the model, {entity.default.text}"
            self._report("duplicate-default", default.place, message, entity)
