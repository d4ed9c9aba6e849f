"""The formatter. It changes only spaces and tabs, so tokens, comments and line ends all stay."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from ampl_lsp.features.formatting.alignment import keep_alignment
from ampl_lsp.features.formatting.blanks import Blanks
from ampl_lsp.features.formatting.comments import aligned_comments
from ampl_lsp.features.formatting.data import format_data
from ampl_lsp.features.formatting.indentation import is_lone_heading
from ampl_lsp.features.formatting.margins import follows_heading, indentation_at, is_bare_constraint
from ampl_lsp.features.formatting.model import format_model
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.document import Document
from ampl_lsp.text.source import Edit

__all__ = ["USUAL_INDENT", "format_edits", "indentation_at"]

USUAL_INDENT = "  "
_NEIGHBOURS = 20  # The statements beside a range that may be aligned with those in it.


def format_edits(
    document: Document, start: int = 0, end: int | None = None, indent: str = USUAL_INDENT
) -> list[Edit]:
    """Sorted edits for the statements that touch the range."""
    if document.mode == "values":
        return []
    statements, starts = document.statements, document.starts
    end = document.source.size if end is None else end
    faulty = {finding.place.statement for finding in document.findings}
    ends = [at + statement.size for statement, at in zip(statements, starts)]
    first, last = bisect_left(ends, start), bisect_right(starts, end)
    blanks = Blanks(document.source.raw)
    done = ends[first - 1] if first else blanks.origin
    follows_tidy, under_heading = False, follows_heading(document, first)
    if first < last and start > done:
        # Of the blanks and comments above the range, only the statement's own margin is tidied.
        line = max(done, document.source.line_start(min(start, starts[first])))
        done = starts[first] if b"*/" in document.source.text[line : starts[first]] else line
    for statement, at in zip(statements[first:last], starts[first:last]):
        is_tidy = not (statement.findings or statement in faulty)
        is_tidy &= not isinstance(statement.node, nodes.Opaque)
        space = "" if statement.text == b";" else " "
        level = int(under_heading and is_bare_constraint(statement.text))
        under_heading = bool(level) or is_lone_heading(statement.text)
        blanks.between_statements(done, at, space, indent * level, follows_tidy, is_tidy)
        if is_tidy and isinstance(statement.node, nodes.Data):
            if not statement.node.includes:
                format_data(blanks, document.source, at, at + statement.size, indent)
        elif is_tidy:
            format_model(blanks, statement.text, at, indent, level)
        done, follows_tidy = at + statement.size, is_tidy
    if first < last and done < document.end:
        following = starts[last] if last < len(starts) else document.end
        blanks.after_statements(done, following, end, follows_tidy)
    around = slice(max(first - _NEIGHBOURS, 0), last + _NEIGHBOURS)
    keep_alignment(blanks, document.source, _lines_outside_tables(document, around))
    return sorted(blanks.edits + aligned_comments(blanks, document.source))


def _lines_outside_tables(document: Document, part: slice) -> Iterator[int]:
    for statement, at in zip(document.statements[part], document.starts[part]):
        first, last = document.source.line_of(at), document.source.line_of(at + statement.size)
        if first == last or not isinstance(statement.node, nodes.Data):
            yield from range(first, last + 1)
