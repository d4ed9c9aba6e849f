"""Spacing and indentation of one declaration or command."""

from ampl_lsp.features.formatting.blanks import Blanks
from ampl_lsp.features.formatting.indentation import Indentation
from ampl_lsp.features.formatting.leaves import Phrase, leaves
from ampl_lsp.features.formatting.spacing import has_space
from ampl_lsp.syntax.parsers import parse_whole
from ampl_lsp.text.source import Edit, apply_edits


def format_model(blanks: Blanks, text: bytes, base: int, indent: str) -> None:
    """`text` is the statement, which starts at `base`."""
    tokens = _tokens(text)
    edit_count, comment_count = len(blanks.edits), len(blanks.comments)
    indentation = Indentation()
    for left, right in zip([None, *tokens], tokens):
        starts_line = left is not None and text.find(b"\n", left.end, right.start) >= 0
        level = indentation.level(right, starts_line)
        if left:
            space = " " * (not starts_line and has_space(text, left, right))
            for_comments = indent * (level + (right.kind in (")", "]", "}", ";")))
            blanks.between_tokens(
                base + left.end, base + right.start, space, indent * level, for_comments
            )
    edits = [Edit(start - base, end - base, new) for start, end, new in blanks.edits[edit_count:]]
    # Closing a gap can fuse tokens: with `2e` a name, `2e -1` would become a number.
    if edits and _shapes(_tokens(apply_edits(text, edits))) != _shapes(tokens):
        del blanks.edits[edit_count:], blanks.comments[comment_count:]


def _tokens(text: bytes) -> list[Phrase]:
    root = parse_whole(text)
    return list(leaves(root)) if root else []


def _shapes(tokens: list[Phrase]) -> list[tuple[str, str, int]]:
    return [(token.kind, token.owner, token.end - token.start) for token in tokens]
