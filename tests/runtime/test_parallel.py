import parts
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import fea
from fea.runtime.parallel import one_blas_thread


def blas_threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


def test_a_run_keeps_blas_to_one_thread_and_gives_the_callers_back():
    case, during = parts.case([parts.bar()], checks=[{"measure": "volume"}]), set()
    fea.solve(case, 20)  # Loads every library that has a BLAS of its own.
    with threadpool_limits(2, "blas"):
        fea.solve(case, 20, progress=lambda _: during.update(blas_threads()))
        assert during == {1} and blas_threads() == {2}


def test_the_limit_lasts_until_the_last_run_ends_even_by_an_error():
    with threadpool_limits(2, "blas"):
        with one_blas_thread:
            with pytest.raises(ZeroDivisionError), one_blas_thread:
                raise ZeroDivisionError
            assert blas_threads() == {1}
        assert blas_threads() == {2}
