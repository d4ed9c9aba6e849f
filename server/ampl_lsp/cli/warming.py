"""Getting memory ready for large files on another core, while this one loads the checker."""

import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from ampl_lsp import _native

_SMALLEST = 1 << 20
_PER_BYTE = 3  # Its text, its cells and their index take at least about this much.
_MOST = 80 << 20  # More would outlast the loading.


@contextmanager
def warm_memory(paths: Iterable[str]) -> Iterator[None]:
    _native.reuse_memory()
    size = sum(os.path.getsize(path) for path in paths if os.path.isfile(path))
    thread = threading.Thread(target=_native.touch_memory, args=(min(_PER_BYTE * size, _MOST),))
    if size >= _SMALLEST:
        with suppress(RuntimeError):  # There may be no thread to spare.
            thread.start()
    yield
    if thread.is_alive():
        thread.join()
