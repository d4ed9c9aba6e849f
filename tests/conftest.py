import re

import ampl_lsp
import pytest
from support.client import Client
from support.editor import Editor, write_files


@pytest.fixture(scope="session")
def server():
    with Client() as client:
        yield client


@pytest.fixture
def edit(server, tmp_path):
    """Opens the file that has the cursor; `mod`, `dat` and `run` stand for plan.mod and so on."""
    editors = []

    def start(files=None, **by_extension):
        named = {f"plan.{extension}": text for extension, text in by_extension.items()}
        folder = tmp_path / str(len(editors))
        folder.mkdir()
        editors.append(Editor(server, folder, named | (files or {})))
        return editors[-1]

    yield start
    for editor in editors:
        editor.close()


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Writes files to the working folder."""
    monkeypatch.chdir(tmp_path)

    def write(files=None, **by_extension):
        write_files(
            tmp_path, {f"plan.{e}": text for e, text in by_extension.items()} | (files or {})
        )
        return tmp_path

    return write


@pytest.fixture
def expect(project):
    """Checks a folder. Its errors and warnings must be just those marked «code|text|words»."""

    def run(files=None, **by_extension):
        files = {f"plan.{extension}": text for extension, text in by_extension.items()} | (
            files or {}
        )
        mark, wanted = re.compile(r"«([a-z-]+)\|([^|»]*)(?:\|([^»]*))?»"), {}
        for name, text in files.items():
            while found := mark.search(text):
                lines = text[: found.start()].split("\n")
                wanted[name, len(lines), len(lines[-1]) + 1, found[1], found[2]] = found[3] or ""
                text = text[: found.start()] + found[2] + text[found.end() :]
            files[name] = text
        project(files)
        reported = {}
        for each in ampl_lsp.check("."):
            if each.severity in ("error", "warning"):
                text = files[each.path].split("\n")[each.line - 1][
                    each.column - 1 : each.end_column - 1
                ]
                reported[each.path, each.line, each.column, each.code, text] = each.message
        assert sorted(reported) == sorted(wanted), reported
        for key, words in wanted.items():
            assert words in reported[key]

    return run


@pytest.fixture
def values(project):
    def load(mod, dat=""):
        project(mod=mod, dat=dat)
        return {
            name: entity.as_dict() for name, entity in ampl_lsp.load("plan.mod", "plan.dat").items()
        }

    return load
