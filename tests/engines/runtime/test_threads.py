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


def test_an_item_waits_for_those_that_it_names_and_no_others():
    third_is_done, order = threading.Event(), []

    def work(number):
        if number == 0:
            assert third_is_done.wait(20)
        order.append(number)
        if number == 2:
            third_is_done.set()

    with KernelPool(3) as pool:
        pool.map(work, range(3), after=lambda index: [0] if index == 1 else [])
    assert order == [2, 0, 1]


def test_an_error_frees_the_items_that_wait_for_it():
    started = []
    with KernelPool(3) as pool, pytest.raises(ZeroDivisionError):
        pool.map(lambda number: started.append(number) or 1 / number, range(9), after=lambda index: range(index))
    assert started == [0]
