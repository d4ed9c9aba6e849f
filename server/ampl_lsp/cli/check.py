"""`ampl-lsp check`."""

import gc
import os
import sys
from argparse import Namespace

from ampl_lsp.cli import reports, repository, streams
from ampl_lsp.cli.main import CLEAN, FOUND_ERRORS, fail
from ampl_lsp.project import checking
from ampl_lsp.text.wording import visible


def settings_from(options: Namespace) -> dict[str, str]:
    return {key: getattr(options, key, None) or "" for key in ("dialect", "encoding")}


def _show_progress(done: int, total: int) -> None:
    line = f"Checking: {done:,} of {total:,} files"
    shown = line if done < total else " " * len(line) + "\r"
    print(f"\r{shown}", end="", file=sys.stderr, flush=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def main(options: Namespace) -> int:
    if options.paths and (options.model or options.data):
        return fail("give either paths, or -m and -d")
    if options.tracked and (options.paths or options.model or options.data):
        return fail("--tracked checks the working folder, and takes no files")
    gc.freeze()
    try:
        if options.model or options.data:
            checked = checking.check_instance(options.model, options.data, settings_from(options))
        else:
            progress = _show_progress if sys.stderr.isatty() else None
            untracked = repository.untracked_patterns() if options.tracked else None
            settings = {**settings_from(options), "exclude": untracked}
            checked = checking.check_paths(options.paths or ["."], settings, progress, _cores())
    except checking.CannotRun as error:
        return fail(str(error))
    for link in checked.links if options.verbose else ():
        files = " + ".join(map(checking.relative, link.paths))
        read = [checking.relative(path) for path in checked.links[link] if path not in link.paths]
        line = f"{files}: {link.why}" + (f" ({', '.join(read)})" if read else "")
        print(visible(line), file=sys.stdout if options.format == "text" else sys.stderr)
    if options.format == "text":
        print(reports.as_text(checked, streams.wants_colour(sys.stdout), options.verbose))
    elif output := reports.FOR_MACHINES[options.format](list(checked.diagnostics)):
        print(output)
    return FOUND_ERRORS if any(each.severity == "error" for each in checked.diagnostics) else CLEAN
