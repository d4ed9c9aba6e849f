"""Completion of file names, after a command that reads one or in a directive."""

from __future__ import annotations

import os
import re

from ampl_lsp.features.common.view import View
from ampl_lsp.features.completion.items import MOST_ITEMS, Completion, Item
from ampl_lsp.project.outline import role_by_name

_NAME = rb"['\"]?((?:[^\s;'\",]*/)?)([^\s;'\"/,]*)\Z"
_IN_COMMAND = re.compile(rb"(?:^|[;{}]|then|else)\s*(model|data|include|commands)[ \t]+" + _NAME)
_IN_DIRECTIVE = re.compile(rb"#\s*ampl-lsp:.*\b(model|data)\s*=\s*(?:[^\s=]+,\s*)?" + _NAME)
_REST = re.compile(rb"[^\s;'\",}]*")
_ROLES = {b"model": "model", b"data": "data", b"commands": "script"}


def file_names(view: View, line: int, offset: int, *, in_comment: bool) -> Completion | None:
    """None unless a file's name belongs at the offset."""
    named = (_IN_DIRECTIVE if in_comment else _IN_COMMAND).search(view.source.part(line, offset))
    if named is None:
        return None
    wanted, rest = _ROLES.get(named[1]), _REST.match(view.source.text, offset)
    names = _listing(view, named[2].decode(errors="replace"))
    names.sort(
        key=lambda name: (
            role_by_name(name) != wanted if wanted else False,
            not role_by_name(name),
            name,
        )
    )
    is_quoted = named[0][: named.start(2) - named.start()].endswith((b"'", b'"'))
    items = [
        Item(f'"{name}"', "file", filter_text=name)
        if " " in name and not is_quoted and not named[2]
        else Item(name, "file")
        for name in names[:MOST_ITEMS]
    ]
    return Completion(line + named.start(3), rest.end() if rest else offset, items)


def _listing(view: View, folder: str) -> list[str]:
    try:
        with os.scandir(os.path.join(view.file.folder, folder)) as listing:
            return [
                entry.name + "/" * entry.is_dir()
                for entry in listing
                if entry.path != view.path and entry.name[0] != "."
            ]
    except (OSError, ValueError):
        return []
