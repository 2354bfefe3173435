"""Expected values are NumPy's."""

import ctypes

import numpy as np
import pytest
from llvmlite import binding, ir

from bayes_trials.inference.compiled import elementary, machine


def apply(write, values):
    """Return what the instructions make of values, of which there must be a multiple of four."""
    module, vector = ir.Module(), ir.VectorType(ir.DoubleType(), 4)
    function = ir.Function(module, ir.FunctionType(ir.VoidType(), [vector.as_pointer()]), "apply")
    build, [place] = ir.IRBuilder(function.append_basic_block()), function.args
    build.store(write(build, build.load(place, align=8)), place, align=8)
    build.ret_void()
    code = machine.MachineCode(
        machine._make_machine().emit_object(binding.parse_assembly(str(module)))
    )
    found, call = np.array(values, dtype=float), ctypes.CFUNCTYPE(None, ctypes.c_void_p)
    for lanes in found.reshape(-1, 4):
        call(code.locate("apply"))(lanes.ctypes.data)
    return found


def test_both_are_right_over_the_whole_range():
    rng = np.random.default_rng(0)
    x = np.r_[rng.uniform(-707, 708, 1000), rng.normal(size=1000), rng.normal(size=400) * 1e-9]
    assert apply(elementary.write_exp, x) == pytest.approx(np.exp(x), rel=2e-15, abs=0)
    assert apply(elementary.write_log, np.exp(x)) == pytest.approx(
        np.log(np.exp(x)), rel=2e-15, abs=0
    )


def test_what_has_no_value_is_not_finite():
    found = apply(elementary.write_exp, [-1e9, -np.inf, 0, 710, 1e300, np.inf, np.nan, np.nan])
    np.testing.assert_array_equal(found, [0, 0, 1, np.inf, np.inf, np.inf, np.nan, np.nan])
    assert np.isnan(apply(elementary.write_log, [-1, 0, np.inf, np.nan])).all()
