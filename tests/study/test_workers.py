"""Real processes and a real Dask cluster: the same rows, whatever dies on the way."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial

import psutil
import pytest
from distributed import LocalCluster
from samples.study_cases import deadly, endless, here, most_threads, solid, study_file

from blocksim import InputError
from blocksim.cli.main import main
from blocksim.study import Study, executors, running, sweep
from blocksim.study.executors import Workers, open_workers
from blocksim.study.running import Failure, Runner
from blocksim.study.table import Table

DESIGNS = 400
VARY = """[vary]
"materials.clay.conductivity" = { from = 0.3, to = 0.7, steps = 100 }
"layout.rows" = [1, 2, 3, 7]
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return study_file(tmp_path_factory.mktemp("study"), VARY)


@pytest.fixture(scope="module")
def unbroken(study):
    here(study, study.with_name("unbroken.csv"))
    content = study.with_name("unbroken.csv").read_bytes()
    assert content.count(b"\n") == DESIGNS + 1
    assert content.count(b",True,") == DESIGNS * 3 // 4
    return content


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path_factory.mktemp("dask")),
    ) as started:
        yield started


@pytest.fixture
def cluster(scheduler):
    """At Dask's defaults, and with both its workers, whatever the last test did to them."""
    scheduler.scale(2)
    scheduler.wait_for_workers(2)
    return scheduler


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def heed_ctrl_c():
    """A shell's background job ignores it, and would pass that on."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def under_way(study, out):
    """The command, once it has written some rows, and the processes that it has started."""
    before = out.read_bytes().count(b"\n") if out.exists() else 0
    command = [sys.executable, "-m", "blocksim", "study", study, "--out", out, "--workers", "2"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=None if sys.platform == "win32" else heed_ctrl_c,
    ) as process:
        try:
            wait_for(lambda: out.exists() and out.read_bytes().count(b"\n") > before + 5)
            yield process, psutil.Process(process.pid).children(recursive=True)
        finally:
            process.kill()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def results_of(calls, workers=1, scheduler=None, **options):
    with closing(open_workers(workers, scheduler, None)) as pool:
        return list(Runner(pool, **options).results(calls, len(calls)))


def test_a_study_goes_on_after_a_kill_after_ctrl_c_and_after_a_dead_worker(
    study, unbroken, tmp_path
):
    with under_way(study, out := tmp_path / "out.csv") as (process, children):
        process.kill()
        wait_for(lambda: all(map(has_ended, children)))
    if sys.platform != "win32":  # It has no process groups.
        with under_way(study, out) as (process, children):
            os.killpg(process.pid, signal.SIGINT)
            _, errors = process.communicate(timeout=60)
        assert process.returncode == 130
        assert "run the command again" in errors
        assert "Traceback" not in errors
        wait_for(lambda: all(map(has_ended, children)))
    with under_way(study, out) as (process, children):
        max(children, key=lambda child: child.memory_info().rss).kill()
        assert len(out.read_bytes()) < len(unbroken)
        _, errors = process.communicate(timeout=120)
    assert process.returncode == 0
    assert "Traceback" not in errors
    assert out.read_bytes() == unbroken


class Breaking(Workers):
    """Runs calls at once, and takes SystemExit in one for the death of its worker."""

    crash_errors = (BrokenExecutor,)

    def __init__(self, stillborn=False):
        self._count, self._stillborn = 1, stillborn

    def submit(self, call):
        future = Future()
        try:
            future.set_result(sys.exit() if self._stillborn else call())
        except SystemExit:
            future.set_exception(BrokenExecutor())
        return future


def test_only_the_call_that_always_kills_its_worker_fails():
    calls = [partial(int, number) for number in range(100)]
    calls[60] = sys.exit  # By then, in a batch with others.
    found = list(Runner(Breaking()).results(calls))
    assert "worker died" in found.pop(60).reason
    assert found == [*range(60), *range(61, 100)]


def test_workers_that_cannot_live_are_one_error():
    with pytest.raises(InputError, match="die even with nothing to solve"):
        list(Runner(Breaking(stillborn=True)).results([int] * 50))


def test_a_call_that_never_ends_is_stopped_and_its_thread_goes_on():
    with ThreadPoolExecutor(1) as executor:
        overdue, after = results_of([endless, int], executor, time_limit=0.2)
    assert ("time limit of 0.2 s" in overdue.reason, after) == (True, 0)


def test_a_worker_that_is_stuck_in_a_library_is_killed(monkeypatch):
    class Stuck(Workers):
        can_kill, restarts = True, 0

        def submit(self, call):
            return Future() if endless in call.args[0] else super().submit(call)

        def restart(self):
            self.restarts += 1

    monkeypatch.setattr(running, "_GRACE_SECONDS", 0)
    with ThreadPoolExecutor(1) as executor:
        [overdue] = Runner(pool := Stuck(executor, 1), time_limit=0.1).results([endless])
    assert ("time limit" in overdue.reason, pool.restarts) == (True, 2)


@pytest.mark.parametrize("tells_its_size", [True, False])
def test_an_executor_with_200_workers_is_kept_busy(tells_its_size):
    class Wrapped(Executor):
        def submit(self, call):
            return threads.submit(call)

    # No call returns until all 200 are running.
    together = partial(threading.Barrier(200).wait, 60)
    with ThreadPoolExecutor(200) as threads:
        found = results_of([together] * 200, threads if tells_its_size else Wrapped())
    assert sorted(found) == list(range(200))


def test_dask_workers_have_one_blas_thread_and_the_same_solver(cluster):
    with closing(open_workers(None, cluster.scheduler_address, None)) as pool:
        assert list(Runner(pool).results([most_threads])) == [1]
        pool.solver = "00000000"
        with pytest.raises(InputError, match=r"another solver.*install the same version"):
            list(Runner(pool).results([int]))


@pytest.mark.filterwarnings("ignore:the scheduler at")
def test_only_the_call_that_always_kills_a_dask_worker_fails(cluster, monkeypatch):
    monkeypatch.setattr(cluster.scheduler, "allowed_failures", 0)  # Each takes a new process.
    calls = [partial(deadly, name) for name in ("a", "always", "c")]
    first, failure, last = results_of(calls, None, cluster.scheduler_address)
    assert (first, type(failure), last) == ("a", Failure, "c")


def test_a_cluster_that_loses_every_worker_loses_no_row(
    study, unbroken, cluster, tmp_path, monkeypatch, capsys
):
    """First the nannies bring the workers back, and then none is left."""
    assert cluster.scheduler.allowed_failures == 3
    append, rows, lines = Table.append, [], unbroken.splitlines(keepends=True)

    def append_and_lose(table, cells):
        append(table, cells)
        rows.append(cells)
        if len(rows) == 3:
            for nanny in cluster.workers.values():
                psutil.Process(nanny.pid).kill()
        if len(rows) == 40:
            cluster.wait_for_workers(2)
            monkeypatch.setattr(executors, "_RETURN_SECONDS", 0.1)
            cluster.scale(0)
            wait_for(lambda: not cluster.scheduler.workers)

    monkeypatch.setattr(Table, "append", append_and_lose)
    monkeypatch.setattr(running, "_RECOUNT_SECONDS", 0.1)
    monkeypatch.setattr(running, "_LARGEST_BATCH", 2)
    out, address = tmp_path / "out.csv", cluster.scheduler_address
    assert main(["study", str(study), "--out", str(out), "--scheduler", address]) == 2
    errors = capsys.readouterr().err
    assert "has lost all its workers; waiting" in errors
    assert "has no workers left" in errors
    assert len(rows) >= 40
    assert out.read_bytes() == b"".join(lines[: len(rows) + 1])


def test_a_scheduler_that_does_not_answer(study, tmp_path, monkeypatch):
    monkeypatch.setattr(executors, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            sweep(study, tmp_path / "out.csv", scheduler=f"127.0.0.1:{held.getsockname()[1]}")
    assert not (tmp_path / "out.csv").exists()


@pytest.mark.parametrize("workers", [0, -1, 1.5, 10**6])
def test_a_bad_number_of_workers(workers):
    with pytest.raises(InputError, match="workers must be a whole number"):
        sweep(Study(solid(), {"name": ["a"]}), workers=workers)


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "from blocksim.study import sweep\nprint(sweep(['slots-a', 'slots-b'])['converged'])"
    )
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[True, True]\n", "")


def test_a_sweep_leaves_no_thread_behind():
    before = set(threading.enumerate())
    for _ in range(2):
        sweep(["slots-a"])
        assert "QueueFeederThread" not in {t.name for t in set(threading.enumerate()) - before}
