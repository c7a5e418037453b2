import threading

import pytest

from antagon.engines.runtime.threads import KernelPool


def test_results_keep_their_order_and_threads_end_with_the_block():
    before = threading.active_count()
    everyone = threading.Barrier(3, timeout=20)

    def square(number):
        everyone.wait()
        return number * number

    with KernelPool(3) as pool:
        assert pool.map(square, range(9)) == [number * number for number in range(9)]
    assert threading.active_count() == before


def test_an_error_on_any_thread_reaches_the_caller():
    with KernelPool(2) as pool, pytest.raises(ZeroDivisionError):
        pool.map(lambda number: 1 / (number - 5), range(50))
