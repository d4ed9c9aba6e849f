"""Guesses at what a broken statement lacks. The first one that parses supplies the message."""

from collections.abc import Iterator
from typing import NamedTuple

from ampl_lsp.syntax import keywords
from ampl_lsp.syntax.lexer import CLOSERS, OPENERS, Token, open_brackets
from ampl_lsp.text.source import Edit
from ampl_lsp.text.wording import closest, shortened

_RELATIONS = ("<=", ">=", "=", "<", ">", "==", "<>", "!=")
_FOREIGN_KEYWORDS = {
    "parameter": "param",
    "params": "param",
    "variable": "var",
    "min": "minimize",
    "max": "maximize",
    "st": "s.t.",
    "constraint": "subject to",
    "int": "integer",
    "bin": "binary",
    "bool": "binary",
    "boolean": "binary",
}


class Repair(NamedTuple):
    start: int
    end: int
    message: str
    edits: tuple[Edit, ...]
    is_clear: bool = True  # Whether to offer the edits as a fix.


class Stuck:
    """The parser could not go on at `tokens[at]`, which may be just past the last token."""

    def __init__(self, text: bytes, tokens: list[Token], at: int) -> None:
        self.text, self.tokens, self.at = text, tokens, at
        end = tokens[-1].end
        self.token = tokens[at] if at < len(tokens) else Token("end", end, end, "")
        self.before = tokens[at - 1] if at else self.token
        self.first = next(
            (n for n in range(at, 0, -1) if self._ends_statement(n - 1)), 0
        )  # Of the innermost statement.
        self.open = open_brackets(tokens[self.first : at])
        self.on_new_line = b"\n" in text[self.before.end : self.token.start]

    def _ends_statement(self, number: int) -> bool:
        token = self.tokens[number]
        if token.text == "{" and self.tokens[0].text in ("for", "repeat", "if", "{"):
            return number == 0 or self.tokens[number - 1].text in ("}", "then", "else", "repeat")
        return token.text == ";"

    def repairs(self) -> Iterator[Repair]:
        yield from self._misspellings()
        if self.token.kind == "end" or self.on_new_line:
            yield self._semicolon()
        yield from self._brackets()
        yield from self._operators()
        yield self._semicolon()
        yield from self._gaps()

    def fallback(self) -> Repair:
        token, before = self.token, self.before
        shown = shortened(token.text, 30)
        if token.kind == "open_string":
            message = f"this string is not closed on its line; add {token.text[0]}"
        elif token.kind == "open_comment":
            return Repair(token.start, token.start + 2, "this comment is never closed; add */", ())
        elif self.open and token.text in ("", ";"):
            token = self.open[-1]
            message = f"this '{token.text}' is never closed; add '{OPENERS[token.text]}'"
        elif token.text in ("", ";"):
            token, message = (
                before,
                f"the statement breaks off after '{shortened(before.text, 30)}'",
            )
        elif self.at == self.first:
            message = f"a statement cannot start with '{shown}'"
        elif self.at == self.first + 1 and before.text not in keywords.STATEMENT_WORDS:
            token, message = before, f"'{shortened(before.text, 30)}' is not an AMPL statement"
        else:
            message = f"'{shown}' cannot follow '{shortened(before.text, 30)}' here"
        return Repair(token.start, token.end, message, ())

    def _after(self, text: str, message: str, *, is_clear: bool = True) -> Repair:
        before = self.before
        edit = Edit(before.end, before.end, text)
        return Repair(before.start, before.end, message, (edit,), is_clear)

    def _semicolon(self) -> Repair:
        return self._after(";", "this statement needs a ';' at its end")

    def _instead(self, token: Token, text: str, message: str) -> Repair:
        return Repair(token.start, token.end, message, (Edit(token.start, token.end, text),))

    def _misspellings(self) -> Iterator[Repair]:
        head = self.tokens[min(self.first, len(self.tokens) - 1)]
        inner = keywords.ATTRIBUTE_WORDS | keywords.INFIX_WORDS
        options = [(head, keywords.STATEMENT_WORDS)] if self.at - self.first <= 1 else []
        options += [(self.token, inner), (self.before, keywords.PREFIX_WORDS)]
        for token, words in options:
            if token.kind == "name" and token.text not in words:
                meant = _FOREIGN_KEYWORDS.get(token.text.lower()) or closest(
                    token.text, sorted(words)
                )
                if meant:
                    message = f"'{token.text}' is not a keyword; did you mean '{meant}'?"
                    yield self._instead(token, meant, message)
        if self.text.startswith(b"s.t ", head.start):
            yield self._instead(head._replace(end=head.start + 3), "s.t.", "'s.t.' ends in a dot")
        if self.before.text in ("subject", "subj"):
            yield self._after(" to", f"'{self.before.text}' needs 'to' after it")
        if self.before.text == "to" and self.token.text == ":":
            message = "'subject to' goes before each constraint's name, with no ':' of its own"
            yield self._instead(self.token, "", message)

    def _brackets(self) -> Iterator[Repair]:
        token = self.token
        if not self.open:
            if token.text in CLOSERS:
                yield self._instead(token, "", f"this '{token.text}' closes nothing")
            elif token.kind == "end" and (blocks := open_brackets(self.tokens)):
                edit = Edit(token.start, token.start, "\n" + "}" * len(blocks))
                message = "this '{' is never closed; add '}'"
                yield Repair(blocks[-1].start, blocks[-1].end, message, (edit,), False)
            return
        opener = self.open[-1]
        closer = OPENERS[opener.text]
        if token.text in CLOSERS and token.text != closer:
            yield self._instead(
                token, closer, f"'{opener.text}' is closed by '{closer}', not '{token.text}'"
            )
        message = f"this '{opener.text}' is never closed; add '{closer}'"
        for position in self._closing_positions(opener):
            edit = Edit(position, position, closer)
            yield Repair(opener.start, opener.end, message, (edit,), opener.text != "(")

    def _closing_positions(self, opener: Token) -> Iterator[int]:
        depth, previous = 0, opener
        for token in self.tokens[self.tokens.index(opener) + 1 : self.at]:
            stops = token.text in _RELATIONS or (opener.text != "(" and token.text in ("*", ":"))
            if depth == 0 and stops and (opener.text != "{" or token.text == ":"):
                yield previous.end
                break
            depth += (token.text in OPENERS) - (token.text in CLOSERS)
            previous = token
        yield self.before.end

    def _operators(self) -> Iterator[Repair]:
        token, before = self.token, self.before
        if before.text == "=" and token.text in ("<", ">") and before.end == token.start:
            both = before._replace(end=token.end)
            yield self._instead(
                both, token.text + "=", f"write '{token.text}=', not '={token.text}'"
            )
        if token.text == "=":
            yield self._instead(token, ":=", "an assignment is written ':='")
        if token.text == ":=":
            yield self._instead(token, "=", "an equation is written '=', not ':='")
        if token.text == "%":
            yield self._instead(token, " mod ", "AMPL has no '%'; a remainder is 'mod'")
        if token.text in ("(", "[") and (closer := self._partner()):
            edits = Edit(token.start, token.end, "{"), Edit(closer.start, closer.end, "}")
            yield Repair(token.start, token.end, "indexing is written in braces: {...}", edits)
        if token.text == "[" and before.text == "]":
            both = before._replace(end=token.end)
            yield self._instead(both, ",", "subscripts share one pair of brackets: x[i,j]")
        yield self._after(":", f"a ':' is missing after '{before.text}'")
        yield self._after(" then", "'if' needs 'then' after its condition")
        if before.text == "}":
            message = (
                "indexing alone is no expression: put 'sum' before it or, to repeat the whole "
                "declaration, move it before the ':'"
            )
            yield self._after("*", message, is_clear=False)
        between = f"between '{shortened(before.text, 30)}' and '{shortened(token.text, 30)}'"
        if self.open and self.open[-1].text != "(":
            yield self._after(",", f"a ',' is missing {between}")
        if self.tokens[self.first : self.first + 1] and self.tokens[
            self.first
        ].text in keywords.COMMANDS - {"let", "check", "if"}:
            yield self._after(",", f"a ',' is missing {between}")
        if token.text not in keywords.STATEMENT_WORDS:
            message = f"an operator is missing {between}; a product needs '*'"
            yield self._after(" *", message, is_clear=not self.on_new_line)

    def _partner(self) -> Token | None:
        depth = 0
        for token in self.tokens[self.at :]:
            depth += (token.text in OPENERS) - (token.text in CLOSERS)
            if depth == 0:
                return token
        return None

    def _gaps(self) -> Iterator[Repair]:
        token, before = self.token, self.before
        if self.at > self.first and before.kind == "operator":
            yield self._after(" 0 ", f"a value is missing after '{before.text}'", is_clear=False)
        if token.text not in ("", ";") and not token.kind.startswith("open"):
            message = f"'{shortened(token.text, 30)}' does not belong here"
            yield self._instead(token, " ", message)._replace(is_clear=token.kind == "operator")
