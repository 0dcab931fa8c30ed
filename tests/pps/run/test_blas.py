import sys

import pytest

from pps.run.blas import controller, one_blas_thread


@pytest.mark.skipif(sys.platform == "darwin", reason="threadpoolctl cannot limit Accelerate")
def test_the_blas_is_found_and_held_to_one_thread():
    """threadpoolctl before 3.5 finds no OpenBLAS in the wheels of NumPy 2 and SciPy."""
    blas = controller().select(user_api="blas")
    with blas.limit(limits=2):
        with one_blas_thread():
            assert {library["num_threads"] for library in blas.info()} == {1}
        assert {library["num_threads"] for library in blas.info()} == {2}
