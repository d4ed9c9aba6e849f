"""Running jobs in several processes, none of which outlives the one that started it."""

from __future__ import annotations

import gc
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Job = TypeVar("Job")
Result = TypeVar("Result")

MOST_PROCESSES = 61  # Windows cannot wait for more.

_work: list[Callable[[Any], Any]] = []  # The worker process's own.


def in_processes(
    work: Callable[[Job], Result], jobs: Sequence[Job], processes: int
) -> Iterator[Result]:
    """`work` is sent to each process once, so it may hold much."""
    from concurrent.futures import ProcessPoolExecutor  # These are slow to import.
    from multiprocessing import Pipe

    listening, telling = Pipe(duplex=False)
    size = min(processes, len(jobs), MOST_PROCESSES)
    pool = ProcessPoolExecutor(size, initializer=_start, initargs=(work, listening))
    with listening, telling, pool:
        try:
            futures = [pool.submit(_run, job) for job in jobs]
            yield from (future.result() for future in futures)
        except BaseException:
            telling.send_bytes(b"stop")  # Otherwise the pool would finish its jobs first.
            raise


def _start(work: Callable[[Any], Any], listening: Connection[Any, Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to answer.
    _work.append(work)
    gc.freeze()  # What a fork inherits would otherwise be gone through after each job.
    threading.Thread(target=_end_when_told, args=(listening,), daemon=True).start()


def _end_when_told(listening: Connection[Any, Any]) -> None:
    from multiprocessing import connection, parent_process

    parent = parent_process()
    connection.wait([listening, parent.sentinel] if parent else [listening])
    os._exit(1)


def _run(job: object) -> Any:
    return _work[0](job)
