"""`ampl-lsp serve`."""

import sys
from argparse import Namespace


def main(_options: Namespace) -> int:
    if sys.stdin.isatty():
        print(
            "ampl-lsp is waiting for an editor. To check files, run: ampl-lsp check",
            file=sys.stderr,
        )
    from ampl_lsp.lsp.server import serve

    return serve()
