import gc

import numba
import pytest

from affine.kernels.watch import on_first_compile


def compile_something():
    numba.njit(lambda: 1)()


def test_only_the_last_callback_is_called_and_only_once():
    calls = []
    for k in range(3):
        on_first_compile(lambda k=k: calls.append(k))
    compile_something()
    compile_something()
    assert calls == [2]


@pytest.mark.parametrize("enabled", [False, True])
def test_the_collector_pauses_for_the_compiler_and_is_left_as_it_was(enabled):
    during = []
    on_first_compile(lambda: during.append(gc.isenabled()))
    (gc.enable if enabled else gc.disable)()
    try:
        compile_something()
        assert (during, gc.isenabled()) == ([False], enabled)
    finally:
        gc.enable()
