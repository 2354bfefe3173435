"""A row model's likelihood and gradient, written out as one straight run of LLVM instructions.

PyMC states the likelihood and PyTensor differentiates it. PyTensor's own compiler would then make
an array operation of each of a thousand small steps, which takes minutes to compile and is far
slower to run on a dozen rows than the same steps in the processor's registers.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import reduce
from types import SimpleNamespace
from typing import Any

import numpy as np

from bayes_trials.inference.compiled.elementary import write_exp, write_log
from bayes_trials.inference.compiled.layout import LANES
from bayes_trials.inference.home import silence_libraries
from bayes_trials.inference.rowmodel import RowModel

#: Each of PyTensor's operations, as arithmetic on constants and as LLVM's instruction.
_ARITHMETIC: dict[str, tuple[Callable[..., Any], str]] = {
    "Add": (operator.add, "fadd"),
    "Mul": (operator.mul, "fmul"),
    "Sub": (operator.sub, "fsub"),
    "TrueDiv": (operator.truediv, "fdiv"),
}
_COMPARISONS = {"LT": (operator.lt, "<"), "GT": (operator.gt, ">")}
#: The same, as the name of one of LLVM's functions of vectors, or else of the C library's.
_FUNCTIONS: dict[str, tuple[Callable[..., Any], str]] = {
    "Abs": (abs, "llvm.fabs"),
    "CopySign": (math.copysign, "llvm.copysign"),
    "GammaLn": (math.lgamma, "lgamma"),
    "Pow": (math.pow, "llvm.pow"),
    "Sqrt": (math.sqrt, "llvm.sqrt"),
    "Tanh": (math.tanh, "tanh"),
}
_ELEMENTARY = {"Exp": (math.exp, write_exp), "Log": (math.log, write_log)}
#: Those that look into a table, and the function of `kernel` that does it.
_LOOK_UPS = {"SearchsortedOp": "search_table"} | dict.fromkeys(
    ("AdvancedSubtensor", "AdvancedSubtensor1"), "read_table"
)
#: Operations that only shape or check an array, and which of their inputs holds its values.
_PASSING = {"Second": 1} | dict.fromkeys(
    ("Alloc", "Cast", "CheckParameterValue", "DimShuffle", "Identity", "SpecifyShape"), 0
)
_FLAGS = ("arcp", "contract", "nsz")


def transcribe(model: RowModel) -> str:
    """Return the LLVM source of the model's ``evaluate_rows``, which `kernel.density` calls.

    That returns the log likelihood of a set of `LANES`, and adds its slopes to those of the slots.
    """
    logp, gradients = _differentiate(model)
    steps = _Steps(model)
    for term, gradient in enumerate(gradients):
        steps.add_slope(term, steps.of(gradient))
    return steps.finish(steps.of(logp))


def _differentiate(model: RowModel) -> tuple[Any, list[Any]]:
    """Return the graphs of each row's log likelihood, and of its slope in each term."""
    with silence_libraries():
        import pymc as pm
        import pytensor
        import pytensor.tensor as pt
        from pytensor.graph.fg import FunctionGraph
        from pytensor.graph.rewriting.basic import MergeOptimizer

        # A user's own setting of single precision would round the formula's constants.
        with pytensor.config.change_flags(floatX="float64"):
            with pm.Model(coords={model.dimension: list(model.rows)}) as stated:
                terms = {name: pm.Data(f"term_{name}", model.by_row(1)) for name in model.terms}
                model.observe(SimpleNamespace(**terms), model.declare_data())
            # Each observed variable has its own copy of the formula, to be differentiated apart.
            graph = FunctionGraph(outputs=[pt.add(*stated.logp(sum=False), 0.0)], clone=False)
            MergeOptimizer().rewrite(graph)
            logp = graph.outputs[0]
            return logp, pytensor.grad(
                None,
                list(terms.values()),
                known_grads={logp: pt.ones_like(logp)},
                disconnected_inputs="ignore",
            )


class _Steps:
    """Writes each distinct step of a graph once, and works out those that are constant.

    A value is a float if it is constant, and otherwise one of LLVM's, with `LANES` rows in it.
    """

    def __init__(self, model: RowModel) -> None:
        from llvmlite import ir

        self.ir, self.module, self.whole = ir, ir.Module(model.name), ir.IntType(64)
        self.vector, real = ir.VectorType(ir.DoubleType(), LANES), ir.DoubleType()
        form = ir.FunctionType(real, [*[self.whole] * 6, real.as_pointer()])
        function = ir.Function(self.module, form, "evaluate_rows")
        self.slots, self.slopes, self.places, self.data, *rest = function.args
        self.first_row, self.rows, self.packed = rest
        self.builder = ir.IRBuilder(function.append_basic_block())
        self.terms = {f"term_{name}": i for i, name in enumerate(model.terms)}
        self.columns = {f"data_{name}": i for i, name in enumerate(model.data)}
        self.is_real = self._read_column(len(model.data))
        self.tables = {f"data_{name}": self.whole(i) for i, name in enumerate(model.tables)}
        self.values: dict[Any, Any] = {}
        self.written: dict[tuple[Any, ...], Any] = {}

    def of(self, result: Any) -> Any:
        pending = [result]  # not by recursion, as graphs are deeper than Python allows
        while pending:
            if missing := [v for v in _list_arguments(pending[-1]) if v not in self.values]:
                pending += missing
            else:
                variable = pending.pop()
                self.values[variable] = self._evaluate(variable)
        return self.values[result]

    def add_slope(self, term: int, slope: Any) -> None:
        slope, place = self._apply("Mul", slope, self.is_real), self._locate(self.slopes, term)
        total = self._apply("Add", self.builder.load(place, align=8), slope)
        self.builder.store(total, place, align=8)

    def finish(self, logp: Any) -> str:
        logp, build = self._apply("Mul", logp, self.is_real), self.builder
        build.ret(
            reduce(build.fadd, (build.extract_element(logp, self.whole(n)) for n in range(LANES)))
        )
        return str(self.module)

    def _point_at(self, address: Any, index: Any, kind: Any) -> Any:
        offset = self.builder.mul(index, self.whole(8))
        return self.builder.inttoptr(self.builder.add(address, offset), kind.as_pointer())

    def _locate(self, slots: Any, term: int) -> Any:
        build = self.builder
        first, mask = (
            build.load(self._point_at(self.places, self.whole(2 * term + n), self.whole))
            for n in (0, 1)
        )
        return self._point_at(
            slots, build.add(first, build.and_(self.first_row, mask)), self.vector
        )

    def _read_column(self, column: int) -> Any:
        index = self.builder.add(self.builder.mul(self.rows, self.whole(column)), self.first_row)
        return self.builder.load(self._point_at(self.data, index, self.vector), align=8)

    def _spread(self, value: Any) -> Any:
        return self.vector([value] * LANES) if isinstance(value, float) else value

    def _evaluate(self, variable: Any) -> Any:
        if variable.owner is not None:
            kind, arguments = _name_operation(variable), _list_arguments(variable)
            return self._apply(kind, *(self.values[argument] for argument in arguments))
        if variable.name in self.columns:
            return self._read_column(self.columns[variable.name])
        if variable.name in self.terms:
            return self.builder.load(self._locate(self.slots, self.terms[variable.name]), align=8)
        if variable.name in self.tables:
            return self.tables[variable.name]
        return float(np.asarray(variable.data).item())

    def _apply(self, kind: str, *arguments: Any) -> Any:
        key = kind, *(a if isinstance(a, float) else a.get_reference() for a in arguments)
        if key not in self.written:
            simpler = self._simplify(kind, *arguments)
            self.written[key] = self._write(kind, *arguments) if simpler is None else simpler
        return self.written[key]

    def _simplify(self, kind: str, x: Any, *others: Any) -> Any:
        """Return an operation in terms of plainer ones, or None if it is as plain as can be."""
        apply = self._apply
        match kind, others:
            case _ if kind in _PASSING:
                return x
            case "Add" | "Mul", _ if len(others) != 1:
                return reduce(lambda a, b: apply(kind, a, b), others, x)
            case "Log1p", _:  # A log density needs small errors, and not small relative ones.
                return apply("Log", apply("Add", x, 1.0))
            case "Neg", _:
                return apply("Mul", x, -1.0)
            case "Reciprocal", _:
                return apply("TrueDiv", 1.0, x)
            case "Sign", _:
                return apply("CopySign", 1.0, x)
            case "Sqr", _:
                return apply("Mul", x, x)
            case "Switch", _ if isinstance(x, float):
                return others[0 if x else 1]
            case "Pow", (float(power),) if power in (-0.5, -1, -2, -3):
                return apply("Reciprocal", apply("Pow", x, -power))
            case "Pow", (float(power),) if power in (0.5, 1, 2, 3):
                return apply("Sqrt", x) if power == 0.5 else apply("Mul", *[x] * int(power))
        known: Any = {**_ARITHMETIC, **_COMPARISONS, **_FUNCTIONS, **_ELEMENTARY}.get(kind)
        if known and all(isinstance(argument, float) for argument in (x, *others)):
            return float(known[0](x, *others))
        return None

    def _write(self, kind: str, *arguments: Any) -> Any:
        build, values = self.builder, list(map(self._spread, arguments))
        if kind in _ARITHMETIC:
            return getattr(build, _ARITHMETIC[kind][1])(*values, flags=_FLAGS)
        if kind in _COMPARISONS:
            return build.uitofp(build.fcmp_ordered(_COMPARISONS[kind][1], *values), self.vector)
        if kind in _ELEMENTARY:
            return _ELEMENTARY[kind][1](build, *values)
        if kind == "Switch":
            chosen = build.fcmp_ordered("!=", values[0], self._spread(0.0))
            return build.select(chosen, *values[1:])
        if kind in _LOOK_UPS:
            return self._call_by_lane(_LOOK_UPS[kind], self.packed, *values)
        if kind not in _FUNCTIONS:
            raise NotImplementedError(
                f'The model uses the PyTensor operation "{kind}", which cannot be compiled yet. '
                f'Add it to _FUNCTIONS in {__name__}, as in "Tanh": (math.tanh, "tanh").'
            )
        if (name := _FUNCTIONS[kind][1]).startswith("llvm."):
            return self._call(f"{name}.v{LANES}f64", self.vector, values)
        return self._call_by_lane(name, *values)

    def _call(self, name: str, result: Any, values: list[Any]) -> Any:
        if name not in self.module.globals:
            form = self.ir.FunctionType(result, [value.type for value in values])
            self.ir.Function(self.module, form, name)
        return self.builder.call(self.module.globals[name], values)

    def _call_by_lane(self, name: str, *values: Any) -> Any:
        """Call a function of one float, which is the last of its arguments, for each row."""
        build, found = self.builder, self._spread(0.0)
        for lane in map(self.whole, range(LANES)):
            own = [*values[:-1], build.extract_element(values[-1], lane)]
            found = build.insert_element(found, self._call(name, self.vector.element, own), lane)
        return found


def _name_operation(variable: Any) -> str:
    op = variable.owner.op
    if type(op).__name__ == "Sum" and op.axis == ():
        return "Identity"
    return type(getattr(op, "scalar_op", op) if type(op).__name__ == "Elemwise" else op).__name__


def _list_arguments(variable: Any) -> list[Any]:
    if variable.owner is None:
        return []
    inputs, kind = variable.owner.inputs, _name_operation(variable)
    return [inputs[_PASSING[kind]]] if kind in _PASSING else inputs
