"""How deep each line of a model or script is indented.

A line is one level deeper than the line on which the phrase around it starts. Operators are no
such phrases, so the terms of a long sum stand under each other.
"""

from ampl_lsp.features.formatting.leaves import Phrase

_CONTROL = ("if_command", "for_command", "repeat_command")
_FLAT = frozenset(
    {
        "binary", "logical", "comparison", "membership", "range", "implication", "unary",
        "negation", "assignment", "option", "source_file", "data_section",
    }
)  # fmt: skip


class Indentation:
    """Takes the tokens in order."""

    def __init__(self) -> None:
        self._line = 0
        self._levels: dict[Phrase, int] = {}
        self._holders: dict[Phrase, Phrase | None] = {}
        self._else_levels: dict[Phrase, int] = {}

    def level(self, token: Phrase, starts_line: bool) -> int:
        """That of the token's line."""
        opened: list[Phrase] = []
        outer = token.parent
        while outer and outer not in self._levels:
            opened.append(outer)
            outer = outer.parent
        holder = self._holders[outer] if outer else None
        if starts_line and holder:
            self._line = self._inside(holder, opened[-1] if opened else token)
        for phrase in reversed(opened):
            self._levels[phrase] = self._own_level(phrase)
            holder = self._holders[phrase] = holder if phrase.kind in _FLAT else phrase
        if token.kind in ("if", "then") and starts_line and token.parent:
            self._else_levels[token.parent] = self._line
        elif token.kind == "if" and token.parent and token.owner == "conditional":
            # In a chain of `else if`, every `else` stands under the first.
            chained = token.parent.parent
            if chained in self._else_levels:
                self._else_levels[token.parent] = self._else_levels[chained]
        return self._line

    def _own_level(self, phrase: Phrase) -> int:
        parent = phrase.parent
        if parent and phrase.kind == "block" and parent.kind in _CONTROL:
            return self._levels[parent]
        return self._levels[parent] + 1 if parent and parent.kind == "block" else self._line

    def _inside(self, holder: Phrase, part: Phrase) -> int:
        level = self._levels[holder]
        if part.kind == "else" and part.parent is holder:
            return self._else_levels.get(holder, level + (holder.kind == "conditional"))
        closes = part.kind in (")", "]", "}", ";") and part.end == holder.end
        belongs_to_head = holder.kind in _CONTROL and part.kind in ("block", "while", "until")
        return level if closes or belongs_to_head else level + 1
