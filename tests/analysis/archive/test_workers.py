import os
import warnings

import pytest

from support.archives import work_or_die, write_trace
from ventlab.analysis.archive import cluster
from ventlab.analysis.archive.job import Job, Wanted
from ventlab.analysis.archive.processing import Task
from ventlab.analysis.archive.result_cache import CacheSlot
from ventlab.analysis.archive.workers import on_this_computer, workers_worth_starting


@pytest.fixture(autouse=True)
def _as_on_windows(monkeypatch):
    """Whether this process may fork depends on the tests before. The command's own tests cover forking."""
    monkeypatch.setattr("ventlab.analysis.archive.workers._start_method", lambda: "spawn")


def tasks(folder, names, *, report=False):
    return [Task(Job(name, ()), CacheSlot(folder, name, name), Wanted(report)) for name in names]


@pytest.mark.parametrize(
    ("count", "report", "workers"), [(1, True, 1), (2, True, 1), (20, False, 1), (20, True, 8), (1000, False, 8)]
)
def test_a_worker_starts_only_where_it_saves_time(tmp_path, count, report, workers):
    assert workers_worth_starting(tasks(tmp_path, ["a"] * count, report=report), available=8) == workers


def test_spawned_workers_print_what_one_process_does(ventlab):
    names = [write_trace(f"é {number}.csv", 10 + number) for number in range(6)]
    alone = ventlab("analyse", *names, "gone.csv", "--json", "--no-report", "--workers", 1)
    shared = ventlab("analyse", *names, "gone.csv", "--json", "--no-report", "--workers", 2, "--force")
    assert shared.stdout == alone.stdout
    assert [line["file"] for line in shared.lines] == [*map(str, names), "gone.csv"]


def test_a_killed_worker_costs_no_shot(tmp_path):
    entries = dict(on_this_computer(tasks(tmp_path, ["unlucky", "b"]), 2, work_or_die))
    assert (tmp_path / "died").exists()
    assert [entries[at].error for at in range(2)] == [None, None]
    assert entries[0].remarks["process"] != str(os.getpid())


def test_a_shot_that_kills_its_worker_twice_is_one_failed_row(tmp_path):
    entries = dict(on_this_computer(tasks(tmp_path, ["fatal", "b", "c"]), 2, work_or_die))
    assert "was stopped" in entries[0].error
    assert [entries[at].error for at in (1, 2)] == [None, None]


@pytest.fixture
def local_cluster():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None, "processes": False}
    # Even with no dashboard, a scheduler serves its health pages: on loopback too.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ResourceWarning)
        with distributed.LocalCluster(n_workers=1, threads_per_worker=2, scheduler_kwargs=scheduler, **options) as made:
            yield made


def test_a_dask_cluster_gives_the_same_lines(ventlab, local_cluster):
    names = [write_trace(f"{number}.csv", 10 + number) for number in range(3)]
    here = ventlab("analyse", *names, "--json", "--no-report", "--out", "here")
    there = ventlab(
        "analyse", *names, "gone.csv", "--json", "--no-report", "--scheduler", local_cluster.scheduler_address
    )
    assert there.lines[:3] == here.lines
    assert (there.exit_code, set(there.lines[3])) == (1, {"file", "error"})
    assert local_cluster.scheduler.n_tasks == 4


def test_a_cluster_with_no_workers_is_refused(ventlab, local_cluster, monkeypatch):
    monkeypatch.setattr(cluster, "TIMEOUT_S", 1)
    local_cluster.scale(0)
    local_cluster.sync(local_cluster._correct_state)
    done = ventlab("analyse", write_trace("a.csv"), "--scheduler", local_cluster.scheduler_address)
    assert done.exit_code == 1
    assert "has no workers" in done.stderr
