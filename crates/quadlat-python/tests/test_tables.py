"""Tables under kills, a full disk and Dask, from Python and from the command line."""

from __future__ import annotations

import random
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import pytest
from distributed import Client

import quadlat
import quadlat.cluster
from quadlat import ObstructedError, Table

RANK, DET = "3..6", "1..70"
COMMAND = ["quadlat", "table", "--rank", RANK, "--det", DET, "--definite", "--out"]


def dump(path: Path) -> list[str]:
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


def stored(path: Path) -> int:
    try:
        return Table(path).summary().classes
    except (OSError, ValueError):
        return 0


def wait_for(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextmanager
def process(*command: object) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        try:
            yield child
        finally:
            child.kill()


@pytest.fixture(scope="module")
def clean(tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("clean") / "table.db"
    assert quadlat.table(path, RANK, DET, definite=True).incomplete == 0
    return path


def test_rows_hold_python_numbers(clean: Path) -> None:
    table = Table(clean)
    row = table.lookup("E6")
    assert (row["aut_order"], row["mass"], row["kissing_number"]) == (103680, Fraction(1, 103680), 72)
    assert table.lookup_genus("E6") == [row]
    assert table.verify() == table.summary()
    assert table.summary().genera == quadlat.GenusRange(RANK, DET, definite=True).count()
    with pytest.raises(ObstructedError):
        table.lookup("E7")


@pytest.mark.parametrize(("name", "flags"), [("all.jsonl", ["--json"]), ("genera.csv", ["--format=csv", "--genera"])])
def test_export_agrees_with_the_command_line(clean: Path, tmp_path: Path, name: str, flags: list[str]) -> None:
    Table(clean).export(tmp_path / name, genera="--genera" in flags)
    assert (tmp_path / name).read_bytes() == subprocess.check_output(["quadlat", "export", clean, *flags])


def test_twenty_kills_end_in_the_rows_of_a_clean_run(clean: Path, tmp_path: Path) -> None:
    path, rng = tmp_path / "table.db", random.Random(1)
    for _ in range(20):
        with process(*COMMAND, path):
            time.sleep(rng.choice([0.02, 0.6]) * rng.random())
    subprocess.run([*COMMAND, path], check=True, stdout=subprocess.DEVNULL)
    assert dump(path) == dump(clean)
    assert [file.name for file in tmp_path.iterdir()] == ["table.db"]


def test_a_kill_inside_a_large_genus_keeps_its_classes_and_a_second_writer_is_refused(tmp_path: Path) -> None:
    path = tmp_path / "table.db"
    command: list[Any] = ["quadlat", "table", "--signature", "10,0", "--det", "1999", "--odd", "--out", path]
    counts = [0]
    for _ in range(2):
        with process(*command):
            wait_for(lambda: stored(path) > counts[-1])
            second = subprocess.run(command, capture_output=True, text=True)
        assert (second.returncode, "another writer" in second.stderr) == (2, True)
        counts.append(stored(path))
    summary = Table(path).verify()
    assert 0 < counts[1] < counts[2] == summary.classes
    assert summary.incomplete == summary.genera


def test_a_write_that_fails_loses_nothing_committed(clean: Path, tmp_path: Path) -> None:
    resource = pytest.importorskip("resource")
    path = tmp_path / "table.db"
    before = quadlat.table(path, 3, DET, definite=True)
    limit = path.stat().st_size + 200_000
    script = f"import quadlat, sys; quadlat.table(sys.argv[1], {RANK!r}, {DET!r}, definite=True)"
    failed = subprocess.run(
        [sys.executable, "-c", script, path],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        capture_output=True,
        text=True,
    )
    assert "OSError" in failed.stderr
    assert before.classes <= Table(path).verify().classes < stored(clean)
    quadlat.table(path, RANK, DET, definite=True)
    assert dump(path) == dump(clean)


def test_the_default_cluster_gives_the_same_rows_when_every_task_is_cut_short(tmp_path: Path) -> None:
    quadlat.table(tmp_path / "local.db", 6, 47, definite=True)
    quadlat.cluster.table(tmp_path / "dask.db", 6, 47, definite=True, task_seconds=1e-9)
    assert dump(tmp_path / "dask.db") == dump(tmp_path / "local.db")


def test_two_workers_with_one_killed_give_the_same_rows(clean: Path, tmp_path: Path) -> None:
    path, address = tmp_path / "table.db", tmp_path / "scheduler.json"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    loopback += ["--scheduler-file", str(address)]
    worker = [sys.executable, "-m", "distributed.cli.dask_worker", *loopback, "--nthreads", "1", "--no-nanny"]
    with ExitStack() as stack:
        stack.enter_context(process(sys.executable, "-m", "distributed.cli.dask_scheduler", *loopback, "--port", 0))
        victim, _ = (stack.enter_context(process(*worker, "--local-directory", tmp_path)) for _ in range(2))
        pool = stack.enter_context(ThreadPoolExecutor())
        wait_for(address.exists)
        client = stack.enter_context(Client(scheduler_file=str(address), timeout=60))
        client.wait_for_workers(2, timeout=120)
        options: dict[str, Any] = {"client": client.scheduler.address, "task_seconds": 0.05, "definite": True}
        summary = pool.submit(quadlat.cluster.table, path, RANK, DET, **options)
        wait_for(lambda: summary.done() or stored(path) > 100)
        victim.kill()
        assert stored(path) < stored(clean)
        assert summary.result(timeout=240) == Table(clean).summary()
    assert dump(path) == dump(clean)
