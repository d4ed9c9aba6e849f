"""A colon that is missing or out of place in the header of a table, judged by the names in it."""

from collections.abc import Mapping

from ampl_lsp.data.head import Head
from ampl_lsp.model.terms import Entity
from ampl_lsp.syntax.findings import Finding, Fix, Statement, insertion
from ampl_lsp.syntax.tokens import Tokens

_WIDEST_HEADER = 200


def header_slip(
    statement: Statement, tokens: Tokens, head: Head, entities: Mapping[str, Entity]
) -> tuple[Finding, list[Entity]] | None:
    """The finding, and the entities that the statement is meant for."""
    if head.set or head.default is not None or not head.params or not statement.is_sound:
        return None
    start = head.params[0].token
    end = tokens.next_mark(start)
    if not 1 < end - start <= _WIDEST_HEADER or tokens.mark(end) != "=":
        return None
    first, *rest = (entities.get(str(tokens.member(token))) for token in range(start, end))
    meant = [entity for entity in (first, *rest) if entity]
    are_params = all(entity and entity.kind == "param" for entity in rest)
    if first is None:
        return None
    place = head.params[0].place
    if start == 0 and first.kind == "param" and are_params:
        message = "several parameters in one table need a ':' after 'param'"
        fixes = insertion(statement.place(0, len("param")).after, ":")
    elif start == 1 and first.kind == "set" and are_params:
        message = f"a set that a table defines needs a ':' after it: param: {first.name}: ..."
        fixes = insertion(place.after, ":")
    elif start == 1 and (first.arity or 0) > 1 and not any(rest):
        message = f"for a table of one parameter, the ':' goes after its name: param {first.name}:"
        edits = (tokens.place(0), ""), (place.after, ":")
        fixes = (Fix(f"Move the ':' after {first.name}", edits),)
    else:
        return None
    return Finding("syntax-error", place, message, fixes=fixes), meant
