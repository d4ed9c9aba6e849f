"""`ampl-lsp format`."""

import difflib
import gc
import os
import shutil
import sys
import tempfile
from argparse import Namespace

from ampl_lsp.cli.check import settings_from
from ampl_lsp.cli.main import CLEAN, FOUND_ERRORS, fail
from ampl_lsp.features.formatting import format_edits
from ampl_lsp.project import checking
from ampl_lsp.project.files import File, Unreadable
from ampl_lsp.text.source import apply_edits
from ampl_lsp.text.wording import counted, visible


def _replace(file: File, text: bytes) -> None:
    """The file is either as it was or whole and new, whatever interrupts this."""
    target = os.path.realpath(file.path)
    with open(target, "rb") as stream:
        if stream.read() != file.encoding.encode(file.source.raw):
            raise Unreadable("is left as it is, since writing it back would change its bytes")
    status = os.stat(target)
    if not os.access(target, os.W_OK):
        raise Unreadable("is read-only")
    handle, temporary = tempfile.mkstemp(dir=os.path.dirname(target), prefix=".ampl-lsp-")
    try:
        with os.fdopen(handle, "wb") as stream:
            stream.write(file.encoding.encode(text))
            stream.flush()
            os.fsync(handle)
        if hasattr(os, "chown") and os.geteuid() == 0:
            os.chown(temporary, status.st_uid, status.st_gid)
        shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except BaseException:
        os.unlink(temporary)
        raise


def _print_diff(name: str, old: bytes, new: bytes) -> None:
    lines = ([line.decode(errors="replace") for line in text.splitlines()] for text in (old, new))
    for line in difflib.unified_diff(next(lines), next(lines), name, name, lineterm=""):
        print("\t".join(map(visible, line.split("\t"))) if sys.stdout.isatty() else line)


def main(options: Namespace) -> int:
    try:
        workspace, paths = checking.gather(options.paths, settings_from(options))
    except checking.CannotRun as error:
        return fail(str(error))
    gc.freeze()
    is_dry, changed, status = options.check or options.diff, 0, CLEAN
    for path in paths:
        name = checking.relative(path)
        try:
            file = workspace.file(path)
            edits = format_edits(file.document()) if file.outline.is_ampl else []
            if (text := apply_edits(file.source.raw, edits)) == file.source.raw:
                continue
            if options.diff:
                _print_diff(name, file.source.raw, text)
            elif options.check:
                print(f"Would reformat {visible(name)}")
            else:
                _replace(file, text)
            changed += 1
        except Unreadable as error:
            status = fail(f"{name} {error}")
        except (OSError, UnicodeError) as error:
            status = fail(f"{name} is left as it is: {getattr(error, 'strerror', error)}")
        workspace.forget_unused()
        gc.collect()
    summary = f"{counted(changed, 'file')} {'would be ' * is_dry}reformatted."
    print(summary, file=sys.stderr if options.diff else sys.stdout)
    return status or (FOUND_ERRORS if changed and is_dry else CLEAN)
