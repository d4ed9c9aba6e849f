"""Messages in and out, on pygls. Notifications are handled in order; requests run beside them."""

from __future__ import annotations

import json
import logging
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, BinaryIO

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.io_ import StdoutWriter
from pygls.protocol import JsonRPCProtocol, default_converter
from pygls.server import JsonRPCServer

_REQUEST_THREADS = 32  # Most of them only wait for an analysis.

log = logging.getLogger("ampl-lsp")

# Runs in order with the edits, and returns the rest of the work.
Request = Callable[[Any], Callable[[], object]]


def failure(code: int, message: str) -> JsonRpcException:
    return JsonRpcException(message, code)


class _Writer(StdoutWriter):
    def __init__(self, stream: BinaryIO) -> None:
        super().__init__(stream)
        self._lock = threading.Lock()

    def write(self, data: bytes) -> None:
        with self._lock:
            super().write(data)


class Connection(JsonRPCProtocol):
    """pygls's own document store and dispatch are left out: see docs/architecture.md."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.requests: dict[str, Request] = {}
        self.notifications: dict[str, Callable[[Any], None]] = {}
        self.is_shut_down = self._has_exited = False
        self._pool = ThreadPoolExecutor(_REQUEST_THREADS)

    def get_message_type(self, method: str) -> type[Any] | None:
        kind: type[Any] | None = types.METHOD_TO_TYPES.get(method, (None,))[0]
        return kind

    def rehearse(self) -> None:
        """A type's converter is compiled on first use; better now than at a keystroke."""
        document, at = {"uri": "", "version": 1}, {"line": 0, "character": 0}
        span, here = {"start": at, "end": at}, {"textDocument": document, "position": at}
        edit = {"textDocument": document, "contentChanges": [{"range": span, "text": ""}]}
        self._parameters(types.TEXT_DOCUMENT_DID_CHANGE, edit)
        self._parameters(types.TEXT_DOCUMENT_HOVER, here)
        self._parameters(types.TEXT_DOCUMENT_COMPLETION, here | {"context": {"triggerKind": 1}})
        hover = {"contents": {"kind": "markdown", "value": ""}, "range": span}
        self.unstructured(self.structured(hover, types.Hover))

    def structured(self, value: object, kind: Any) -> Any:
        return self._converter.structure(value, kind)

    def unstructured(self, value: object) -> Any:
        return self._converter.unstructure(value)

    def _send_response(self, msg_id: Any, result: Any = None, error: Any = None) -> None:
        """Lets `json` write what is plain already; pygls would first copy it item by item."""
        outcome = {"result": result} if error is None else {"error": error}
        self._send_data({"jsonrpc": self.VERSION, "id": msg_id, **outcome})

    def listen(self, bodies: Iterable[bytes]) -> None:
        """Until `exit`, or the end of the input."""
        for body in bodies:
            self._receive(body)
            if self._has_exited:
                break

    def _refuse(self, identifier: Any, error: JsonRpcException) -> None:
        refusal = {"code": error.code, "message": error.message}
        self._send_data({"jsonrpc": self.VERSION, "id": identifier, "error": refusal})

    def _receive(self, body: bytes) -> None:
        try:
            message = json.loads(body.decode(errors="replace"))
        except (ValueError, RecursionError):
            self._refuse(None, failure(types.ErrorCodes.ParseError, "The message is not JSON."))
            return
        identifier = message.get("id") if isinstance(message, dict) else None
        identifier = identifier if isinstance(identifier, int | str) else None
        if isinstance(message, dict) and isinstance(method := message.get("method"), str):
            if "id" in message:
                self._request(identifier, method, message.get("params"))
            else:
                self._notification(method, message.get("params"))
        elif (
            identifier in self._request_futures
            and isinstance(identifier, str)
            and message.keys() & {"result", "error"}
        ):
            self._handle_response(identifier, message.get("result"))
        elif not (isinstance(message, dict) and message.keys() & {"result", "error"}):
            self._refuse(
                identifier, failure(types.ErrorCodes.InvalidRequest, "The message has no method.")
            )

    def _parameters(self, method: str, raw: object) -> Any:
        """Typed for the protocol's methods, and plain for our own."""
        kind = types.METHOD_TO_TYPES.get(method, (None, None, None))[2]
        return raw if kind is None or method == types.INITIALIZED else self.structured(raw, kind)

    def _notification(self, method: str, raw: Any) -> None:
        try:
            if method == types.EXIT:
                self._has_exited = True
            elif method == types.CANCEL_REQUEST:
                if waiting := self._request_futures.get(raw["id"]):
                    waiting.cancel()
            elif method in self.notifications and not self.is_shut_down:
                self.notifications[method](self._parameters(method, raw))
        except Exception as error:
            log.warning("ignored %s: %s: %s", method, type(error).__name__, error)

    def _request(self, identifier: Any, method: str, raw: object) -> None:
        if self.is_shut_down or method == types.INITIALIZE:
            reason = f"The server is already {'shut down' if self.is_shut_down else 'running'}."
            self._refuse(identifier, failure(types.ErrorCodes.InvalidRequest, reason))
        elif method == types.SHUTDOWN:
            self.is_shut_down = True
            self._send_response(identifier)
        elif method in self.requests:
            self._start(identifier, method, raw)
        else:
            unknown = failure(types.ErrorCodes.MethodNotFound, f"There is no method {method}.")
            self._refuse(identifier, unknown)

    def _start(self, identifier: Any, method: str, raw: object) -> None:
        try:
            work = self.requests[method](self._parameters(method, raw))
        except JsonRpcException as error:
            self._refuse(identifier, error)
        except Exception as error:
            reason = f"The parameters do not fit {method} ({type(error).__name__})."
            self._refuse(identifier, failure(types.ErrorCodes.InvalidParams, reason))
        else:
            future = self._request_futures[identifier] = self._pool.submit(work)
            future.add_done_callback(partial(self._send_handler_result, msg_id=identifier))


def connect(sink: BinaryIO) -> Connection:
    logging.getLogger("pygls").setLevel(logging.CRITICAL)  # It would log each refusal as a crash.
    connection = JsonRPCServer(Connection, default_converter).protocol
    assert isinstance(connection, Connection)
    connection.set_writer(_Writer(sink))
    connection.rehearse()
    return connection
