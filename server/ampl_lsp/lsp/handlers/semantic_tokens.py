"""Semantic tokens."""

from __future__ import annotations

from lsprotocol import types

from ampl_lsp.features.common.view import View
from ampl_lsp.features.semantic_tokens import marks
from ampl_lsp.lsp.client import TOKEN_MODIFIERS, TOKEN_TYPES
from ampl_lsp.lsp.registry import Registry
from ampl_lsp.lsp.session import Session

_LARGEST_COLOURED = 1_000_000  # Past this many bytes, the editor gets only the ranges it asks for.
_TOKENS = {
    "set": ("type", None),
    "param": ("property", "readonly"),
    "var": ("variable", None),
    "dummy": ("parameter", None),
    "key": ("enumMember", None),
    "number": ("number", None),
    "string": ("string", None),
    "built-in": ("macro", "defaultLibrary"),
}


def on_tokens(
    session: Session, view: View, at: types.SemanticTokensParams | types.SemanticTokensRangeParams
) -> types.SemanticTokens | None:
    source, start, end = view.source, 0, view.source.size
    if isinstance(at, types.SemanticTokensRangeParams):
        start, end = session.positions.offsets(source, at.range)
        end = min(end, start + _LARGEST_COLOURED)
    elif end > _LARGEST_COLOURED:
        return None
    data: list[int] = []
    last_line = last_column = 0
    for mark in marks(view, start, end) if view.analyses else ():
        (line, column), (end_line, end_column) = (
            source.position(at, session.client.unit) for at in mark[:2]
        )
        name, modifier = _TOKENS.get(mark.kind, ("function", None))
        modifiers = mark.declares | (1 << TOKEN_MODIFIERS.index(modifier) if modifier else 0)
        if line == end_line:
            step = column - last_column if line == last_line else column
            data += (
                line - last_line,
                step,
                end_column - column,
                TOKEN_TYPES.index(name),
                int(modifiers),
            )
            last_line, last_column = line, column
    return types.SemanticTokens(data)


def register(registry: Registry) -> None:
    registry.document(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, "current", on_tokens)
    registry.document(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, "current", on_tokens)
