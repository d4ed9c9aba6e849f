"""Commands on the wrong kind of thing. `LISTED_KINDS` says what each one takes."""

from collections.abc import Iterator

from ampl_lsp.model import unresolved
from ampl_lsp.model.nouns import declared_here, kind_noun, noun
from ampl_lsp.model.proofs import may_be_string
from ampl_lsp.model.repeats import Cause
from ampl_lsp.model.scope import LISTED_KINDS, Bound, Order, Scope
from ampl_lsp.model.terms import Constant, DummyUse, Entity, EntityUse, Fold, Term, Whole
from ampl_lsp.syntax.findings import Finding, Place
from ampl_lsp.text.patterns import deferred
from ampl_lsp.text.wording import listed

_CURES = {
    ("fix", "param"): "a parameter is fixed already, and 'let' changes it",
    ("fix", "constraint"): "'restore' puts a constraint in force",
    ("unfix", "param"): "to let the solver choose it, declare it with 'var'",
    ("unfix", "constraint"): "'drop' lifts a constraint",
    ("drop", "var"): "'fix' takes a variable out of the problem",
    ("restore", "var"): "'unfix' frees a variable",
    ("expand", "param"): "'display' shows its values",
    ("expand", "set"): "'display' shows its members",
    ("problem item", "param"): "every problem has all the data, so leave it out",
    ("problem item", "set"): "every problem has all the data, so leave it out",
    ("solve", "objective"): "choose it with 'objective', and then 'solve;'",
    ("read", "set"): "read each member into a parameter, and add it with 'let'",
    ("let", "objective"): "its value follows from the variables",
    ("coeff", "objective"): "use 'obj'",
    ("obj", "constraint"): "use 'coeff'",
}
_TAKE_ONE = ("objective", "problem", "solve", "environ")
_ASSIGNING = ("let", "read")
_SYSTEM_PARAMETER = deferred(
    r"_(s?n(var|con|obj|ccon|logcon)s|(total_)?(ampl|shell|solve|session)_\w*time|cd|pid)"
)


def _taker(keyword: str) -> str:
    return "a problem lists" if keyword == "problem item" else f"'{keyword}' takes"


def wrong_kind(keyword: str, entity: Entity, place: Place) -> Finding | None:
    kinds = LISTED_KINDS.get(keyword)
    if kinds is None or entity.kind in kinds or not entity.is_sound:
        return None
    takes = listed([kind_noun(kind) for kind in kinds], "or")
    message = f"{entity.name} is {noun(entity)}, but {_taker(keyword)} {takes}"
    if cure := _CURES.get((keyword, entity.kind)):
        message += f"; {cure}"
    cause = Cause((entity, keyword))
    return Finding("wrong-kind", place, message, declared_here(entity), detail=cause)


def problem_items(problem: Entity, _bound: Bound, _scope: Scope) -> Iterator[Finding]:
    for item in problem.items:
        if finding := _target(Order("problem item", item, None, None)):
            yield finding


def targets(bound: Bound, _scope: Scope) -> Iterator[Finding]:
    for order in bound.orders:
        if order.keyword in LISTED_KINDS and (finding := _target(order)):
            yield finding


def _target(order: Order) -> Finding | None:
    keyword, term = order.keyword, order.item.term
    if not isinstance(term, EntityUse | Whole):
        return _no_entity(keyword, term)
    entity, place = term.entity, term.place
    if term.suffix and keyword in _ASSIGNING:
        return None
    if term.suffix:
        message = f"{_taker(keyword)} {entity.name} itself, not its suffix .{term.suffix}"
        return Finding("wrong-kind", place, message, severity="warning")
    if finding := wrong_kind(keyword, entity, place):
        return finding
    if keyword == "read" and entity.definition:
        return unresolved.computed_finding(entity, place, "'read'")
    if keyword in ("fix", "unfix") and entity.defined_as and entity.defined_as.varies:
        message = f"{entity.name} is defined by '=' in its declaration, so it takes no '{keyword}'"
        return Finding("wrong-kind", place, message, declared_here(entity))
    if isinstance(term, Whole) and entity.arity and (keyword in _TAKE_ONE or order.value):
        return unresolved.subscript_count(entity, place, 0)._replace(severity="warning")
    return None


def _no_entity(keyword: str, term: Term) -> Finding | None:
    if keyword not in _ASSIGNING:
        is_number = isinstance(term, Constant | Fold) and not may_be_string(term)
        message = f"{_taker(keyword)} a name, not a calculation"
        return Finding("wrong-kind", term.place, message) if is_number else None
    if isinstance(term, DummyUse):
        message = f"'{term.text}' is a dummy index, which takes no '{keyword}'; declare a parameter"
        return Finding("wrong-kind", term.place, message, ((term.dummy.place, "introduced here"),))
    if isinstance(term, Constant | Fold):
        return Finding("wrong-kind", term.place, f"'{keyword}' needs a name to give the value to")
    if _SYSTEM_PARAMETER.fullmatch(term.text):
        message = f"AMPL maintains {term.text} itself, so it takes no '{keyword}'"
        return Finding("wrong-kind", term.place, message)
    return None
