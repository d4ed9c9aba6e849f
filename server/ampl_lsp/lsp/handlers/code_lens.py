"""Code lenses, which the features that they belong to supply."""

from __future__ import annotations

from lsprotocol import types

from ampl_lsp.features.common.view import View
from ampl_lsp.lsp.registry import Registry
from ampl_lsp.lsp.session import Session


def _moved(lens: types.CodeLens, below: int, lines: int) -> types.CodeLens:
    if lens.range.start.line <= below:
        return lens
    at = types.Position(max(lens.range.start.line + lines, 0), 0)
    return types.CodeLens(types.Range(at, at), lens.command)


def register(registry: Registry) -> None:
    shown: dict[str, tuple[list[types.CodeLens], int]] = {}  # With the number of lines then.

    def on_lenses(session: Session, view: View, _: object) -> list[types.CodeLens]:
        count = view.source.line_count
        if view.path in shown and (cursor := session.typing_in(view.path)):
            # Half-typed text would change them at each key, and a lens that goes moves the text.
            lenses, added = shown[view.path][0], count - shown[view.path][1]
            line = view.source.line_of(cursor.offset) - max(added, 0)
            lenses = [_moved(lens, max(line, 0), added) for lens in lenses]
        else:
            sources = registry.lenses if session.preferences.code_lens else ()
            lenses = [lens for source in sources for lens in source(session, view)]
        for closed in shown.keys() - session.worker.inputs.buffers.keys():
            shown.pop(closed, None)
        shown[view.path] = lenses, count
        return lenses

    registry.document(types.TEXT_DOCUMENT_CODE_LENS, "latest", on_lenses)
