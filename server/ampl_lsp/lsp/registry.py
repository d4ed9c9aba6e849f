"""Where features register, and how a request gets its view: the text as it was, and an analysis."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Literal

import numpy as np
from lsprotocol import types

from ampl_lsp.features.common.summaries import Part
from ampl_lsp.features.common.view import Refusal, View
from ampl_lsp.features.inlay_hints import Hint
from ampl_lsp.features.values.keyed import TableOffer
from ampl_lsp.lsp.client import dig
from ampl_lsp.lsp.connection import content_modified, failure, refused
from ampl_lsp.lsp.hosted_requests import answer_in_host, is_in_python
from ampl_lsp.lsp.hosts import holder_of
from ampl_lsp.lsp.positions import path_of
from ampl_lsp.lsp.session import Session
from ampl_lsp.lsp.worker import Inputs, Worker
from ampl_lsp.project.analysis import Analysis
from ampl_lsp.project.files import File, Unreadable
from ampl_lsp.project.workspace import Workspace

_SMALL_BYTES = 60_000
_PATIENCE_SECONDS = 10

# How recent an analysis a request needs:
#   text     none
#   last     the last one finished, unless a new one is quick
#   latest   one of this text or a later one
#   current  one of this very text
#   wide     that, and every other instance of the files that it is linked with
Need = Literal["text", "last", "latest", "current", "wide"]
Handler = Callable[[Session, View, Any], object]
LensSource = Callable[[Session, View], Iterable[types.CodeLens]]
HintSource = Callable[[Session, View, int, int], Iterable[Hint]]  # Between two offsets.
HoverSource = Callable[[Session, View, int], Iterable[Part]]  # At an offset.
TableSource = Callable[[Session, View], Iterable[TableOffer]]
Found = tuple[File, Sequence[Analysis]]


class Registry:
    """Parameters are typed for the protocol's methods, and plain JSON for our own."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.lenses: list[LensSource] = []
        self.hints: list[HintSource] = []
        self.hover_parts: list[HoverSource] = []
        self.tables: list[TableSource] = []

    def notification(self, method: str, handler: Callable[[Any], None]) -> None:
        self.session.server.feature(method)(partial(handler))  # pygls marks what it is given.

    def request(self, method: str, start: Callable[[Session, Any], Callable[[], object]]) -> None:
        """`start` runs in order with the edits, and returns the work, which runs beside them."""
        server = self.session.server
        server.feature(method)(server.thread()(partial(start, self.session)))

    def document(self, method: str, need: Need, handler: Handler) -> None:
        """A request whose parameters have a `textDocument`."""

        def start(session: Session, parameters: Any) -> Callable[[], object]:
            uri = dig(parameters, "textDocument.uri") or parameters.text_document.uri
            return about_a_document(session, uri, need, handler, parameters)

        self.request(method, start)

    def command(self, name: str, need: Need, handler: Handler) -> None:
        """Its first argument is a document's URI, and the handler gets the list of the others."""

        def start(*arguments: Any) -> Callable[[], object]:
            if not arguments or not isinstance(arguments[0], str):
                raise failure(types.ErrorCodes.InvalidParams, f"{name} takes a document's URI.")
            return about_a_document(self.session, arguments[0], need, handler, [*arguments[1:]])

        server = self.session.server
        server.command(name)(server.thread()(start))


def about_a_document(
    session: Session, uri: str, need: Need, handler: Handler, parameters: Any
) -> Callable[[], object]:
    document, inputs = path_of(uri), session.worker.inputs
    path = holder_of(inputs.buffers, document)

    def answer() -> object:
        if is_in_python(session, inputs.buffers.get(path), document, parameters):
            return None
        if (found := _find(session.worker, path, inputs, need)) is None:
            return None
        with session.worker.giving_way(), np.errstate(all="ignore"):
            view = View(*found)
            view.can_create_files = session.client.creates_files
            try:
                if view.file.is_host:
                    return answer_in_host(session, view, document, handler, parameters)
                return handler(session, view, parameters)
            except Refusal as refusal:
                raise refused(str(refusal)) from None

    return answer


def _find(worker: Worker, path: str, inputs: Inputs, need: Need) -> Found | None:
    file = inputs.buffers.get(path)
    if file is None or need == "wide":
        found = worker.call(partial(_around, path))
        if found and file and found[0] is not file:
            raise content_modified()
        return found
    result = worker.result
    known = result.snapshot.analyses.get(path, [])[:1]
    size = sum(own.source.size for each in known for own in each.files.values())
    if need == "latest" or (need == "last" and size < _SMALL_BYTES):
        result = worker.wait(inputs.version, _PATIENCE_SECONDS if need == "last" else None)
    elif need == "current":
        result = worker.wait(inputs.version, None, unless_edited=file)
        if result.inputs.buffers.get(path) is not file:
            raise content_modified()
    return file, result.snapshot.analyses.get(path, ())


def _around(path: str, workspace: Workspace) -> Found | None:
    try:
        return workspace.file(path), workspace.analyses_around(path)
    except Unreadable:
        return None
