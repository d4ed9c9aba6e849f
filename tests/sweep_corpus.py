"""The properties of test_properties.py, and those of formatting and conversion, over a corpus."""

import argparse
import random
import sys
import tempfile
import traceback
from collections import Counter
from pathlib import Path

import ampl_lsp
from ampl_lsp.syntax.lexer import lex
from ampl_lsp.text.encoding import decode
from support import sweep
from support.client import Client
from support.editor import Editor, edited, write_files

LARGEST = 60_000


def loaded(editor, texts):
    with tempfile.TemporaryDirectory() as scratch:
        write_files(Path(scratch), texts)
        model, *data = (Path(scratch) / name for name in editor.order)
        return ampl_lsp.load(model, data)


def formatting_keeps_all(editor, _rng):
    def formatted():
        edits = editor.request("formatting", options={"tabSize": 2, "insertSpaces": True})
        return edited(editor.texts[editor.name], edits)

    before, after = editor.texts[editor.name], formatted()
    assert [t.text.rstrip() for t in lex(before.encode())] == [
        t.text.rstrip() for t in lex(after.encode())
    ]
    editor.replace(editor.name, after)
    assert formatted() == after
    return 1


def conversions_keep_values(editor, rng):
    before, made = loaded(editor, editor.texts), 0
    for _ in range(4):
        editor.start = editor.end = rng.randint(0, len(editor.texts[editor.name]))
        if titles := [
            title for title in editor.actions() if title.startswith(("Convert", "Merge", "Split"))
        ]:
            comments = editor.texts[editor.name].count("#")
            texts = editor.act(title := rng.choice(titles))
            assert (loaded(editor, texts), texts[editor.name].count("#")) == (before, comments), (
                title
            )
            made += 1
    return made


def incremental(editor, rng):
    sweep.incremental_equals_fresh(
        {str(editor.folder / n): text for n, text in editor.texts.items()}, rng, 4
    )
    return 4


PROPERTIES = {
    "cuts with every request": lambda editor, rng: sweep.every_request_answers(editor, rng, 2) or 2,
    "renames reversed": lambda editor, rng: sweep.renames_reverse(editor, rng, 3),
    "fixes applied": lambda editor, rng: sweep.fixes_cure(editor, rng, 2),
    "files formatted": formatting_keeps_all,
    "conversions": conversions_keep_values,
    "edits compared with a fresh analysis": incremental,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder with an instances.tsv")
    parser.add_argument("--count", type=int, help="of instances (default: all)")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rows = [
        row.split("\t")[1:]
        for row in (options.corpus / "instances.tsv").read_text().splitlines()[1:]
    ]
    rows = [
        row
        for row in rows
        if row[0].endswith(".mod")
        and all((options.corpus / n).stat().st_size < LARGEST for n in row)
    ]
    rng, counts = random.Random(options.seed), Counter()
    with Client() as client:
        for row in rng.sample(rows, options.count or len(rows)):
            names = ["plan.mod", "plan.dat", *(f"more{n}.dat" for n in range(len(row)))][: len(row)]
            texts = {
                name: decode((options.corpus / path).read_bytes())[0].decode()
                for name, path in zip(names, row)
            }
            for title, check in PROPERTIES.items():
                with tempfile.TemporaryDirectory() as scratch:
                    name = rng.choice(names)
                    editor = Editor(client, Path(scratch), texts | {name: "‸" + texts[name]})
                    editor.order = names
                    try:
                        counts[title] += check(
                            editor, random.Random(f"{options.seed} {row} {title}")
                        )
                    except Exception:
                        counts["failures"] += 1
                        print(
                            f"{row[0]}, {name}, {title}:\n{traceback.format_exc(limit=-1)[-900:]}"
                        )
                    editor.close()
    print(", ".join(f"{counts[what]:,} {what}" for what in (*PROPERTIES, "failures")))
    return counts["failures"] > 0


if __name__ == "__main__":
    sys.exit(main())
