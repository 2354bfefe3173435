"""A model's machine code: compiled once with Numba's help, and ever after loaded by LLVM alone.

Numba takes a second to import and to load what it has cached. Code that calls nothing but the C
library needs none of that.
"""

from __future__ import annotations

import functools
from typing import Any

from llvmlite import binding as llvm

_OFFERED = ("density", "record")
#: Settings of Numba's that a user may have made, with which the kernel would need Python.
_FOR_DEBUGGING = ("BOUNDSCHECK", "DISABLE_JIT")


def describe_processor() -> tuple[str, str]:
    """Return the name and the features of the processor for which code is made."""
    try:
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot read the features of every processor.
        return llvm.get_host_cpu_name(), ""


def compile_source(source: str) -> bytes:
    """Return an object file of the `kernel`, with this LLVM source of ``evaluate_rows``."""
    machine, module = _make_machine(), llvm.parse_assembly(source)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    for name, (text, symbol) in _translate_kernel().items():
        part = llvm.parse_assembly(text)
        _hide_all_but(part, symbol)
        part.get_function(symbol).name = name
        part.triple, part.data_layout = module.triple, module.data_layout
        module.link_in(part)
    _hide_all_but(module, *_OFFERED)
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
    builder.getModulePassManager().run(module, builder)
    # LLVM would end the process over a symbol that it cannot find.
    needed = [i.name for i in (*module.functions, *module.global_variables) if i.is_declaration]
    if foreign := [name for name in needed if name.startswith(("numba", "NRT", "Py", "_Py"))]:
        raise NotImplementedError(f"The kernel needs Numba as it runs, for {', '.join(foreign)}.")
    return machine.emit_object(module)


@functools.cache
def _translate_kernel() -> dict[str, tuple[str, str]]:
    """Return the LLVM source of each of the kernel's C functions, and its name there."""
    import numba

    # Numba loads what it compiles, and must find the model's function. This copy is never run.
    llvm.add_symbol("evaluate_rows", 1)
    settings = {name: getattr(numba.config, name) for name in _FOR_DEBUGGING}
    vars(numba.config).update(dict.fromkeys(_FOR_DEBUGGING, 0))
    try:
        from bayes_trials.inference.compiled import kernel

        compiled = {
            function.__name__: numba.cfunc(signature, **kernel.OPTIONS)(function)
            for function, signature in kernel.SIGNATURES.items()
        }
    finally:
        vars(numba.config).update(settings)
    return {name: (made.inspect_llvm(), made.native_name) for name, made in compiled.items()}


def _hide_all_but(module: Any, *names: str) -> None:
    for item in (*module.functions, *module.global_variables):
        if not item.is_declaration and item.name not in names:
            item.linkage = "internal"


def _make_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(
        *describe_processor(),
        opt=2,
        reloc="static" if target.name.startswith("x86") else "default",
        codemodel="jitdefault",
        jit=True,
    )


class MachineCode:
    """An object file in memory. Its functions' addresses hold for as long as this lives."""

    def __init__(self, content: bytes) -> None:
        machine, nothing = _make_machine(), llvm.parse_assembly("")
        self._engine = llvm.create_mcjit_compiler(nothing, machine)
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(content))
        self._engine.finalize_object()

    def locate(self, name: str) -> int:
        """Return a function's address."""
        return self._engine.get_function_address(name)
