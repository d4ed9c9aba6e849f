"""An edit of bare words within a long data statement, read without the rest of the file.

Such words say nothing of structure, so the builder would give the same statements but for one run.
"""

from __future__ import annotations

from bisect import bisect_right
from operator import itemgetter

from ampl_lsp.syntax import extent
from ampl_lsp.syntax.builder import Units
from ampl_lsp.syntax.data_statements import Plan, read_data
from ampl_lsp.syntax.findings import Statement
from ampl_lsp.syntax.plain_lines import SHORTEST, is_amid_words
from ampl_lsp.syntax.runs import Run
from ampl_lsp.text.source import Change, Source


def retype(units: Units, previous: Units, change: Change) -> bool:
    """Fills in `units`, unless the change may be more than that."""
    number = bisect_right(previous.starts, change.start) - 1
    if number < 0 or previous.irregular or previous.tree is None:
        return False
    old, start, key = previous.statements[number], previous.starts[number], previous.keys[number]
    if not (
        old.size >= SHORTEST
        and isinstance(key, Plan)
        and not key.includes
        and is_amid_words(previous.source, change.start, change.old_end)
        and is_amid_words(units.source, change.start, change.new_end)
        and not extent.may_open_matrix(
            units.source.part(start, min(change.start, start + SHORTEST))
        )
        and (plan := _with_new_run(key, start, units.source, change))
    ):
        return False
    statement = Statement(units.path, b"", plan.size)
    read_data(statement, plan)
    if statement.findings:
        return False
    units.statements, units.keys = previous.statements.copy(), previous.keys.copy()
    units.statements[number], units.keys[number] = statement, plan
    later = previous.starts[number + 1 :]
    units.starts = previous.starts[: number + 1] + [each + change.shift for each in later]
    units.modes, units.end = previous.modes, previous.end + change.shift
    units.hidden.follow(previous.hidden, change)
    return True


def _with_new_run(plan: Plan, start: int, source: Source, change: Change) -> Plan | None:
    """Runs that the change touches become one, since it may join or split their outer words."""
    first = bisect_right(plan.runs, change.start - start - 1, key=itemgetter(0)) - 1
    last = bisect_right(plan.runs, change.old_end - start, key=itemgetter(0)) - 1
    low, high = plan.runs[first][0], plan.runs[last][0] + len(plan.runs[last][1].raw)
    if first < 0 or change.old_end >= start + high:
        return None
    shift = change.shift
    run = Run(source.part(start + low, start + high + shift))
    later = [(offset + shift, each) for offset, each in plan.runs[last + 1 :]]
    return plan._replace(runs=(*plan.runs[:first], (low, run), *later), size=plan.size + shift)
