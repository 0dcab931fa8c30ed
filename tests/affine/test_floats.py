"""Another library may change the processor's mode at any time."""

import contextlib
import ctypes
import platform

import pytest

from affine import FloatingPointModeError, Interval, Quantity
from gauss import System, enclose
from pps import hull, lstsq

pytestmark = pytest.mark.skipif(
    (platform.machine(), platform.libc_ver()[0]) != ("x86_64", "glibc"), reason="the test sets glibc's x86-64 fenv_t"
)

MODES = {
    "flush to zero": (0x8000, "flush"),
    "subnormals are zero": (0x40, "flush"),
    "round down": (0x2000, "rounding mode"),
    "round up": (0x4000, "rounding mode"),
    "round to zero": (0x6000, "rounding mode"),
}


@contextlib.contextmanager
def mxcsr(bits):
    libm, saved = ctypes.CDLL("libm.so.6"), (ctypes.c_uint32 * 8)()
    libm.fegetenv(saved)
    libm.fesetenv((ctypes.c_uint32 * 8)(*saved[:7], saved[7] | bits))
    try:
        yield
    finally:
        libm.fesetenv(saved)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("kind", [Interval, Quantity])
def test_a_changed_mode_is_an_error_that_names_the_cause(kind, mode):
    bits, cause = MODES[mode]
    x = kind(1, 2)
    for operation in lambda: kind("1e-310"), lambda: x + x, lambda: 1 / x, lambda: x**3, x.sqrt, x.exp:
        with pytest.raises(FloatingPointModeError, match=cause), mxcsr(bits):
            operation()


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(("method", "rows"), [(enclose, 1), (hull, 1), (hull, 2), (lstsq, 2)])
def test_no_solver_answers_in_a_changed_mode(method, rows, mode):
    bits, cause = MODES[mode]
    system = System([["[1, 2]"]] * rows, [1] * rows)
    assert method(system).outer[0].lo <= 0.5
    with pytest.raises(FloatingPointModeError, match=cause), mxcsr(bits):
        method(system)
