"""`ampl-lsp solve`."""

import json
import math
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from itertools import groupby

from ampl_lsp.cli.check import settings_from
from ampl_lsp.cli.main import CLEAN, FOUND_ERRORS, fail
from ampl_lsp.project.checking import CannotRun
from ampl_lsp.solving.job import Job, named_instance
from ampl_lsp.solving.listing import value_lines
from ampl_lsp.solving.outcome import Item, Note, Outcome
from ampl_lsp.solving.process import outcome_of
from ampl_lsp.solving.solution import solution_of
from ampl_lsp.text.cells import number_text
from ampl_lsp.text.wording import visible

_MOST_MEMBERS = 20
_MOST_CELLS = 4


def _plain(value: object) -> object:
    if isinstance(value, float):
        if math.isinf(value):
            return number_text(value)
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, tuple):
        return [_plain(part) for part in value]
    fields = value if isinstance(value, dict) else vars(value)
    return {key: _plain(part) for key, part in fields.items()}


def _where(note: Note) -> str:
    return ":".join(map(str, note.location[:3]))


def _left_out(count: int, indent: int) -> Iterator[str]:
    if count > 0:
        yield f"{' ' * indent}... {count:,} more, which --format json lists"


def _by_declaration(items: Sequence[Item]) -> Iterator[str]:
    for name, group in groupby(items, lambda item: item.name):
        members = list(group)
        yield from ("", f"{_where(members[0].note)}: {name}")
        for item in members[:_MOST_MEMBERS]:
            yield f"  {item.line}"
            yield from (f"      {_where(cell)}: {cell.text}" for cell in item.related[:_MOST_CELLS])
            yield from _left_out(len(item.related) - _MOST_CELLS, 6)
        yield from _left_out(len(members) - _MOST_MEMBERS, 2)


def _lines(outcome: Outcome) -> Iterator[str]:
    yield f"{outcome.status}: {outcome.message}"
    for values in (*outcome.variables, *outcome.constraints):
        if len(values.measures["value"]):
            yield from ("", *value_lines(values, _MOST_MEMBERS))
    yield from _by_declaration(outcome.conflict or [item for item, _ in outcome.ray])


def _show_stage(stage: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\x1b[K{stage}", end="", file=sys.stderr, flush=True)


def main(options: Namespace) -> int:
    try:
        instance = named_instance(options.path, options.model, options.data, settings_from(options))
        job = Job(*instance, {}, options.time_limit, options.write, options.dry_run)
        try:
            outcome = outcome_of(job, _show_stage)
        finally:
            _show_stage("")
    except CannotRun as error:
        return fail(str(error))
    if options.format == "json":
        print(json.dumps(_plain(solution_of(outcome))))
    else:
        print("\n".join(map(visible, _lines(outcome))))
    return CLEAN if outcome.status in ("optimal", "generated") else FOUND_ERRORS
