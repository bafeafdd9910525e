"""Wall time to count the solutions of n queens with one worker and with two, the start of the workers included.

With --dask, it also counts on a local cluster of two workers, and kills one of them midway.
"""

from __future__ import annotations

import argparse
import os
import signal
import statistics
import sys
import threading
import time
from typing import Any

import propsolve as ps
from benchmarks.report import at_least, print_table

MIN_SPEED_UP = 1.7


def count_queens(n: int, **options: Any) -> tuple[float, int]:
    m = ps.Model()
    q = m.int_vars(n, 0, n - 1)
    m.add([q[i] != q[j], q[i] != q[j] + i - j, q[i] != q[j] + j - i] for i in range(n) for j in range(i))
    started = time.monotonic()
    count = m.count(**options)
    return time.monotonic() - started, count


def on_dask_with_a_death(n: int, after_seconds: float) -> tuple[float, int]:
    from distributed import Client, LocalCluster

    loopback = "127.0.0.1"
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host=loopback, dashboard_address=f"{loopback}:0") as cluster,
        Client(cluster) as client,
    ):
        killer = threading.Timer(after_seconds, os.kill, (min(client.run(os.getpid).values()), signal.SIGKILL))
        killer.start()
        outcome = count_queens(n, executor=client)
        if not killer.finished.is_set():
            killer.cancel()
            sys.exit("the count ended before the worker was killed")
    return outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--queens", type=int, default=14)
    parser.add_argument("--repeat", type=int, default=3, help="the median of this many runs is reported")
    parser.add_argument("--dask", action="store_true")
    options = parser.parse_args()
    runs = [[count_queens(options.queens, workers=workers) for workers in (1, 2)] for _ in range(options.repeat)]
    one, two = (statistics.median_low(side) for side in zip(*runs, strict=True))
    outcomes = {"one worker": one, "two workers": two}
    if options.dask:
        outcomes["Dask, one of two killed"] = on_dask_with_a_death(options.queens, two[0] / 2)
    rows = [
        [name, f"{count:,}", f"{seconds:.1f}", f"{one[0] / seconds:.2f}"] for name, (seconds, count) in outcomes.items()
    ]
    print_table(("run", "solutions", "seconds", "speed-up"), rows)
    if len({count for run in (*runs, outcomes.values()) for _, count in run}) > 1:
        sys.exit("the counts differ")
    return 0 if at_least("speed-up by two workers", one[0] / two[0], MIN_SPEED_UP) else 1


if __name__ == "__main__":
    sys.exit(main())
