"""Which function serves which method."""

from __future__ import annotations

from functools import partial
from typing import Any

from lsprotocol import types

from ampl_lsp.lsp import decorating, editing, extensions, reading
from ampl_lsp.lsp.client import Client
from ampl_lsp.lsp.connection import Connection
from ampl_lsp.lsp.session import Session
from ampl_lsp.lsp.viewing import Handler, Need, about_a_document

_ABOUT_A_DOCUMENT: dict[str, tuple[Need, Handler]] = {
    types.TEXT_DOCUMENT_HOVER: ("last", reading.on_hover),
    types.TEXT_DOCUMENT_COMPLETION: ("last", reading.on_completion),
    types.TEXT_DOCUMENT_SIGNATURE_HELP: ("last", reading.on_signature),
    types.TEXT_DOCUMENT_DEFINITION: ("current", reading.on_definition),
    types.TEXT_DOCUMENT_IMPLEMENTATION: ("current", reading.on_implementation),
    types.TEXT_DOCUMENT_REFERENCES: ("wide", reading.on_references),
    types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: ("current", reading.on_highlights),
    types.TEXT_DOCUMENT_DOCUMENT_LINK: ("current", reading.on_links),
    types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: ("text", reading.on_symbols),
    types.TEXT_DOCUMENT_FOLDING_RANGE: ("text", reading.on_folds),
    types.TEXT_DOCUMENT_SELECTION_RANGE: ("text", reading.on_selections),
    types.TEXT_DOCUMENT_PREPARE_RENAME: ("current", editing.on_prepare_rename),
    types.TEXT_DOCUMENT_RENAME: ("wide", editing.on_rename),
    types.TEXT_DOCUMENT_CODE_ACTION: ("current", editing.on_code_actions),
    types.TEXT_DOCUMENT_FORMATTING: ("text", editing.on_format),
    types.TEXT_DOCUMENT_RANGE_FORMATTING: ("text", editing.on_format),
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: ("current", decorating.on_tokens),
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: ("current", decorating.on_tokens),
    types.TEXT_DOCUMENT_INLAY_HINT: ("current", decorating.on_hints),
    types.TEXT_DOCUMENT_CODE_LENS: ("current", decorating.on_lens),
    "ampl/links": ("latest", extensions.on_links),
    "ampl/chooseLink": ("latest", extensions.on_choose),
    "ampl/names": ("latest", extensions.on_names),
    "ampl/values": ("latest", extensions.on_values),
    "ampl/pasteAsData": ("latest", extensions.on_paste),
}


def register(connection: Connection, client: Client, parameters: dict[str, Any]) -> None:
    session = Session(connection, client, parameters)
    resolve = partial(about_a_document, session, "current", editing.on_resolve_action)
    connection.requests |= {
        method: partial(about_a_document, session, *entry)
        for method, entry in _ABOUT_A_DOCUMENT.items()
    }
    connection.requests |= {
        types.CODE_ACTION_RESOLVE: lambda offer: resolve(offer) if offer.data else lambda: offer,
        types.TEXT_DOCUMENT_DIAGNOSTIC: partial(decorating.on_pull, session),
        types.WORKSPACE_SYMBOL: partial(reading.on_workspace_symbols, session),
        types.WORKSPACE_EXECUTE_COMMAND: partial(extensions.on_command, session),
    }
    connection.notifications |= {
        types.INITIALIZED: session.pull_settings,
        types.TEXT_DOCUMENT_DID_OPEN: session.open,
        types.TEXT_DOCUMENT_DID_CHANGE: session.change,
        types.TEXT_DOCUMENT_DID_SAVE: session.save,
        types.TEXT_DOCUMENT_DID_CLOSE: session.close,
        types.WORKSPACE_DID_CHANGE_CONFIGURATION: session.change_settings,
        types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS: session.change_folders,
        types.WORKSPACE_DID_CHANGE_WATCHED_FILES: session.files_changed,
    }
