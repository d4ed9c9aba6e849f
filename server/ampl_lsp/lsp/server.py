"""The server's life: start, initialisation, shutdown, and the death of its client."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from lsprotocol import types

from ampl_lsp.lsp.client import Client
from ampl_lsp.lsp.connection import Connection, connect, failure
from ampl_lsp.version import VERSION

_STACK_BYTES = 64 << 20  # For the deepest nesting that the parser accepts.


class _Life:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.is_shut_down = False
        connection.refusal = failure(
            types.ErrorCodes.ServerNotInitialized, "Send initialize first."
        )
        connection.requests = {types.INITIALIZE: self._initialize}
        connection.notifications = {types.EXIT: self._exit}

    def _initialize(self, parameters: dict[str, Any]) -> Callable[[], object]:
        client = Client(parameters)
        self.connection.refusal = None
        self.connection.requests = {types.SHUTDOWN: self._shutdown}
        self.connection.before_next_message = lambda: self._start(client, parameters)
        if (
            isinstance(parent := parameters.get("processId"), int)
            and parent > 0
            and _is_alive(parent)
        ):
            threading.Thread(target=_follow, args=(parent,), daemon=True).start()
        info = {"name": "ampl-lsp", "version": VERSION}
        return lambda: {"capabilities": client.server_capabilities(), "serverInfo": info}

    def _start(self, client: Client, parameters: dict[str, Any]) -> None:
        """The analysis loads after the answer to `initialize`, while the editor digests that."""
        from ampl_lsp.lsp.methods import register

        register(self.connection, client, parameters)

    def _shutdown(self, _parameters: object) -> Callable[[], object]:
        self.is_shut_down = True
        self.connection.refusal = failure(
            types.ErrorCodes.InvalidRequest, "The server is shut down."
        )
        self.connection.requests = {}
        self.connection.notifications = {types.EXIT: self._exit}
        return lambda: None

    def _exit(self, _parameters: object) -> None:
        os._exit(0 if self.is_shut_down else 1)


def _is_alive(process: int) -> bool:
    """On Windows the test would end the process; there, only the end of input stops the server."""
    if sys.platform == "win32":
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
    life = _Life(connect())
    life.connection.listen(sys.stdin.buffer, sink)
    return 0 if life.is_shut_down else 1
