"""Files in a folder, open in the real server. `‸` marks the cursor; two mark a selection."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

CURSOR = "‸"


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        content = text if isinstance(text, bytes) else text.replace(CURSOR, "").encode()
        (folder / name).write_bytes(content)


def position(text, offset):
    lines = re.split(r"\r\n?|\n", text[:offset])
    return {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le")) // 2}


def offset(text, at):
    lines = re.findall(r"[^\r\n]*(?:\r\n?|\n|\Z)", text)
    within = lines[at["line"]].encode("utf-16-le")[: 2 * at["character"]].decode("utf-16-le")
    return sum(map(len, lines[: at["line"]])) + len(within)


def edited(text, edits):
    spans = [
        (offset(text, e["range"]["start"]), offset(text, e["range"]["end"]), e["newText"])
        for e in edits
    ]
    for start, end, new in sorted(spans, key=lambda span: span[:2])[::-1]:
        text = text[:start] + new + text[end:]
    return text


class Editor:
    def __init__(self, client, folder, files):
        self.client, self.folder = client, folder
        self.texts = {name: text.replace(CURSOR, "") for name, text in files.items()}
        self.versions = {}
        write_files(folder, files)
        self._folders(added=[{"uri": folder.as_uri(), "name": folder.name}], removed=[])
        self.name = next((name for name, text in files.items() if CURSOR in text), list(files)[-1])
        first, *rest = files[self.name].split(CURSOR)
        self.start = len(first)
        self.end = self.start + (len(rest[0]) if len(rest) > 1 else 0)
        self.open(self.name)

    def _folders(self, **event):
        self.client.notify("workspace/didChangeWorkspaceFolders", {"event": event})

    def close(self):
        for name in self.versions:
            self.client.notify("textDocument/didClose", {"textDocument": {"uri": self.uri(name)}})
        self._folders(added=[], removed=[{"uri": self.folder.as_uri(), "name": ""}])

    def uri(self, name=None):
        return (self.folder / (name or self.name)).as_uri()

    def name_of(self, uri):
        return Path(unquote(urlsplit(uri).path)).relative_to(self.folder).as_posix()

    def open(self, name):
        self.versions[name] = 1
        self.client.open(self.uri(name), self.texts[name])

    def replace(self, name, text):
        self.texts[name] = text
        if name in self.versions:
            self.versions[name] += 1
            self.client.change(self.uri(name), self.versions[name], text)
        else:
            self.open(name)

    def request(self, method, **parameters):
        text = self.texts[self.name]
        start, end = position(text, self.start), position(text, self.end)
        here = {
            "textDocument": {"uri": self.uri()},
            "position": start,
            "range": {"start": start, "end": end},
        }
        return self.client.request(
            method if "/" in method[:5] else f"textDocument/{method}", here | parameters
        )

    def text_in(self, span, name=None):
        text = self.texts[name or self.name]
        return text[offset(text, span["start"]) : offset(text, span["end"])]

    def diagnostics(self, name=None):
        """Errors and warnings, as (code, the text marked), once the server is up to date."""
        self.request("ampl/links")
        listed = self.client.published.get(self.uri(name), {}).get("diagnostics", [])
        return [
            (each["code"], self.text_in(each["range"], name))
            for each in listed
            if each["severity"] <= 2
        ]

    def hover(self):
        result = self.request("hover")
        return result and result["contents"]["value"]

    def completions(self):
        items = self.request("completion")["items"]
        return [item["label"] for item in sorted(items, key=lambda item: item["sortText"])]

    def places(self, method, **parameters):
        """Locations as 'file:line text'."""
        found = []
        for each in self.request(method, **parameters):
            name, span = self.name_of(each["uri"]), each["range"]
            found.append(f"{name}:{span['start']['line'] + 1} {self.text_in(span, name)}".strip())
        return found

    def apply(self, edit):
        changes = edit.get("changes") or {
            step["textDocument"]["uri"]: step["edits"]
            for step in edit["documentChanges"]
            if "edits" in step
        }
        for uri, edits in changes.items():
            name = self.name_of(uri)
            self.replace(name, edited(self.texts.get(name, ""), edits))
        return self.texts

    def actions(self):
        offered = self.request("codeAction", context={"diagnostics": []})
        return {action["title"]: action for action in offered}

    def act(self, title):
        actions = self.actions()
        matching = [action for name, action in actions.items() if title in name]
        assert matching, f"{title!r} is not among {list(actions)}"
        return self.apply(matching[0]["edit"])

    def rename(self, name):
        return self.apply(self.request("rename", newName=name))
