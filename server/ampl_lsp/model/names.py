"""Finding what a name means, and saying what is wrong if it means nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from ampl_lsp.model.builtins import PREDEFINED
from ampl_lsp.model.scope import Bound, Scope
from ampl_lsp.model.terms import Dummy, Entity
from ampl_lsp.model.undeclared import Ended, Unknown, Wanted
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Finding, Fix, Place


class Spanned(Protocol):
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


class Names:
    def __init__(self, bound: Bound, scope: Scope) -> None:
        self.bound, self.scope = bound, scope
        self.dummies: dict[str, Dummy] = {}
        self.ended: dict[str, Ended] = {}
        self.declared: dict[str, Entity] = {}  # By this statement.
        self.tolerated: set[str] = set()
        self.is_lenient = False  # Whether any name at all may stand here.
        self._unknown: dict[str, Finding] = {}

    def place(self, node: Spanned) -> Place:
        return Place(self.bound.statement, node.start, node.end)

    def report(self, finding: Finding) -> None:
        if self.bound.statement.is_sound and not self.is_lenient:
            self.bound.findings.append(finding)

    def entity(self, name: str) -> Entity | None:
        found = self.bound.lookups[name] = self.scope.entities.get(name)
        return self.declared.get(name, found and found.in_full)

    def record(self, name: nodes.Name, meaning: Entity | Dummy | str) -> None:
        self.bound.names.append((name.start, name.end, meaning))

    @contextmanager
    def nested(self, operator: str, node: Spanned | None = None) -> Iterator[None]:
        outer = self.dummies
        self.dummies = dict(outer)
        yield
        for name, dummy in self.dummies.items():
            if outer.get(name) is not dummy:
                self.ended[name] = Ended(dummy, operator, self.place(node) if node else None)
        self.dummies = outer

    @contextmanager
    def leniently(self) -> Iterator[None]:
        was, self.is_lenient = self.is_lenient, True
        yield
        self.is_lenient = was

    def introduce(self, name: nodes.Name, position: int) -> Dummy:
        dummy = self.dummies[name.text] = Dummy(name.text, self.place(name), position)
        self.record(name, dummy)
        return dummy

    def is_unheard_of(self, text: str) -> bool:
        """Whether it is no name here or later, nor one that unread text may have declared."""
        if self.entity(text) or text in self.dummies or text in PREDEFINED:
            return False
        self.bound.is_reusable = False
        scope = self.scope
        return not (scope.tolerates(text) or text in self.tolerated or text in scope.declared_later)

    def may_mean_something(self, text: str) -> bool:
        """Whether it is a name, or looks like a misspelt one."""
        return not self.is_unheard_of(text) or bool(self.scope.meant(text, self.scope.entities))

    def undefined(self, name: nodes.Name, wanted: Wanted) -> None:
        text, place, scope = name.text, self.place(name), self.scope
        self.bound.dummies_at_unknown[text] = dict(self.dummies)
        self.bound.is_reusable &= text.startswith("_")
        is_excused = self.is_lenient or (wanted.is_call and scope.has_library)
        if is_excused or scope.tolerates(text) or text in self.tolerated:
            return
        if first := self._unknown.get(text):
            edits = [fix.edits[0][1] for fix in first.fixes]
            fixes = tuple(Fix(first.fixes[0].title, ((place, edit),)) for edit in edits)
            self.report(first._replace(place=place, fixes=fixes))
        else:
            unknown = Unknown(text, place, scope, self.dummies, wanted)
            self.report(self._unknown.setdefault(text, unknown.finding(self.ended.get(text))))
