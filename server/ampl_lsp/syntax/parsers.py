"""The two tree-sitter parsers."""

import re
from typing import Literal

from tree_sitter import Language, LogType, Parser, Tree

from ampl_lsp import _grammar

Mode = Literal["model", "data", "values"]

_MODEL = Language(_grammar.model())
_DATA = Language(_grammar.data())
_POSITION = re.compile(r"row:(\d+), col:(\d+)")


def _parser(mode: Mode) -> Parser:
    # A parser is not safe to share between threads, and costs next to nothing to make.
    return Parser(_MODEL if mode == "model" else _DATA)


def parse(text: bytes, mode: Mode, old: Tree | None = None) -> Tree:
    return _parser(mode).parse(text, old) if old else _parser(mode).parse(text)


def stuck_at(text: bytes) -> int | None:
    """The end of the longest start of model text that some ending would make valid.

    The tree's error nodes show where recovery ended up, often far from the fault. Only the
    parser's log tells where it first had no way forward.
    """
    parser = _parser("model")
    if not parser.parse(text).root_node.has_error:
        return None
    last, stuck = "row:0, col:0", False

    def listen(_kind: LogType, message: str) -> None:
        nonlocal last, stuck
        if not stuck and message.startswith("process"):
            last = message
        stuck = stuck or message.startswith("resume")

    parser.logger = listen
    parser.parse(text)
    found = _POSITION.search(last)
    row, column = map(int, found.groups()) if found else (0, 0)
    return len(text) - len(text.split(b"\n", row)[-1]) + column
