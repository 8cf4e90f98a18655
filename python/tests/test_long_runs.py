"""Ctrl-C, the GIL, shards and executors."""

from __future__ import annotations

import _thread
import contextlib
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pytest
from distributed import Client, Future, LocalCluster, wait

import mcfc

BRUN = mcfc.load("brun", d=4)


def busy_share(seconds: float) -> float:
    before = time.process_time()
    time.sleep(seconds)
    return (time.process_time() - before) / seconds


@pytest.mark.parametrize(
    "endless",
    [
        lambda: BRUN.analyze(steps=1e15),
        lambda: BRUN.draw("measure", steps=1e12),
        lambda: mcfc.search(5, 8, limit=0),
    ],
)
def test_a_long_call_lets_another_thread_interrupt_it(endless: Callable[[], Any]) -> None:
    timer = threading.Timer(0.3, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        endless()
    timer.join()
    # The work has stopped too: sooner or later the process is idle.
    assert any(busy_share(0.2) < 0.05 for _ in range(50))


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_the_command_obeys_a_signal(tmp_path: Path, name: str) -> None:
    saved = tmp_path / "saved"
    arguments = ["search", "-d", "3", "-n", "8", "--limit", "0", "--checkpoint", str(saved)]
    with subprocess.Popen(
        [sys.executable, "-m", "mcfc", *arguments], stdout=subprocess.PIPE
    ) as run:
        while not saved.exists() and run.poll() is None:
            time.sleep(0.01)
        run.send_signal(signal.Signals[name])
        assert run.communicate()[0].startswith(b"partial") and run.returncode == 130


def test_a_search_gives_algorithms() -> None:
    census = mcfc.search(3, 4, filter=["ergodic", "rauzy_type=fails"])
    assert (census.counts.graphs, census.counts.rauzy_type, len(census.graphs)) == (836, 75, 74)
    review = census.graphs[0].algorithm().check()
    assert review.passes and review.properties["ergodic"].status == "holds"


def test_algorithms_and_shards_pickle(tmp_path: Path) -> None:
    copy = pickle.loads(pickle.dumps(BRUN))
    assert (copy.name, copy.dimension) == ("brun", 4)
    shards = [copy.analyze_shard(f"{k}/3", steps=2e6, orbits=256) for k in (3, 1, 2)]
    shards[0].save(tmp_path / "third.json")
    merged = mcfc.merge([tmp_path / "third.json", *pickle.loads(pickle.dumps(shards[1:]))])
    assert merged == BRUN.analyze(steps=2e6, orbits=256)
    assert merged != BRUN.analyze(steps=2e6, orbits=256, seed=2)
    with pytest.raises(mcfc.ArgumentError, match="shard 3/3 is missing"):
        mcfc.merge(shards[1:])


def test_executors_give_the_local_result(tmp_path: Path) -> None:
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        spread = BRUN.analyze(steps=2e6, orbits=256, executor=processes, shards=5)
        assert spread == BRUN.analyze(steps=2e6, orbits=256)
        assert mcfc.search(4, 3, executor=processes) == mcfc.search(4, 3)
        with pytest.raises(mcfc.ArgumentError, match="exponents"):
            BRUN.analyze(exponents=9, executor=processes)
    with ThreadPoolExecutor(2) as threads:
        census = mcfc.search(3, 3, executor=threads, shards=2, checkpoint=tmp_path / "saved")
    assert mcfc.merge(tmp_path.iterdir()) == census == mcfc.search(3, 3)


class Saboteur:
    """Passes tasks on to a Dask client, and kills a worker once half have been handed in."""

    def __init__(self, client: Client, shards: int) -> None:
        self.client, self.shards = client, shards
        self.futures: list[Future[Any]] = []
        self.victim: int | None = None

    def submit(self, *arguments: Any, **settings: Any) -> Future[Any]:
        self.futures.append(self.client.submit(*arguments, **settings))
        if len(self.futures) == self.shards // 2:
            first = self.futures[0]
            wait([first])
            # It dies with a finished shard that nobody else has, and with more in its queue.
            (holder,) = self.client.who_has([first])[first.key]
            self.victim = self.client.run(os.getpid, workers=[holder])[holder]
            os.kill(self.victim, signal.SIGKILL)
        return self.futures[-1]


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_a_dask_cluster_survives_the_death_of_a_worker() -> None:
    calls: list[Callable[..., mcfc.Result]] = [
        lambda **where: BRUN.analyze(steps=2e7, **where),
        lambda **where: mcfc.search(3, 5, filter="rauzy_type", **where),
    ]
    with dask_client() as client:
        for call in calls:
            client.wait_for_workers(2)
            saboteur = Saboteur(client, shards=16)
            assert call(executor=saboteur, shards=16) == call()
            assert saboteur.victim is not None
        assert mcfc.search(3, 4, executor=client, shards=3) == mcfc.search(3, 4)


def test_a_bound_is_proved_and_confirmed_on_a_dask_cluster(tmp_path: Path) -> None:
    here, there = tmp_path / "here.json", tmp_path / "there.json"
    local = BRUN.check("strong_convergence", budget=1e7, certificate=here)
    with dask_client() as client:
        where = dict(executor=client, shards=3)
        assert BRUN.check("strong_convergence", budget=1e7, certificate=there, **where) == local
        assert there.read_text() == here.read_text()
        confirmed = BRUN.verify(there, **where)
    assert confirmed == BRUN.verify(here)
    # Berthé, Steiner and Thuswaldner find θ₂ = −0.07189 by simulation.
    assert -0.07189 < confirmed.bound < 0
    assert confirmed.bound == pytest.approx(local.properties["strong_convergence"].bound, abs=1e-5)


def test_the_shards_of_a_check_and_of_a_replay_merge(tmp_path: Path) -> None:
    path, settings = tmp_path / "brun.json", dict(only="strong_convergence", budget=1e7)
    shards = [BRUN.check_shard(shard, **settings) for shard in ("2/2", "1/2")]
    review = mcfc.merge(shards, certificate=path)
    assert review.passes and review == BRUN.check(**settings)
    replays = [BRUN.verify_shard(shard, path) for shard in ("1/2", "2/2")]
    assert mcfc.merge(replays) == BRUN.verify(path)
    with pytest.raises(mcfc.ArgumentError, match="only a check"):
        mcfc.merge(replays, certificate=path)
    with pytest.raises(mcfc.ArgumentError, match="strong_convergence"):
        BRUN.check_shard("1/2")
    with pytest.raises(mcfc.NoResult, match="another algorithm"):
        mcfc.load("selmer").verify(path)
    (tmp_path / "spec.mcf").write_text(BRUN.text)
    with pytest.raises(mcfc.ArgumentError, match="is a spec"):
        BRUN.check("ergodic", certificate=tmp_path / "spec.mcf")


def test_shards_that_powershell_saved_merge(tmp_path: Path) -> None:
    for k, encoding in [(1, "utf-16"), (2, "utf-8-sig")]:
        text = mcfc.search_shard(f"{k}/2", 3, 3).text.replace("\n", "\r\n")
        (tmp_path / f"{k}.json").write_bytes(text.encode(encoding))
    assert mcfc.merge(tmp_path.iterdir()) == mcfc.search(3, 3)


@contextlib.contextmanager
def dask_client() -> Iterator[Client]:
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster) as client:
        yield client


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize(
    "start",
    [
        lambda: ThreadPoolExecutor(2),
        lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
        dask_client,
    ],
    ids=["threads", "processes", "dask"],
)
def test_ctrl_c_stops_the_tasks_and_the_same_call_resumes(
    start: Callable[[], Any], tmp_path: Path
) -> None:
    def saved() -> int:
        return sum(file.read_text().count("\n") - 1 for file in tmp_path.glob("saved.*"))

    def interrupt(beyond: int, ended: threading.Event) -> None:
        while not ended.wait(0.01):
            if saved() > beyond:
                return os.kill(os.getpid(), signal.SIGINT)

    with start() as executor:
        for _ in range(2):
            ended = threading.Event()
            threading.Thread(target=interrupt, args=(saved(), ended)).start()
            try:
                with pytest.raises(KeyboardInterrupt):
                    where = dict(executor=executor, shards=4, checkpoint=tmp_path / "saved")
                    mcfc.search(5, 8, limit=0, **where)
            finally:
                ended.set()
        # The first search would take years, so both workers are free only if it has stopped.
        assert mcfc.search(3, 3, executor=executor, shards=2) == mcfc.search(3, 3)
        for file in tmp_path.glob("saved.*"):
            shard = file.suffix[1:].replace("-of-", "/")
            with pytest.raises(mcfc.ArgumentError, match="from another run"):
                mcfc.search_shard(shard, 3, 3, checkpoint=file)
    assert not list(tmp_path.glob(".*"))
