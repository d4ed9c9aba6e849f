"""`ampl-lsp explain`."""

import textwrap
from argparse import Namespace

from ampl_lsp.cli.main import CLEAN, fail
from ampl_lsp.codes import CODES, Example
from ampl_lsp.text.wording import unknown_code


def _example(title: str, example: Example) -> str:
    files = [("farm.mod", example.model), ("farm.dat", example.data)]
    texts = [
        f"# {name}\n{text.strip()}".replace("\ufeff", "<byte-order mark>")
        for name, text in files
        if text
    ]
    return f"\n{title}:\n\n" + textwrap.indent("\n\n".join(texts), "    ")


def main(options: Namespace) -> int:
    if options.code is None:
        for name, code in CODES.items():
            print(f"{name:22} {code.severity:12} {code.summary}")
        return CLEAN
    if options.code not in CODES:
        return fail(unknown_code(options.code, CODES))
    code = CODES[options.code]
    print(f"{options.code} ({code.severity}): {code.summary}\n")
    print(textwrap.fill(code.explanation, 80))
    if code.wrong and code.right:
        print(_example("Wrong", code.wrong), _example("Right", code.right), sep="\n")
    return CLEAN
