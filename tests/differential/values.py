"""Whether `show` agrees with glpsol's `display`."""

import math
import re
import tempfile
from collections import Counter
from pathlib import Path

import ampl_lsp
from ampl_lsp.syntax import nodes
from ampl_lsp.syntax.document import Document
from ampl_lsp.text.source import Source

from differential import glpsol

MARKER = "values follow"
WORD = r"'(?:[^']|'')*'|[^\s,()\[\]']+"
LINE = re.compile(rf"(\w+)(?:\[((?:{WORD}|,)*)\])?(?::| is empty| = ({WORD}))")


def member(word):
    if word[0] == "'":
        return word[1:-1].replace("''", "'")
    return float(word) if word[0] in "+-.0123456789" else word


def members(text):
    return tuple(map(member, re.findall(WORD, text or "")))


def with_display(case):
    """After the constraints, so that the defaults which they use are displayed too."""
    text = case.model.encode()
    document, declared, end = Document("", Source(text), "model", None), [], len(text)
    for statement, start in zip(document.statements, document.starts):
        node = statement.node
        if isinstance(node, nodes.Command) and node.keyword in ("solve", "data", "end"):
            end = start
            break
        if isinstance(node, nodes.Declaration) and node.kind in ("set", "param"):
            declared.append(node.name.text)
    shown = "".join(f"display {name};\n" for name in declared)
    added = f'\nprintf "\\n{MARKER}\\n";\n{shown}'.encode()
    return case._replace(model=(text[:end] + added + text[end:]).decode())


def displayed(output):
    found, current = {}, None
    for line in output.split(f"\n{MARKER}\n")[-1].splitlines():
        if line.startswith("   "):
            current.append(members(line))
        elif entry := LINE.fullmatch(line):
            current = []
            found.setdefault(entry[1], {})[members(entry[2])] = (
                member(entry[3]) if entry[3] else current
            )
    return found


def agrees(ours, theirs):
    if isinstance(theirs, list):
        return list(ours) == theirs
    if isinstance(ours, float) and isinstance(theirs, float):
        return math.isclose(ours, theirs, rel_tol=1e-11, abs_tol=1e-12)
    return ours == theirs


def compare(case, *, is_complete=False):
    """Counts, and the disagreements. With `is_complete`, glpsol displays every value."""
    output = glpsol.run(with_display(case))
    if output in (None, glpsol.TOO_SLOW):
        return Counter(refused=1), [f"{case.name}: glpsol refuses it"] * is_complete
    with tempfile.TemporaryDirectory() as scratch:
        model, data = glpsol.write(case, Path(scratch))
        loaded = ampl_lsp.load(model, data, dialect="mathprog")
        errors = [
            each for each in ampl_lsp.check(model=model, data=data) if each.severity == "error"
        ]
    counts, faults = (
        Counter(instances=1),
        [f"{case.name}:{each.line}: false error: {each.message}" for each in errors],
    )
    for name, theirs in displayed(output).items():
        ours = loaded[name].as_dict()
        if is_complete and ours.keys() != theirs.keys():
            faults.append(f"{case.name}: {name} differs in its keys: {ours.keys() ^ theirs.keys()}")
        for key, value in theirs.items():
            outcome = (
                "unknown"
                if key not in ours
                else "equal"
                if agrees(ours[key], value)
                else "different"
            )
            counts[outcome] += 1
            if outcome == "different":
                faults.append(f"{case.name}: {name}{list(key)} is {ours[key]}, not {value}")
        if theirs.keys() - ours.keys():
            counts[f"unknown in {case.name}"] += 1
    return counts, faults
