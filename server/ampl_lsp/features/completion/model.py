"""Completion: decides where the cursor is, and whether a list would be welcome there.

While a list is open, Enter and Tab accept from it. So there is none where correct text could go on
with either: on a new name, on a word that is finished, or unasked where a line may end.
"""

from __future__ import annotations

import re
from contextlib import suppress

from ampl_lsp.evaluation.budget import LimitReached
from ampl_lsp.features.common import vocabulary
from ampl_lsp.features.common.model_cursor import (
    brackets,
    dummies_in_scope,
    statement_before,
)
from ampl_lsp.features.common.view import View
from ampl_lsp.features.completion import data as in_data
from ampl_lsp.features.completion.files import file_names
from ampl_lsp.features.completion.items import Completion, Item
from ampl_lsp.features.completion.names import WORDS, names
from ampl_lsp.features.completion.statements import first_words
from ampl_lsp.features.completion.subscripts import subscripts
from ampl_lsp.model.builtins import PREDEFINED
from ampl_lsp.model.suffixes import BUILT_IN, SUFFIXES
from ampl_lsp.syntax import keywords, nodes
from ampl_lsp.syntax.lexer import Token, code_tokens, lex, open_brackets

_WORD_END = re.compile(rb"[\w\x80-\xff]*")
_STRING_END = re.compile(rb"[^\n'\";,\]]*['\"]")
_ASKS_FOR_A_LIST = re.compile(rb"(?:\b(?:model|data|include|commands)|\boptions?\s+solver) \Z")
_KEYWORDS = WORDS | keywords.STATEMENT_WORDS | keywords.RESERVED_IN_AMPL
_CONTROL = ("for", "if", "repeat")
# The kinds of item that each character may open a list of.
_OPENS = {
    " ": ("file", "solver"),
    "/": ("file",),
    ".": ("suffix", "file"),
    "'": ("member", "file", "solver"),
    '"': ("member", "file", "solver"),
}


def complete(view: View, offset: int, trigger: str | None = None) -> Completion:
    """`trigger` is the character that made the editor ask, if it was not a letter."""
    nothing = Completion(offset, offset, [])
    line = view.source.part(_line_start(view, offset), offset)
    if trigger == " " and not _ASKS_FOR_A_LIST.search(line):
        return nothing
    found = offers(view, offset)
    typed, kind = view.source.slice(found.start, offset), found.items and found.items[0].kind
    if trigger and kind not in _OPENS.get(trigger, ("member", "dummy")):
        return nothing
    if trigger in ("'", '"') and typed not in (trigger, ""):
        return nothing  # It closed the string.
    if trigger == "," and not open_brackets(code_tokens(line)):
        return nothing
    if typed and _is_finished(view, typed, found):
        return nothing
    return found


def _is_finished(view: View, typed: str, found: Completion) -> bool:
    word = typed.strip("'\"") if typed[0] in "'\"" else typed
    if any(typed == item.label or word == item.label.strip("'\"") for item in found.items):
        return True
    is_member = all(item.kind in ("member", "file", "suffix") for item in found.items)
    entity = view.instance.entities.get(word)  # A guess at half-typed text may declare the word.
    is_name = entity is not None and not entity.place.statement.findings
    return not is_member and (is_name or word in _KEYWORDS)


def offers(view: View, offset: int) -> Completion:
    """All that could stand at the cursor."""
    statement = statement_before(view, offset)
    start = view.document.start_of[statement] if statement else offset
    line, nothing = _line_start(view, offset), Completion(offset, offset, [])
    in_comment = _is_in_comment(view, offset, line)
    if offset > view.document.end or view.is_table:
        return nothing
    if (files := file_names(view, line, offset, in_comment=in_comment)) or in_comment:
        return files or nothing
    if statement and (data := view.data(statement)):
        assert isinstance(statement.node, nodes.Data)
        if offset > start + len(statement.node.keyword) or not statement.node.keyword:
            with suppress(LimitReached):
                return in_data.complete(view, data, statement, offset)
            return nothing
    text = view.source.text
    tokens, begin, end = code_tokens(text, start, offset), offset, offset
    if tokens and tokens[-1].end == offset and tokens[-1].kind in ("name", "number", "open_string"):
        word = tokens.pop()
        rest = (_STRING_END if word.kind == "open_string" else _WORD_END).match(text, offset)
        begin, end = word.start, rest.end() if rest else offset
    typed = view.source.slice(begin, offset)
    items = _items(view, text[start:begin], tokens, typed, start)
    return Completion(begin, end, items)


def _line_start(view: View, offset: int) -> int:
    """Or just some way back, in a very long line."""
    return max(view.source.line_start(offset), offset - 2000)


def _is_in_comment(view: View, offset: int, line: int) -> bool:
    near = view.source.part(offset - 20_000, offset)
    opened = near.rfind(b"/*")
    is_open = opened >= 0 and near.find(b"*/", opened) < 0
    text = view.source.part(
        _line_start(view, offset - len(near) + opened) if is_open else line, offset
    )
    last = list(lex(text))[-1:]
    return any(t.end == len(text) and (t.kind == "open_comment" or t.text[0] == "#") for t in last)


def _innermost(tokens: list[Token]) -> list[Token]:
    """Those of the statement that the cursor is in, without the loops and branches around it."""
    own: list[Token] = []
    for token in tokens:
        own.append(token)
        is_between = token.text == ";" or own[0].text in ("{", "}", "else")
        if is_between or (own[0].text in _CONTROL and len(own) > 1 and _ends_a_head(own)):
            own = []
    return own


def _ends_a_head(own: list[Token]) -> bool:
    last = own[-1].text
    if own[0].text == "repeat":
        follows_operand = own[-2].kind != "operator" or own[-2].text in ")]"
        return last == "{" and follows_operand and own[-2].text not in WORDS
    return last == ("then" if own[0].text == "if" else "}") and not open_brackets(own)


def _items(view: View, before: bytes, tokens: list[Token], typed: str, start: int) -> list[Item]:
    own = _innermost(tokens)
    if own and own[0].text == "redeclare":
        own = own[1:]
    if not own:
        return first_words(view, start, typed)
    words = [token.text for token in own]
    if words[0] in ("option", "options"):
        return _in_options(words, typed)
    if words[-1] == ".":
        return _suffixes(view, own, typed)
    is_head = words[1:] in ([], ["to"]) or words[0] == "table"
    if (is_head and words[0] in (*keywords.DECLARATION_KINDS, "table")) or words[0] == "suffix":
        return []  # A new name follows.
    dummies = dummies_in_scope(view, before, tokens)
    bracket = next(brackets(own), None)
    entity = view.instance.entities.get(bracket.name) if bracket and bracket.opener == "[" else None
    items: list[Item] = []
    if (
        bracket
        and entity
        and not bracket.arguments[-1]
        and len(bracket.arguments) <= (entity.arity or 0)
    ):
        items = subscripts(view, entity, bracket, dummies, typed)
        if items and not typed[:1].isalpha():
            return items
    if typed[:1] in ("'", '"') or typed[:1].isdigit() or typed[:1] == ".":
        return items
    offered = {item.label for item in items}
    return items + [i for i in names(view, own, dummies, typed, start) if i.label not in offered]


def _in_options(words: list[str], typed: str) -> list[Item]:
    if words[-1] == "solver":
        quote = typed[:1] if typed[:1] in ("'", '"') else ""
        offered = [Item(quote + name + quote, "solver") for name in vocabulary.SOLVERS]
    elif len(words) == 1 or words[-1] == ",":
        known = [*vocabulary.OPTIONS, *(f"{name}_options" for name in vocabulary.SOLVERS)]
        offered = [
            Item(name, "keyword", documentation=vocabulary.option_meaning(name) or "")
            for name in known
        ]
    else:
        return []
    return [item for item in offered if item.label.startswith(typed)]


def _suffixes(view: View, own: list[Token], typed: str) -> list[Item]:
    owner = own[-2].text if len(own) > 1 else ""
    if not (owner == "]" or owner in view.instance.entities or owner in PREDEFINED):
        return []
    declared = [entity.name for entity in view.instance.states if entity.kind == "suffix"]
    entity = view.instance.entities.get(
        next(brackets(own[:-2])).name if owner == "]" and open_brackets(own[:-2]) else owner
    )
    fitting = SUFFIXES.get(entity.kind, ()) if entity else BUILT_IN
    return [
        Item(name, "suffix", documentation=vocabulary.SUFFIXES.get(name, ""))
        for name in dict.fromkeys(
            [*declared, *filter(fitting.__contains__, vocabulary.SUFFIXES), *sorted(fitting)]
        )
        if name.startswith(typed)
    ]
