"""Files of many short statements, as programs write them."""

from benchmarks import workloads
from benchmarks.whole_runs import check, files_in


def short_statements(bench):
    for work, options in (
        ("with x[17]", {}),
        ("with scalars", {"has_scalars": True}),
        ("with parameters", {"has_parameters": True}),
    ):
        folder = workloads.generated_model(bench.folder / work, 40_000, **options)
        bench.against_glpsol(f"a generated model {work}", files_in(folder), 2, 2)
    for work, of_pairs in (("members", False), ("pairs", True)):
        folder = workloads.small_statements(bench.folder / work, 100_000, of_pairs=of_pairs)
        bench.against_glpsol(f"100,000 sets of {work}", files_in(folder), 4, most_megabytes=200)
    folders = (
        workloads.assigned(bench.folder / f"let {x}", 50_000, by_let=x) for x in (True, False)
    )
    lets, listed = bench.run(*(check(*files_in(folder)) for folder in folders))
    measured = f"{lets.seconds:.2f} s; as one list {listed.seconds:.2f} s"
    bench.table.add("50,000 let commands", measured, lets.seconds / listed.seconds, 5)
