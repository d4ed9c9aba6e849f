"""Whether a space separates two tokens on one line of a model or script."""

from ampl_lsp.features.formatting.leaves import Phrase

# Here words that touch are one value, as in `option solver_options 'a='(n)`.
_SPELT_BY_HAND = ("option", "file_command", "shell_command", "model_command", "read_file_command")


def has_space(text: bytes, left: Phrase, right: Phrase) -> bool:
    as_written = left.end < right.start
    if right.kind in (";", ","):
        return False
    if "block" in (left.owner, right.owner):
        return (left.kind, right.kind) != ("{", "}")
    if left.kind in ("(", "[", "{", "<<") or right.kind in (")", "]", "}", ":"):
        return False
    if right.kind == ">>" and right.owner == "piecewise":
        return False
    if _common(left, right).kind in _SPELT_BY_HAND and left.start > _common(left, right).start:
        return as_written
    if left.kind == ",":
        return left.owner not in ("subscripted", "tuple") or (as_written and _is_long(left))
    if right.kind in ("(", "["):
        if right.owner in ("call", "subscripted", "interval", "prototype"):
            return False
        if left.kind in ("printf", "print", "display"):
            return as_written
    for token in (left, right):
        if (answer := _around(text, token, left, right)) is not None:
            return answer
    return True


def _around(text: bytes, token: Phrase, left: Phrase, right: Phrase) -> bool | None:
    """What an operator asks for on this side of it, if it cares."""
    kind, owner = token.kind, token.owner
    if token is left and (kind == "!" or (owner == "unary" and kind in ("+", "-"))):
        return right.kind in ("+", "-")
    if kind == "." or kind in ("^", "**"):
        return False
    if kind in ("<", ">") and owner == "table_group":
        return (kind == "<") == (token is right)
    if kind == "..":
        if text[left.end - 1 : left.end] == text[right.start : right.start + 1]:
            return True  # A number's own point would join the dots.
        return _is_spaced(text, token) and not _is_simple_range(text, token)
    is_arithmetic = kind in ("*", "/") or (kind in ("+", "-") and token.is_compact)
    if is_arithmetic and owner == "binary":
        # `2*x + y/3` and `cost[j] * Buy[j]` are both good style, so the author chooses.
        return _is_spaced(text, token)
    return None


def _is_spaced(text: bytes, token: Phrase) -> bool:
    before, after = text[token.start - 1 : token.start], text[token.end : token.end + 1]
    return before.isspace() or after.isspace()


def _is_simple_range(text: bytes, dots: Phrase) -> bool:
    whole = dots.parent or dots
    if whole.end - whole.start > 200:
        return False
    low, high = text[whole.start : dots.start].split(), text[dots.end : whole.end].split()
    return all(len(words) == 1 and words[0].replace(b"_", b"").isalnum() for words in (low, high))


def _is_long(comma: Phrase) -> bool:
    """Whether the comma separates arguments, which keep their spaces, rather than keys."""
    return comma.parent is not None and comma.parent.owner in (
        "command",
        "iterated",
        "table_column",
    )


def _common(left: Phrase, right: Phrase) -> Phrase:
    """The smallest phrase that holds both."""
    phrase = right
    while phrase.parent and phrase.start > left.start:
        phrase = phrase.parent
    return phrase
