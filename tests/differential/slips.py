"""Whether one slip in valid data is reported, and on its line."""

import random
import re
import tempfile
from collections import Counter
from pathlib import Path

import ampl_lsp

from differential import glpsol

TOKEN = re.compile(r"""#[^\n]*|/\*(?s:.*?)\*/|'(?:[^']|'')*'|"[^"]*"|:=|[\w.+-]+|\S""")
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
KINDS = [
    "drop a value",
    "double a value",
    "garble a value",
    "misspell a label",
    "repeat a row",
    "break a bound",
    "drop a semicolon",
]


def body_tokens(text, start):
    """Those after each statement's first `:=` or `:`, found without the product's help."""
    in_body = False
    for token in TOKEN.finditer(text, start):
        if token[0] == "end" and not in_body:
            return
        if in_body and not token[0].startswith(("#", "/*")):
            yield token
        in_body = token[0] == ":=" or (in_body and token[0] != ";")


def slipped(text, start, kind, rng):
    """The new text and the slip's line, or None if the text offers no place for it."""
    tokens = list(body_tokens(text, start))
    if kind == "misspell a label":
        tokens = [t for t in tokens if re.fullmatch(r"[A-Za-z]\w{2,}", t[0]) and t[0] != "default"]
    elif kind == "drop a semicolon":
        tokens = [token for token in tokens if token[0] == ";"]
    else:
        tokens = [token for token in tokens if NUMBER.fullmatch(token[0])]
    if not tokens:
        return None
    token = rng.choice(tokens)
    (low, high), word, at = token.span(), token[0], rng.randrange(len(token[0]))
    line = text.count("\n", 0, low) + 1
    if word == ";":  # One on a line of its own is lacking where the statement's last token is.
        line = (
            text.count(
                "\n", 0, [t for t in TOKEN.finditer(text, start, low) if t[0][0] != "#"][-1].end()
            )
            + 1
        )
    if kind == "repeat a row":
        low, high = text.rfind("\n", 0, low) + 1, (text + "\n").find("\n", high)
        row = text[low:high]
        return (
            None if re.search("[:;]", row) else (text[:high] + "\n" + row + text[high:], line + 1)
        )
    new = {
        "double a value": f"{word} {word}",
        "garble a value": word[:at] + rng.choice("OlxS") + word[at + 1 :],
        "misspell a label": rng.choice(
            [word[:at] + word[at + 1 :], word[:at] + "q" + word[at:], word.swapcase()]
        ),
        "break a bound": rng.choice([f"-{word.lstrip('+-')}", "1001", "0.37"]),
    }.get(kind, "")
    return text[:low] + new + text[high:], line


def trial(case, seed):
    """Counts by kind of slip, and a line on each that was missed or misplaced."""
    rng = random.Random(f"{case.name} {seed}")
    kind, texts = rng.choice(KINDS), [case.model, *case.data]
    number = rng.randrange(1, len(texts)) if case.data else 0
    section = re.search(r"(?m)^\s*data\s*;", texts[number])
    result = (
        slipped(texts[number], section.end() if section else 0, kind, rng)
        if section or number
        else None
    )
    if result is None:
        return Counter(), []
    texts[number], line = result
    broken = glpsol.Case(case.name, texts[0], tuple(texts[1:]))
    if (verdict := glpsol.run(broken, seconds=5)) is glpsol.TOO_SLOW:
        return Counter(), []
    is_refused = verdict is None
    with tempfile.TemporaryDirectory() as scratch:
        model, data = glpsol.write(broken, Path(scratch))
        found = [
            each
            for each in ampl_lsp.check(model=model, data=data)
            if each.severity in ("error", "warning")
        ]
    found = [each for each in found if each.code != "reserved-word"]
    is_on_line = any(
        each.line == line and each.path.endswith([model, *data][number].name) for each in found
    )
    said = "; ".join(f"{each.line}: {each.message}" for each in found[:2])
    note = (
        f"{case.name} #{seed}: {kind} in line {line}, "
        f"{texts[number].splitlines()[line - 1].strip()[:70]!r}: {said}"
    )
    if not is_refused:
        has_error = any(each.severity == "error" for each in found)
        return Counter({(kind, "accepted"): 1, (kind, "stricter"): has_error}), [
            f"stricter: {note}"
        ] * has_error
    counts = Counter(
        {
            (kind, "refused"): 1,
            (kind, "reported"): bool(found),
            (kind, "on its line"): is_on_line,
            (kind, "once"): len(found) == 1,
        }
    )
    return counts, [] if is_on_line else [f"{'misplaced' if found else 'missed'}: {note}"]


def total(counts, outcome):
    return sum(counts[kind, outcome] for kind in KINDS)
