"""Messages as bytes. pygls's own reader gives up on a header in another letter case or order."""

import re
from collections.abc import Iterator
from typing import BinaryIO

_LENGTH = re.compile(rb"content-length:[ \t]*(\d{1,10})\s*$", re.IGNORECASE)
_LARGEST_MESSAGE = 2_000_000_000


def read_bodies(source: BinaryIO) -> Iterator[bytes]:
    """Until the input ends. Lines that are no header are skipped."""
    length = None
    while line := source.readline(10_000):
        if header := _LENGTH.search(line):
            length = min(int(header[1]), _LARGEST_MESSAGE)
        elif length is not None and not line.strip():
            yield source.read(length)
            length = None


def write_body(sink: BinaryIO, body: bytes) -> None:
    sink.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    sink.flush()
