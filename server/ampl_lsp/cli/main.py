"""Arguments and exit status. Each command imports its own layers, so that all start quickly."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from ampl_lsp.cli import streams
from ampl_lsp.cli.warming import warm_memory
from ampl_lsp.version import VERSION

CLEAN, FOUND_ERRORS, COULD_NOT_RUN = 0, 1, 2


def _add_instance(parser: argparse.ArgumentParser, *, needs_model: bool) -> None:
    parser.add_argument(
        "-m",
        "--model",
        action="append",
        default=[],
        required=needs_model,
        metavar="MODEL",
        help="a model or script, whatever its extension",
    )
    parser.add_argument(
        "-d",
        "--data",
        action="append",
        default=[],
        metavar="DATA",
        help="a data file; repeat it for several, in reading order",
    )
    parser.add_argument(
        "--dialect",
        choices=("auto", "ampl", "mathprog"),
        help="unless ampl-lsp.toml sets one (default: auto)",
    )
    _add_encoding(parser)


def _add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--encoding", metavar="NAME", help="of files that are not UTF-8 (default: Windows-1252)"
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ampl-lsp",
        description="Checks AMPL and GNU MathProg models, data and scripts, without running them.",
        epilog=(
            "With no command it is the language server. Exit status: "
            "0 no error, 1 errors, 2 could not run."
        ),
    )
    parser.add_argument("--version", action="version", version=f"ampl-lsp {VERSION}")
    parser.add_argument("--stdio", action="store_true", help=argparse.SUPPRESS)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=purpose, description=purpose[0].upper() + purpose[1:] + "."
        )

    check = command("check", "report the faults in files, folders or one instance")
    check.add_argument("paths", nargs="*", metavar="PATH", help="default: the working folder")
    _add_instance(check, needs_model=False)
    check.add_argument("--format", choices=("text", "json", "github", "sarif"), default="text")
    check.add_argument(
        "--tracked", action="store_true", help="leave out the files that git does not track"
    )
    check.add_argument(
        "-v",
        "--verbose",
        action="store_true",
        help="say which files were linked and why, and list hints",
    )

    show = command("show", "print sets and parameters as the model sees them")
    show.add_argument("names", nargs="*", metavar="NAME", help="default: all")
    _add_instance(show, needs_model=True)
    show.add_argument("--format", choices=("table", "json", "csv"), default="table")

    solve = command("solve", "solve a linear or integer model, or say why it is infeasible")
    solve.add_argument(
        "path",
        nargs="?",
        metavar="PATH",
        help="a model, data file or script, with the files linked to it",
    )
    _add_instance(solve, needs_model=False)
    solve.add_argument("--format", choices=("text", "json"), default="text")
    solve.add_argument("--time-limit", type=float, metavar="SECONDS", help="default: none")
    solve.add_argument(
        "--write", metavar="FILE", help="also write the matrix, as FILE.mps or FILE.lp"
    )
    solve.add_argument("--dry-run", action="store_true", help="generate the matrix and stop")

    tidy = command("format", "align data tables, and tidy spacing and indentation")
    tidy.add_argument("paths", nargs="+", metavar="PATH")
    tidy.add_argument(
        "--check", action="store_true", help="change nothing; exit 1 if a file would change"
    )
    tidy.add_argument("--diff", action="store_true", help="like --check, and print the changes")
    tidy.add_argument(
        "--indent",
        metavar="N|tab",
        help="one level of indentation (default: that of ampl-lsp.toml, or 2 spaces)",
    )
    tidy.add_argument(
        "--force-exclude", action="store_true", help="skip excluded files even if they are named"
    )
    _add_encoding(tidy)

    explain = command("explain", "explain a diagnostic, with a wrong and a right example")
    explain.add_argument("code", nargs="?", metavar="CODE", help="default: list all codes")
    explain.add_argument("--markdown", action="store_true", help="print all codes as one page")

    serve = command("serve", "run the language server on standard input and output")
    serve.add_argument("--stdio", action="store_true", help="accepted, as editors pass it")
    return parser


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = _parser()
    options, rest = parser.parse_known_args(arguments)
    positional = getattr(options, "paths", getattr(options, "names", None))
    rest = [word for word in rest if not word.startswith("--clientProcessId")]
    if rest and (positional is None or any(word.startswith("-") for word in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest and positional is not None:
        positional += rest  # argparse stops collecting these at the first option.
    return options


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parse(arguments)
    try:
        named = (path for key in ("model", "data", "paths") for path in getattr(options, key, ()))
        with warm_memory(named):
            command = import_module(f"ampl_lsp.cli.{options.command or 'serve'}")
        status: int = command.main(options)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        return fail("there is not enough memory for these files")
    except OSError as error:
        return fail(str(error))
    except Exception as error:
        return fail(f"internal error, please report it: {type(error).__name__}: {error}")
    return status


def fail(message: str) -> int:
    from ampl_lsp.text.wording import visible

    print(f"ampl-lsp: {visible(message)}", file=sys.stderr)
    return COULD_NOT_RUN


def run() -> NoReturn:
    # We use no linear algebra, and starting its threads is a good part of NumPy's import time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A virtual machine hands unused large pages back to its host, and is slow to get them again.
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
    gc.disable()  # What runs for long collects by itself, between its tasks.
    streams.prepare()
    status = main()
    streams.flush_errors()
    os._exit(status)  # Freeing a large instance object by object would only cost time.
