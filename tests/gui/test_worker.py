import threading

import pytest

from antagon_gui.session.worker import Worker


@pytest.fixture
def worker(qapp):
    worker = Worker("The work")
    worker.received = []
    worker.result.connect(worker.received.append)
    worker.failed.connect(worker.received.append)
    yield worker
    worker.cancel()
    assert worker.join(10)


def test_only_the_newest_result_arrives(worker, qapp):
    worker.submit(lambda handle: [handle.publish(number) for number in range(100)])
    assert worker.join(10)
    qapp.processEvents()
    assert worker.received == [99]


def test_stale_jobs_are_stopped_or_skipped_and_their_results_dropped(worker, qapp):
    published, may_go_on, started = threading.Event(), threading.Event(), []

    def slow(handle):
        handle.publish("stale")
        published.set()
        may_go_on.wait(10)
        handle.wait()

    worker.submit(slow)
    assert published.wait(10)
    worker.submit(started.append)
    worker.submit(lambda handle: handle.publish("fresh"))
    may_go_on.set()
    assert worker.join(10)
    qapp.processEvents()
    assert (worker.received, started) == (["fresh"], [])


def test_an_unforeseen_error_is_named_and_its_traceback_logged(worker, qapp, caplog):
    worker.submit(lambda handle: 1 / 0)
    assert worker.join(10)
    qapp.processEvents()
    [message] = worker.received
    assert "The work failed (ZeroDivisionError" in message
    assert "Traceback" in caplog.text
