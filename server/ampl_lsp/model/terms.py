"""Expressions with every name resolved, and the entities that they refer to."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.findings import Place
from ampl_lsp.syntax.vocabulary import (
    ChainOperator,
    CoefficientKeyword,
    IterationOperator,
    Kind,
)
from ampl_lsp.text.cells import to_cell
from ampl_lsp.text.wording import shortened

# A term's `dim` is its dimension if it is a set, or one of these.
VALUE = 0
ANY_SET = -1
ANYTHING = -2

Flag = Literal["integer", "binary", "symbolic", "ordered", "circular", "reversed", "random"]

_NONE: frozenset[Dummy] = frozenset()

PLACEHOLDERS = ("to_come", "net_in", "net_out")
RELATIONS = ("<", "<=", "=", "<>", ">=", ">")
CONNECTIVES = ("and", "or", "xor", "not", "==>", "<==", "<==>", "exists", "forall")
_TESTS = ("in", "not in", "within", "not within", "alldiff", "alldistinct", "alldisjoint")
LOGICAL = frozenset((*RELATIONS, *CONNECTIVES, *_TESTS))


class Dummy:
    """One position of an indexing expression. It has no name in `{A, B}`."""

    __slots__ = ("clause", "name", "place", "position")

    clause: Clause

    def __init__(self, name: str | None, place: Place, position: int) -> None:
        self.name, self.place, self.position = name, place, position


class Term:
    """`free` holds the dummies that it uses but does not bind; `varies` if it has a variable."""

    __slots__ = ("dim", "free", "operands", "place", "varies")

    def __init__(self, place: Place, dim: int, operands: Sequence[Term] = ()) -> None:
        self.place, self.dim, self.operands = place, dim, operands
        self.free, self.varies = _NONE, False
        for operand in operands:
            if operand.free and not operand.free <= self.free:
                self.free = self.free | operand.free
            self.varies |= operand.varies

    @property
    def is_set(self) -> bool:
        return self.dim > 0 or self.dim == ANY_SET

    @property
    def text(self) -> str:
        statement, start, end = self.place
        return shortened(statement.slice(start, min(end, start + 500)))


class Constant(Term):
    __slots__ = ("cell", "value")

    def __init__(self, place: Place, value: float | str) -> None:
        self.place, self.value, self.cell = place, value, to_cell(value)
        self.dim, self.operands, self.free, self.varies = VALUE, (), _NONE, False


class DummyUse(Term):
    __slots__ = ("dummy",)

    def __init__(self, place: Place, dummy: Dummy) -> None:
        super().__init__(place, VALUE)
        self.dummy, self.free = dummy, frozenset((dummy,))


class EntityUse(Term):
    """The operands are the subscripts."""

    __slots__ = ("entity", "suffix", "unproven")

    def __init__(
        self, place: Place, entity: Entity, subscripts: Sequence[Term], suffix: str | None
    ) -> None:
        super().__init__(place, entity.dim, subscripts)
        self.entity, self.suffix = entity, suffix
        self.unproven: tuple[Clause | Term, ...] | None = None  # Kept by proofs.unproven.
        self.varies |= entity.kind == "var" and suffix is None


class Apply(Term):
    """An operator or function. `?` is something whose value cannot be known; `{}` lists members."""

    __slots__ = ("operator",)

    def __init__(self, place: Place, dim: int, operator: str, operands: Sequence[Term]) -> None:
        super().__init__(place, dim, operands)
        self.operator = operator


def unknown(place: Place, operands: Sequence[Term] = (), dim: int = ANYTHING) -> Term:
    return Apply(place, dim, "?", operands)


class Tuple(Apply):
    """Values in parentheses, somewhere other than as a member of a set."""

    __slots__ = ()

    def __init__(self, place: Place, operands: Sequence[Term]) -> None:
        super().__init__(place, ANYTHING, "?", operands)


class Imported(Apply):
    __slots__ = ("function",)

    def __init__(self, place: Place, function: Entity, arguments: Sequence[Term]) -> None:
        super().__init__(place, VALUE, "?", arguments)
        self.function = function


class Whole(Apply):
    """An indexed name without subscripts, where it stands for all its members."""

    __slots__ = ("entity", "suffix")

    def __init__(self, place: Place, entity: Entity, suffix: str | None) -> None:
        super().__init__(place, ANYTHING, "?", ())
        self.entity, self.suffix = entity, suffix


class Placeholder(Apply):
    """`to_come`, `net_in` or `net_out`: the terms that later variables contribute."""

    __slots__ = ()

    def __init__(self, place: Place, name: str) -> None:
        super().__init__(place, VALUE, name, ())
        self.varies = True


class Piecewise(Apply):
    """`<<breakpoints; slopes>> (argument, origin)`, which is zero at the origin, or else at 0.

    An indexed breakpoint or slope is a `Loop` with no operator.
    """

    __slots__ = ("argument", "breakpoints", "origin", "slopes")

    def __init__(
        self, place: Place, breakpoints: list[Term], slopes: list[Term], arguments: list[Term]
    ) -> None:
        super().__init__(place, VALUE, "<<>>", [*breakpoints, *slopes, *arguments])
        self.breakpoints, self.slopes, self.argument = breakpoints, slopes, arguments[0]
        self.origin = arguments[1] if len(arguments) > 1 else None


class Fold(Term):
    """Operands with an operator between each two, taken from the left."""

    __slots__ = ("operators",)

    def __init__(
        self, place: Place, dim: int, operators: Sequence[ChainOperator], operands: Sequence[Term]
    ) -> None:
        super().__init__(place, dim, operands)
        self.operators = operators


class Clause:
    """`(i, 'x', k) in S`: each slot is a new dummy, or a term that slices the set."""

    __slots__ = ("dummies", "free", "slots", "source")

    def __init__(self, source: Term, slots: Sequence[Dummy | Term]) -> None:
        self.source, self.slots = source, slots
        self.dummies = [slot for slot in slots if isinstance(slot, Dummy)]
        self.free = source.free.union(*(slot.free for slot in slots if isinstance(slot, Term)))
        for dummy in self.dummies:
            dummy.clause = self

    @property
    def is_slice(self) -> bool:
        return len(self.dummies) < len(self.slots)

    @property
    def terms(self) -> list[Term]:
        return [self.source, *(slot for slot in self.slots if isinstance(slot, Term))]


class Domain:
    """An indexing expression. Not `is_whole` if a set of unknown dimension hides its length."""

    __slots__ = ("clauses", "condition", "dummies", "free", "is_whole", "place")

    def __init__(
        self, place: Place, clauses: Sequence[Clause], condition: Term | None, is_whole: bool = True
    ) -> None:
        self.place, self.clauses, self.condition, self.is_whole = (
            place,
            clauses,
            condition,
            is_whole,
        )
        self.dummies = [dummy for clause in clauses for dummy in clause.dummies]
        self.free = _NONE.union(*(term.free for term in self.terms)).difference(self.dummies)

    @property
    def terms(self) -> list[Term]:
        found = [term for clause in self.clauses for term in clause.terms]
        return [*found, self.condition] if self.condition else found

    @property
    def is_product(self) -> bool:
        return self.condition is None and not any(c.free or c.is_slice for c in self.clauses)


class Loop(Term):
    """`sum`, `setof` and their kin; `index` is an indexing expression used as a set."""

    __slots__ = ("domain", "operator")

    def __init__(
        self,
        place: Place,
        dim: int,
        operator: IterationOperator | Literal["index"],
        domain: Domain,
        body: Sequence[Term],
    ) -> None:
        super().__init__(place, dim, body)
        self.operator: IterationOperator | Literal["index"] = operator
        self.domain = domain
        self.free = self.free.difference(domain.dummies) | domain.free
        self.varies |= any(term.varies for term in domain.terms)


class Restriction(NamedTuple):
    operator: str  # A relation, `in` or `within`.
    term: Term
    place: Place


class Coefficient(NamedTuple):
    """A phrase by which a variable joins a constraint, node or objective."""

    keyword: CoefficientKeyword
    domain: Domain | None
    target: Term
    value: Term | None  # None where it is left out, and so is 1.
    place: Place


class Item(NamedTuple):
    """One of the things that a command or a problem lists, with the indexings around it."""

    domains: tuple[Domain, ...]
    term: Term

    @property
    def entity(self) -> Entity | None:
        return self.term.entity if isinstance(self.term, EntityUse | Whole) else None


class Entity:
    """A declaration. Nothing is known of one that is not `is_sound`, bar its name and kind."""

    # Of a variable. `defined_as` is AMPL's `= expr`; in MathProg that is one of the bounds.
    bounds: Sequence[Restriction] = ()
    initial: Term | None = None  # Also a constraint's initial dual value.
    defined_as: Term | None = None
    coefficients: Sequence[Coefficient] = ()
    # Of a constraint, objective or check. A bare node or objective has no body.
    body: Term | None = None
    complement: Term | None = None
    items: Sequence[Item] = ()  # Of a problem.

    def __init__(self, kind: Kind, name: str, place: Place) -> None:
        self.kind: Kind = kind
        self.name, self.place = name, place
        self.declaration: nodes.Declaration | None = None
        self.domain = Domain(place, (), None)
        self.dim = ANY_SET if kind == "set" else VALUE
        self.is_sound = True
        self.flags: set[Flag] = set()
        self.definition: Term | None = None
        self.default: Term | None = None
        self.order: Term | None = None
        self.restrictions: list[Restriction] = []
        self.bodies: list[Term] = []  # Every expression in it but those above and the indexing.
        self.uses: tuple[Entity, ...] = ()
        self.is_recursive = False

    @property
    def in_full(self) -> Entity:
        """A series' stand-in for an entity becomes one on being asked for this."""
        return self

    @property
    def arity(self) -> int | None:
        return len(self.domain.dummies) if self.is_sound and self.domain.is_whole else None

    @property
    def keyword(self) -> str:
        """Tells `arc` from `var`, `node` from `subject to`, and `minimize` from `maximize`."""
        return self.declaration.keyword if self.declaration else self.kind

    @property
    def holds_data(self) -> bool:
        return self.kind in ("set", "param")

    @property
    def terms(self) -> list[Term]:
        """Every expression in it but the indexing."""
        single = [term for term in (self.definition, self.default, self.order) if term]
        return [*single, *(each.term for each in self.restrictions), *self.bodies]


def walk(roots: Iterable[Term]) -> Iterator[Term]:
    waiting = list(roots)
    while waiting:
        yield (term := waiting.pop())
        waiting += term.operands
        if isinstance(term, Loop):
            waiting += term.domain.terms


def items_of(terms: Iterable[Term], domains: tuple[Domain, ...] = ()) -> Iterator[Item]:
    """A list of arguments, with those that are iterated taken apart."""
    for term in terms:
        if isinstance(term, Loop) and not term.operator and term.operands:
            yield from items_of(term.operands, (*domains, term.domain))
        else:
            yield Item(domains, term)


def factors(term: Term, position: int) -> list[Term]:
    """Sets of single values that are sure to hold that component of every member of `term`."""
    if term.dim == 1 and not term.free:
        return [term]
    parts: Sequence[Term] = ()
    if isinstance(term, EntityUse):
        entity = term.entity
        bounds = [restriction.term for restriction in entity.restrictions]
        if entity.definition and not entity.is_recursive:
            bounds.append(entity.definition)
        return [found for bound in bounds for found in factors(bound, position)]
    if isinstance(term, Fold) and term.operators[0] == "cross":
        parts = term.operands
    elif isinstance(term, Fold) and set(term.operators) <= {"diff", "inter"}:
        return factors(term.operands[0], position)
    elif isinstance(term, Loop) and term.operator in ("index", "setof"):
        component = term.operands[position] if position < len(term.operands) else None
        if isinstance(component, DummyUse):
            return factors(component.dummy.clause.source, component.dummy.position)
    for part in parts:
        if part.dim <= 0:
            break
        if position < part.dim:
            return factors(part, position)
        position -= part.dim
    return []


def operator_of(term: Term) -> str:
    if isinstance(term, Fold):
        return term.operators[0]
    return term.operator if isinstance(term, Apply | Loop) else ""
