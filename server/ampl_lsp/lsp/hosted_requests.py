"""Requests in a Python file or a cell. Only those at a place in AMPL text are answered."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator
from typing import Any

from lsprotocol import types

from ampl_lsp.features.common.view import View
from ampl_lsp.features.navigation.references import references
from ampl_lsp.features.navigation.structure import MOST_ITEMS
from ampl_lsp.lsp.edits import edit_of
from ampl_lsp.lsp.hosts import view_at
from ampl_lsp.lsp.session import Session
from ampl_lsp.project.files import File
from ampl_lsp.python.hosts import HOLE_PREFIX
from ampl_lsp.text.embedded import Embedded, outermost
from ampl_lsp.text.source import Edit, Source

_AT_A_POSITION = (
    types.HoverParams,
    types.CompletionParams,
    types.SignatureHelpParams,
    types.DefinitionParams,
    types.ImplementationParams,
    types.ReferenceParams,
    types.DocumentHighlightParams,
    types.PrepareRenameParams,
    types.RenameParams,
)

Handler = Callable[[Session, View, Any], Any]


def _source_of(file: File, document: str) -> Source:
    return next((part.source for part in file.parts or () if part.path == document), file.source)


def is_in_python(session: Session, file: File | None, document: str, parameters: Any) -> bool:
    """Such a request must not wait for the analysis, as the editor waits for all its servers."""
    if file is None or not file.is_host or not isinstance(parameters, _AT_A_POSITION):
        return False
    offset = session.positions.offset(_source_of(file, document), parameters.position)
    return file.hosted is None or file.hosted.at(document, offset) is None


def answer_in_host(
    session: Session, host: View, document: str, handler: Handler, parameters: Any
) -> object:
    source = _source_of(host.file, document)
    if isinstance(parameters, types.CodeActionParams):
        return list(_actions(session, host, document, source, handler, parameters))
    if isinstance(parameters, list):  # A command, which knows its text by number.
        files = host.file.hosted.files.values() if host.file.hosted else ()
        own = next((file for file in files if [id(file)] == parameters[:1]), None)
        return own and handler(session, View(own, host.analyses), parameters)
    if not isinstance(parameters, _AT_A_POSITION):
        return None
    offset = session.positions.offset(source, parameters.position)
    if (found := view_at(host.file, host.analyses, document, offset)) is None:
        return None
    (view, offset), inner = found, copy.copy(parameters)
    inner.position = session.positions.position(view.source, offset)
    if isinstance(inner, types.CompletionParams):
        return _completion(session, host, view, handler, inner)
    if isinstance(inner, types.DocumentHighlightParams):
        return _highlights(session, view, document, inner)
    return handler(session, view, inner)


def _highlights(
    session: Session, view: View, document: str, at: types.DocumentHighlightParams
) -> list[types.DocumentHighlight]:
    """In all the texts of this document, and not only in the one under the cursor."""
    offset, uri = (
        session.positions.offset(view.source, at.position),
        session.positions.uri(document),
    )
    kinds = types.DocumentHighlightKind
    return [
        types.DocumentHighlight(location.range, kinds.Write if declares else kinds.Read)
        for span, declares in references(view, offset, MOST_ITEMS)
        if (location := session.positions.location(view.source_of, span)).uri == uri
    ]


def _completion(
    session: Session, host: View, view: View, handler: Handler, at: types.CompletionParams
) -> dict[str, Any]:
    assert isinstance(view.source, Embedded) and host.file.hosted
    offset = session.positions.offset(view.source, at.position)
    spell = view.source.spelling_at(offset)
    if view.source.is_argument_start(offset):
        at.context = None  # The quote that asked for this is Python's.
    listed: dict[str, Any] = handler(session, view, at)
    kinds, entities = host.file.hosted.kinds_asked(view.file), view.instance.entities
    items = []
    for item in listed["items"]:
        entity, edit = entities.get(item["label"]), item["textEdit"]
        if item["label"].startswith(HOLE_PREFIX):
            continue
        if kinds is not None and not (entity and entity.kind in (kinds or [entity.kind])):
            continue
        if "insertTextFormat" in item and spell(edit["newText"]) != edit["newText"]:
            if item["kind"] == types.CompletionItemKind.Snippet:
                continue
            del item["insertTextFormat"]
            edit["newText"] = item["label"]
        if (text := spell(edit["newText"])) is not None:
            items.append(item | {"textEdit": edit | {"newText": text}})
    return listed | {"items": items}


def _actions(
    session: Session,
    host: View,
    document: str,
    source: Source,
    handler: Handler,
    at: types.CodeActionParams,
) -> Iterator[object]:
    """Those that can be applied as they are."""
    start, end = session.positions.offsets(source, at.range)
    first, last = (view_at(host.file, host.analyses, document, each) for each in (start, end))
    if (found := first or last) is None:
        return
    view, inner = found[0], copy.copy(at)
    begin = first[1] if first else 0
    stop = last[1] if last and last[0].file is view.file else view.source.size
    inner.range = types.Range(*(session.positions.position(view.source, o) for o in (begin, stop)))
    suppressions = _suppressions(session, view, document, source, at)
    for offer in handler(session, view, inner):
        is_replaced = any(offer.title == each.title for each in suppressions)
        if not is_replaced and (not isinstance(offer, types.CodeAction) or offer.edit):
            yield offer
    yield from suppressions


def _suppressions(
    session: Session, view: View, document: str, source: Source, at: types.CodeActionParams
) -> list[types.CodeAction]:
    """In a Python comment, where the line ends in Python."""
    from ampl_lsp.python.parsing import takes_a_comment  # Slow to import.

    report = session.worker.result.snapshot.reports.get(view.path)
    takes_actions = session.client.has("textDocument.codeAction.codeActionLiteralSupport")
    kind, line = types.CodeActionKind.QuickFix, at.range.start.line
    if not report or takes_actions is None or kind not in (at.context.only or [kind]):
        return []
    end = source.line_span(line)[1]
    places = ((f.code, outermost(view.path, report.source, *f.span[1:])) for f in report.findings)
    codes = {code for code, p in places if p.source is source and source.line_of(p.start) == line}
    return [
        types.CodeAction(
            f"Suppress {code} on this line",
            kind,
            edit=edit_of(
                session,
                {document: source},
                {document: [Edit(end, end, f"  # ampl-lsp: ignore[{code}]")]},
            ),
        )
        for code in (sorted(codes) if codes and takes_a_comment(source.text, end) else ())
    ]
