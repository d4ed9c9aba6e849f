"""Freeing old statements, which are in cycles and may hold large arrays.

A collection stops every thread, so while the user types it leaves out what has long been there.
"""

import gc
import time

_FEW_OBJECTS = 10_000
_IDLE_SECONDS = 5.0
_MOST_FREEZES = 50


class Collector:
    def __init__(self) -> None:
        self._version, self._edited = -1, 0.0
        self._freezes = 0

    def collect(self, version: int) -> None:
        """`version` changes with each edit."""
        if version != self._version:
            self._version, self._edited = version, time.monotonic()
        is_idle = time.monotonic() - self._edited > _IDLE_SECONDS
        if self._freezes > (0 if is_idle else _MOST_FREEZES):
            gc.unfreeze()
            gc.collect()
            gc.freeze()
            self._freezes = 0
        elif gc.get_count()[0] > _FEW_OBJECTS * 5:  # A file was read whole; most of it will stay.
            self._freeze()
        else:
            gc.collect()
            if len(gc.get_objects()) > _FEW_OBJECTS:
                self._freeze()

    def _freeze(self) -> None:
        gc.freeze()
        self._freezes += 1
