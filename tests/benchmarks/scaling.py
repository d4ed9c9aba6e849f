"""Ten times the input, and many files at once."""

import os
import shutil

from benchmarks import workloads
from benchmarks.editing import EXAMPLES
from benchmarks.whole_runs import AMPL_LSP, check, files_in

SHAPES = (
    ("10 million values", workloads.as_list, 1_000_000),
    ("10 million values on one line", workloads.as_one_line, 1_000_000),
    ("100,000 small statements", workloads.small_statements, 10_000),
    ("a generated model of 6 MB", workloads.generated_model, 4_000),
)


def tenfold(bench):
    for work, write, size in SHAPES:
        folders = [write(bench.folder / str(count), count) for count in (size, 10 * size)]
        tenth, whole = bench.run(*(check(*files_in(each)) for each in folders), most_repeats=3)
        for each in folders:
            shutil.rmtree(each)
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
    (run,) = bench.run([AMPL_LSP, "check", many], most_repeats=3)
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
