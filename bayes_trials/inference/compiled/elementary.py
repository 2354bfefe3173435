"""The exponential and the logarithm as LLVM instructions on vectors, good to about 1e-15.

The C library's take one float at a time, and every register must be saved around each call. That
would be a quarter of the sampler's time.
"""

import math
from functools import reduce
from typing import Any

#: ln 2 in two parts, of which the first times a small whole number is exact.
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
#: Adding this rounds a float to a whole number, which then stands in its last bits.
_ROUNDER = 1.5 * 2.0**52
_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
_BITS_OF_ROOT_HALF = 0x3FE6A09E667F3BCD
#: Between these the exponential is an ordinary float.
_LEAST, _MOST = -708.0, 709.0


def _spread(kind: Any, value: float) -> Any:
    return kind([value] * kind.count)


def _make_whole_type(x: Any, bits: int) -> Any:
    from llvmlite import ir

    return ir.VectorType(ir.IntType(bits), x.type.count)


def _write_series(build: Any, x: Any, coefficients: list[float]) -> Any:
    """Write a polynomial by Horner's rule; its ``coefficients`` begin with the constant."""
    return reduce(
        lambda total, c: build.fadd(
            build.fmul(total, x, flags=["contract"]), c, flags=["contract"]
        ),
        [_spread(x.type, c) for c in reversed(coefficients)],
    )


def write_exp(build: Any, x: Any) -> Any:
    """Write 2ⁿ times the series of what is left of x beyond n ln 2."""
    real, whole = x.type, _make_whole_type(x, 64)
    rounded = build.fadd(build.fmul(x, _spread(real, 1 / math.log(2))), _spread(real, _ROUNDER))
    n, left = build.fsub(rounded, _spread(real, _ROUNDER)), x
    for part in (_LN2_HIGH, _LN2_LOW):
        left = build.fsub(left, build.fmul(n, _spread(real, part)))
    exponent = build.add(build.bitcast(rounded, whole), _spread(whole, _EXPONENT_BIAS))
    power = build.bitcast(build.shl(exponent, _spread(whole, _MANTISSA_BITS)), real)
    found = build.fmul(
        _write_series(build, left, [1 / math.factorial(k) for k in range(13)]), power
    )
    for beyond, limit, value in (("<", _LEAST, 0.0), (">", _MOST, math.inf)):
        outside = build.fcmp_ordered(beyond, x, _spread(real, limit))
        found = build.select(outside, _spread(real, value), found)
    return found


def write_log(build: Any, x: Any) -> Any:
    """Write n ln 2 plus the series of ln m, where x is 2ⁿ m; NaN unless x is positive and finite."""
    real, whole = x.type, _make_whole_type(x, 64)
    bits, shift, one = build.bitcast(x, whole), _spread(whole, _MANTISSA_BITS), _spread(real, 1.0)
    n = build.ashr(build.sub(bits, _spread(whole, _BITS_OF_ROOT_HALF)), shift)
    m = build.bitcast(build.sub(bits, build.shl(n, shift)), real)  # It is between √½ and √2.
    ratio = build.fdiv(build.fsub(m, one), build.fadd(m, one))
    series = _write_series(build, build.fmul(ratio, ratio), [2 / (2 * k + 1) for k in range(10)])
    n = build.sitofp(build.trunc(n, _make_whole_type(x, 32)), real)
    found = build.fadd(build.fmul(n, _spread(real, math.log(2))), build.fmul(ratio, series))
    above, below = (
        build.fcmp_ordered(side, x, _spread(real, limit))
        for side, limit in ((">", math.exp(_LEAST)), ("<", math.inf))
    )
    return build.select(build.and_(above, below), found, _spread(real, math.nan))
