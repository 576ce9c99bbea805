"""What Python and SQLite add to the mathematics, in CPU seconds on one thread.

Run it with release builds of the package and of `quadlat` on the path, on Linux.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import quadlat
from quadlat import _native

ROUNDS = 3


def seconds(work: Callable[[], object]) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(ROUNDS))


def command(arguments: str) -> float:
    """The CPU seconds of a command."""
    words = ["quadlat", *arguments.split(), "--json", "--threads", "1"]
    with subprocess.Popen(words, stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"quadlat {arguments} failed")
    return usage.ru_utime + usage.ru_stime


def listing(rank: str, det: str) -> None:
    printed = min(command(f"genera --rank {rank} --det {det} --gram") for _ in range(ROUNDS))
    ahead = seconds(lambda: sum(len(genus.gram) for genus in quadlat.genera(rank, det, gram=True)))
    asked = seconds(lambda: sum(len(genus.form().gram) for genus in quadlat.genera(rank, det)))
    print(f"rank {rank}, det {det}: command {printed:.2f} s, gram=True {ahead:.2f} s, form() {asked:.2f} s")


def table(folder: Path, rank: str, det: str) -> None:
    """The tasks of a table compute its rows and store nothing."""
    path, wanted = folder / "table.db", quadlat.GenusRange(rank, det, definite=True)
    with closing(_native._TableWriter(path, wanted, None, None, None)) as writer:
        tasks = list(iter(lambda: writer.next_task(1.0), None))

    def store() -> None:
        path.unlink()
        quadlat.table(path, rank, det, definite=True)

    computed, stored = seconds(lambda: [len(_native._run_task(task)) for task in tasks]), seconds(store)
    print(f"table of rank {rank}, det {det}: computed {computed:.2f} s, computed and stored {stored:.2f} s")


if __name__ == "__main__":
    quadlat.configure(threads=1, progress=False)
    listing("1..24", "1..30")
    listing("4", "1..1000")
    with tempfile.TemporaryDirectory() as name:
        table(Path(name), "3..6", "1..100")
