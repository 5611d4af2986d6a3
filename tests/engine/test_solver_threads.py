"""A caller may have used HiGHS before, with a pool of another size."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from highspy import Highs, HighsStatus

from tariff.engine.optimize.simplex import optimal


def least_of_two_and_five(threads):
    highs = Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVar(2, 5)
    highs.changeColsCost(1, np.array([0], np.int32), np.array([1.0]))
    return highs


@pytest.mark.parametrize("theirs", [1, 3])
def test_a_solve_shares_the_pool_that_the_caller_made(theirs):
    def work():
        assert least_of_two_and_five(theirs).run() == HighsStatus.kOk
        ours = least_of_two_and_five(1)
        assert optimal(ours)
        assert least_of_two_and_five(theirs).run() == HighsStatus.kOk
        return ours.getObjectiveValue()

    with ThreadPoolExecutor(1) as thread:  # Each thread has a pool of its own.
        assert thread.submit(work).result() == 2
