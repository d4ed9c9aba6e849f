"""The server's life: its handshake, its start, and the death of its client."""

from __future__ import annotations

import gc
import json
import os
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any, BinaryIO

from ampl_lsp.lsp.client import Client, dig
from ampl_lsp.lsp.framing import read_bodies, write_body
from ampl_lsp.version import VERSION

# For the deepest nesting that the parser accepts. Windows commits all of it for every thread.
_STACK_BYTES = (8 if sys.platform == "win32" else 64) << 20
_NOT_INITIALIZED = {"code": -32002, "message": "Send initialize first, with its parameters."}


def _handshake(bodies: Iterator[bytes], sink: BinaryIO) -> tuple[Client, dict[str, Any]] | None:
    """Comes before pygls and the analysis load, since an editor waits for this one answer."""
    for body in bodies:
        try:
            message = json.loads(body)
        except (ValueError, RecursionError):
            continue
        method, number, parameters = (dig(message, key) for key in ("method", "id", "params"))
        if method == "exit":
            break
        if method is None or number is None:
            continue
        answer = {"jsonrpc": "2.0", "id": number}
        if method != "initialize" or not isinstance(parameters, dict):
            write_body(sink, json.dumps(answer | {"error": _NOT_INITIALIZED}).encode())
            continue
        # A client in another container has a process that we cannot see, and so do not follow.
        if _is_alive(parent := parameters.get("processId")):
            threading.Thread(target=_follow, args=(parent,), daemon=True).start()
        client, info = Client(parameters), {"name": "ampl-lsp", "version": VERSION}
        answer["result"] = {"capabilities": client.server_capabilities(), "serverInfo": info}
        write_body(sink, json.dumps(answer).encode())
        return client, parameters
    return None


def _is_alive(process: object) -> bool:
    """On Windows the test would end the process; there, only the end of input stops the server."""
    if sys.platform == "win32" or not isinstance(process, int) or process <= 0:
        return False
    try:
        os.kill(process, 0)
    except PermissionError:
        return True
    except (OSError, OverflowError):
        return False
    return True


def _follow(parent: int) -> None:
    while _is_alive(parent):
        time.sleep(1)
    os._exit(1)


def serve() -> int:
    threading.stack_size(_STACK_BYTES)
    sys.setswitchinterval(0.0005)  # So that a request does not queue behind the analysis.
    sink, sys.stdout = sys.stdout.buffer, sys.stderr  # A stray print must not break a message.
    bodies = read_bodies(sys.stdin.buffer)
    if (greeting := _handshake(bodies, sink)) is None:
        return 1
    client, parameters = greeting
    from ampl_lsp.lsp.connection import Server
    from ampl_lsp.lsp.handlers import FEATURES
    from ampl_lsp.lsp.registry import Registry
    from ampl_lsp.lsp.session import Session

    server = Server(sink)
    gc.freeze()  # The modules stay, so collections need not go through them.
    registry = Registry(Session(server, client, parameters))
    for feature in FEATURES:
        feature.register(registry)
    server.listen(bodies)
    return 0 if server.is_shut_down else 1
