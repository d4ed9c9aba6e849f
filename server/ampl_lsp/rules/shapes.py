"""Trying the shape of many plain declarations once, by the rules that each would go through."""

from functools import lru_cache

from ampl_lsp.evaluation.entity_state import EntityState
from ampl_lsp.model.binder import bind
from ampl_lsp.model.scope import Bound, Dialect, Scope
from ampl_lsp.rules.instance.checker import check_entity
from ampl_lsp.rules.model.statements import check_statement
from ampl_lsp.syntax.series import shape_statement


def is_clean(scope: Scope, shape: bytes) -> bool:
    return bool(shape) and _is_clean(
        shape, scope.dialect, scope.has_solved, tuple(scope.options.items())
    )


def _bound(text: bytes, scope: Scope) -> Bound:
    statement = shape_statement(text)
    assert statement is not None  # A series holds only shapes that parse.
    return bind(statement, scope)


@lru_cache(maxsize=4096)
def _is_clean(
    shape: bytes, dialect: Dialect, has_solved: bool, options: tuple[tuple[str, str | None], ...]
) -> bool:
    scope = Scope(dialect)
    # Being 0, the parameter fails wherever a parameter's value could matter, as in a divisor.
    names = [_bound(text, scope).declared[0] for text in (b"var v;", b"param p := 0;")]
    scope.entities = {entity.name: entity for entity in names}
    scope.has_solved, scope.options = has_solved, dict(options)
    bound = _bound(shape, scope)
    statement = bound.statement
    if statement.findings or bound.findings or check_statement(bound, scope):
        return False
    uses = {entity: EntityState(entity, None, {}, dialect.is_mathprog) for entity in names}
    return not any(check_entity(EntityState(bound.declared[0], None, uses, dialect.is_mathprog)))
