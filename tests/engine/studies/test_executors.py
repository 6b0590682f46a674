import json
import socket
import subprocess
import sys
import time

import pytest
from study_plants import DATA, reference, two_compressors

from zirconia.bank import ZirconiaError
from zirconia.cli import main
from zirconia.engine import optimise, sweep
from zirconia.engine.studies import cluster, processes
from zirconia.engine.studies.cases import Runner, job_for

GRID = {
    "vary": {
        "Air.flow": ["1 kmol/h", "36 kmol/h", "40 kmol/h", "45 kmol/h"],  # the first starves the stack
        "Recycle split.fraction": {"from": 0.55, "to": 0.75, "points": 15},
    },
    "outputs": ["Stack.temperature", "summary.net_power"],
}


@pytest.fixture(scope="module")
def alone():
    study = sweep(reference(), **GRID, workers=1)
    assert study.failed == 15
    return study


def assert_same(study, alone):
    assert study.complete
    assert [bool(point.error) for point in study.points] == [bool(point.error) for point in alone.points]
    for path in GRID["outputs"]:
        found, expected = ([x for x in each.column(path) if x is not None] for each in (study, alone))
        assert len(found) == 45 and found == pytest.approx(expected, rel=1e-7)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_worker_processes_give_the_same_results_and_one_may_die(alone, monkeypatch):
    batches, ask = [], processes._Worker._ask

    def spy(worker, job, tasks):
        if len(batches) == 3:
            worker.process.kill()
        batches.append(worker)
        return ask(worker, job, tasks)

    monkeypatch.setattr(processes, "_pool", [])
    monkeypatch.setattr(processes, "_SPAWN_SECONDS", 1e-6)
    monkeypatch.setattr(processes, "can_fork", lambda: False)
    monkeypatch.setattr(processes._Worker, "_ask", spy)
    try:
        # The caller is held back until a worker has answered twice and then died with a batch in hand.
        study = sweep(reference(), **GRID, workers=2, progress=lambda *_: wait_until(lambda: len(batches) > 3))
    finally:
        for worker in processes._pool:
            worker.stop()
    assert_same(study, alone)
    assert not batches[3].is_alive()


SCRIPT = """
import json, sys, threading, time
from zirconia.engine import load, sweep
from zirconia.engine.studies import processes

plant, grid, start, fate = sys.argv[1:]
print("started")  # still in the buffer at a fork
processes._SPAWN_SECONDS = processes._FORK_SECONDS = 1e-6
if start == "Spawned":
    threading.Thread(target=time.sleep, args=[600], daemon=True).start()
asked, ask = [], processes._Worker._ask

def spy(worker, job, tasks):
    if len(asked) == 2 and fate == "killed":
        worker.process.kill()
    asked.append(worker)
    return ask(worker, job, tasks)

def hold(done, total):
    while done == 2 and len(asked) < 3:
        time.sleep(0.01)

processes._Worker._ask = spy
study = sweep(load(plant), **json.loads(grid), workers=2, progress=hold)
print(type(asked[0].process).__name__, asked[0].is_alive())
print(json.dumps(study.column("summary.net_power")))
"""


@pytest.mark.parametrize(("start", "fate"), [("Spawned", "lives"), ("Forked", "lives"), ("Forked", "killed")])
def test_a_script_needs_no_main_guard_and_is_forked_only_if_it_has_one_thread(start, fate, alone, tmp_path):
    if start == "Forked" and sys.platform != "linux":
        pytest.skip("workers are forked only on Linux")
    (tmp_path / "study.py").write_text(SCRIPT)
    words = [sys.executable, tmp_path / "study.py", DATA / "anode-recycle-plant.zflow", json.dumps(GRID), start, fate]
    ran = subprocess.run(words, capture_output=True, text=True, timeout=240, check=True)
    *lines, column = ran.stdout.splitlines()
    assert (lines, ran.stderr) == (["started", f"{start} {start == 'Spawned'}"], "")
    assert json.loads(column)[15:] == pytest.approx(alone.column("summary.net_power")[15:], rel=1e-7)


def test_a_worker_of_another_version_refuses():
    with pytest.raises(ZirconiaError, match="Install the same"):
        Runner(job_for(reference(), (), ())._replace(version="0.0.0"))


def test_a_dask_cluster_gives_the_same_results_though_it_loses_a_worker(alone, capsys):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "silence_logs": 50}
    options |= {"worker_dashboard_address": None}
    options |= {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    # Even with no dashboard, Dask opens a port for HTTP. Here it is on loopback, and has no pages.
    no_pages = {f"distributed.{node}.http.routes": [] for node in ("scheduler", "worker")}
    with (
        pytest.importorskip("dask").config.set(no_pages),
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as local,
    ):
        assert local.scheduler.http_application.applications == []
        killed = []

        def kill_a_busy_worker(done, total):
            busy = [state.address for state in list(local.scheduler.workers.values()) if state.processing]
            if busy and not killed:
                nanny = next(nanny for nanny in local.workers.values() if nanny.worker_address == busy[0])
                nanny.process.process._process.kill()
                killed.append(busy[0])

        study = sweep(reference(), **GRID, scheduler=local.scheduler_address, progress=kill_a_busy_worker)
        assert_same(study, alone)
        assert killed and killed[0] not in local.scheduler.workers
        goal = {"maximise": "summary.net_power", "vary": {"First.outlet_pressure": ["1.5 bar", "15 bar"]}}
        there = optimise(two_compressors(), **goal, scheduler=local.scheduler_address)
        words = ["--vary", "Air.flow=36 kmol/h", "--vary", "Recycle split.fraction=0.55", "--json"]
        words += ["--scheduler", local.scheduler_address]
        assert main(["sweep", str(DATA / "anode-recycle-plant.zflow"), *words]) == 0
    (point,) = json.loads(capsys.readouterr().out)["points"]
    assert point["outputs"]["summary.net_power"] == pytest.approx(alone.column("summary.net_power")[15], rel=1e-7)
    assert there.to_dict() == optimise(two_compressors(), **goal, workers=1).to_dict()


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(ZirconiaError, match="cannot reach a Dask scheduler"):
            sweep(reference(), **GRID, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")


def test_without_dask_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ZirconiaError, match=r"zirconia\[dask\]"):
        sweep(reference(), **GRID, scheduler="")
