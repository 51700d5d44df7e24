import os
import time

import gevent
import pytest

from quakewake.foundation.background.workers import Workers
from quakewake.foundation.health import Health
from quakewake.foundation.refusals import Refusal


@pytest.fixture
def workers():
    workers = Workers()
    yield workers
    workers.end_idle(0)


def test_work_runs_in_another_process_which_is_reused(workers):
    pid = workers.run(os.getpid)
    assert pid != os.getpid()
    assert workers.run(print, "noise on standard output") is None
    assert workers.run(bytes.upper, b"a" * 3_000_000) == b"A" * 3_000_000
    with pytest.raises(ValueError, match="invalid literal"):
        workers.run(int, "x")
    assert workers.run(os.getpid) == pid


def test_the_event_loop_runs_on_while_a_job_does(workers, tmp_path):
    os.mkfifo(gate := tmp_path / "gate")
    job = gevent.spawn(workers.run, type(gate).read_text, gate)
    gevent.sleep(0.1)
    assert not job.ready()
    gevent.get_hub().threadpool.spawn(gate.write_text, "opened")
    assert job.get(timeout=60) == "opened"


def test_a_job_that_hangs_or_dies_is_refused_and_the_next_one_runs(workers):
    with pytest.raises(Refusal, match="too long"):
        workers.run(time.sleep, 600, timeout_s=0.2)
    with pytest.raises(Refusal, match="stopped"):
        workers.run(os._exit, 1)
    assert workers.run(abs, -2) == 2


def test_a_health_check_that_hangs_or_raises_counts_as_failing(monkeypatch):
    monkeypatch.setattr("quakewake.foundation.health._TIMEOUT_S", 0.1)
    health = Health()
    health.add("well", lambda: None)
    health.add("hangs", lambda: gevent.sleep(600))
    health.add("raises", lambda: 1 / 0)
    assert health.problems() == {"well": None, "hangs": "no answer", "raises": "unavailable"}
