"""Ten times the input, and many files at once."""

import os
import shutil

from benchmarks import workloads
from benchmarks.editing import EXAMPLES
from benchmarks.whole_runs import AMPL_LSP

SHAPES = (
    ("10 million values", workloads.as_list, 1_000_000),
    ("10 million values on one line", workloads.as_one_line, 1_000_000),
    ("100,000 small statements", workloads.small_statements, 10_000),
    ("a generated model of 6 MB", workloads.generated_model, 4_000),
)


def tenfold(bench):
    for work, write, size in SHAPES:
        runs = []
        for count in (size, 10 * size):
            runs.append(
                bench.check_folder(
                    write(bench.folder / "scaled", count), repeats=min(bench.repeats, 3)
                )
            )
            shutil.rmtree(bench.folder / "scaled")
        tenth, whole = runs
        bench.table.add(
            f"{work}: time",
            f"{whole.seconds:.2f} s; a tenth {tenth.seconds:.2f} s",
            whole.seconds / tenth.seconds,
            12,
        )
        bench.table.add(
            f"{work}: memory",
            f"{whole.megabytes:.0f} MB; a tenth {tenth.megabytes:.0f} MB",
            whole.megabytes / tenth.megabytes,
            12,
        )


def folder(bench):
    (many := bench.folder / "many").mkdir()
    for number in range(1000):
        for extension in ("mod", "dat"):
            shutil.copy(EXAMPLES / f"bakery.{extension}", many / f"m{number}.{extension}")
    run = bench.run([AMPL_LSP, "check", many], repeats=min(bench.repeats, 3))
    cores = len(os.sched_getaffinity(0))
    busy = run.processor_seconds / run.seconds
    bench.table.add(
        "1,000 models with data: cores busy",
        f"{run.seconds:.1f} s on {cores} cores",
        busy,
        0.7 * cores,
        "",
        is_floor=True,
    )
