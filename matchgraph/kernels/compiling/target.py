"""A numba target of our own, which compiles a kernel and its helpers as one piece.

numba's usual target optimises each helper and makes machine code of it, and then inlines it and
does all that again. It also imports its whole library, and scipy's linear algebra with it. That
target is left as it is, so the host's own compiled functions are unaffected.

Nearly all of this is private to numba. If any of it fails, `dispatchers` falls back on `njit`.
"""

import functools
from importlib import import_module
from types import FunctionType
from typing import Any

from llvmlite import binding as llvm
from numba.core import (
    analysis,
    codegen,
    compiler,
    config,
    cpu,
    ir,
    ir_utils,
    registry,
    ssa,
    target_extension,
    transforms,
    types,
    typing,
)
from numba.core import typed_passes as typed
from numba.core import untyped_passes as untyped
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.dispatcher import Dispatcher
from numba.core.typing.templates import AbstractTemplate

from matchgraph.kernels.compiling import lowering
from matchgraph.kernels.compiling.wrapper import write_wrapper

_NAME = "matchgraph"

# Kernels allocate nothing, so they need no reference counts and no runtime.
_OPTIONS = {
    "nopython": True,
    "forceinline": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
}

# The parts of numba's library that kernels use. The first kind register themselves on import.
_BUILT_INS = "builtins", "iterators", "numbers", "rangeobj", "slicing", "tupleobj"
_SELF_REGISTERING = *(f"cpython.{name}" for name in _BUILT_INS), "core.optional", "np.arrayobj"
_IMPLEMENTATIONS = "cpython.mathimpl", "np.npyimpl"
_DECLARATIONS = "core.typing.mathdecl", "core.typing.npydecl"


@functools.cache
def _numba_module(name: str) -> Any:
    return import_module(f"numba.{name}")


class _Library(codegen.JITCodeLibrary):
    """One function's code, unoptimised. Only a kernel's is ever linked, optimised and loaded."""

    entry: str | None = None  # the name of a kernel's wrapper for Python

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.modules: list[Any] = []
        self.callees: dict[_Library, None] = {}  # direct or not, as an ordered set

    def add_ir_module(self, module: Any) -> None:
        self.modules.append(llvm.parse_assembly(str(module)))

    def add_linking_library(self, library: "_Library") -> None:
        self.callees |= {library: None} | library.callees

    def finalize(self) -> None:
        whole = self._final_module
        for library in (self, *self.callees):
            for module in library.modules:
                whole.link_in(module, preserve=library is not self)
        for function in whole.functions:
            if not function.is_declaration and function.name != self.entry:
                function.linkage = "internal"  # so that it is dropped once it is inlined
        whole.verify()
        _optimise(whole, self._codegen._tm)
        self._finalize_final_module()


def _optimise(module: Any, machine: Any) -> None:
    """Level 3 and unrolled loops would take a third longer, and make the kernels no faster."""
    tuning = llvm.create_pipeline_tuning_options(min(int(config.OPT), 2))
    tuning.loop_vectorization, tuning.loop_unrolling = True, False
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)


class _Codegen(codegen.JITCPUCodegen):
    _library_class = _Library


class _Translation(untyped.TranslateByteCode):
    """numba's steps from bytecode to SSA form, less those for closures, generators and inlining.

    numba also works out each variable's lifetime after each step, which only reference counts need.
    """

    _name = "matchgraph_translation"

    def run_pass(self, state: Any) -> bool:
        super().run_pass(state)
        code = state.func_ir
        code.blocks = transforms.canonicalize_cfg(code.blocks)
        analysis.dead_branch_prune(code, state.args)  # such as those for an argument that is None
        for block in code.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                _fix_index_if_constant(code, assignment)
        ssa.reconstruct_ssa(code)._definitions = ir_utils.build_definitions(code.blocks)
        return True


def _fix_index_if_constant(code: Any, assignment: Any) -> None:
    """An item of a tuple of mixed types has a type only if its index is known."""
    if getattr(expr := assignment.value, "op", None) == "getitem":
        index = ir_utils.guard(ir_utils.find_const, code, expr.index)
        if index is not None:
            assignment.value = ir.Expr.static_getitem(expr.value, index, expr.index, expr.loc)


class _Lowering(typed.NativeLowering):
    _name = "matchgraph_lowering"
    lowering_class = lowering.Lower

    def run_pass(self, state: Any) -> bool:
        state.func_ir = typed.PreLowerStripPhis()._strip_phi_nodes(state.func_ir)
        return super().run_pass(state)


class _Pipeline(compiler.CompilerBase):
    steps = (
        register_pass(mutates_CFG=True, analysis_only=False)(_Translation),
        typed.NopythonTypeInference,
        register_pass(mutates_CFG=True, analysis_only=False)(_Lowering),
        typed.NoPythonBackend,
    )

    def define_pipelines(self) -> list[Any]:
        manager = PassManager(_NAME)
        for step in self.steps:
            manager.add_pass(step)
        manager.finalize()
        return [manager]


class _Extreme(AbstractTemplate):
    """The type of `min` or `max` of some numbers, which `lowering` writes out in place."""

    def generic(self, arguments: Any, keywords: Any) -> Any:
        kind = self.context.unify_types(*map(types.unliteral, arguments))
        return kind(*arguments) if isinstance(kind, types.Number) else None


@functools.cache
def _type_of_extreme(function: Any) -> Any:
    return types.Function(type(function.__name__, (_Extreme,), {"key": function}))


class _TypingContext(typing.Context):
    def __init__(self) -> None:
        super().__init__()
        self._signatures: dict[Any, Any] = {}

    def load_additional_registries(self) -> None:
        for name in _DECLARATIONS:
            self.install_registry(_numba_module(name).registry)

    def resolve_value_type(self, value: Any) -> Any:
        if isinstance(value, FunctionType) and not value.__module__.startswith("numba."):
            return types.Dispatcher(_helper(value))
        if value is min or value is max:
            return _type_of_extreme(value)
        return super().resolve_value_type(value)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        """Remember the answers, since numba asks again in each round of inference."""
        if keywords or function == "static_getitem":  # its index may be a slice, which has no hash
            return super().resolve_function_type(function, arguments, keywords)
        key = function, *arguments
        if self._signatures.get(key) is None:
            self._signatures[key] = super().resolve_function_type(function, arguments, keywords)
        return self._signatures[key]


class _Context(cpu.CPUContext):
    def init(self) -> None:
        super().init()
        self._internal_codegen = _Codegen(_NAME)

    def load_additional_registries(self) -> None:
        for name in _SELF_REGISTERING:
            _numba_module(name)
        for name in _IMPLEMENTATIONS:
            self.install_registry(_numba_module(name).registry)

    def get_arg_packer(self, kinds: Any) -> Any:
        return lowering.WholeArguments(self, kinds)

    def post_lowering(self, module: Any, library: Any) -> None:
        """Link no runtime."""

    def create_cpython_wrapper(self, library: Any, description: Any, *_: Any, **__: Any) -> None:
        library.add_ir_module(write_wrapper(self, description))
        library.entry = description.llvm_cpython_wrapper_name

    def get_executable(self, library: Any, description: Any, environment: Any) -> Any:
        if (
            library.modules and library.entry is None
        ):  # a helper needs only a key under which numba can look it up
            return object()
        return super().get_executable(library, description, environment)


class _Target(target_extension.CPU):
    """Under this target, numba compiles the functions of its own library as `_Inlined`."""


target_extension.target_registry[_NAME] = _Target


class _Descriptor(registry.CPUTarget):
    typing_context = _TypingContext()
    target_context = _Context(typing_context, _NAME)


class Kernel(Dispatcher):
    """A function that Python can call, compiled for each new type of its arguments."""

    targetdescr = _Descriptor(_NAME)

    def __init__(self, function: Any, **options: Any) -> None:
        super().__init__(function, {}, _OPTIONS | options, _Pipeline)

    def compile(self, signature: Any) -> Any:
        with target_extension.target_override(_NAME):
            return super().compile(signature)


class _Inlined(Kernel):
    """A function that only compiled code calls."""

    def __init__(self, function: Any) -> None:
        super().__init__(function, no_cpython_wrapper=True)

    def add_overload(self, result: Any) -> None:
        self.overloads[tuple(result.signature.args)] = result


class _Helper(_Inlined):
    """One of our own functions that a kernel calls."""

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        arguments = tuple(map(types.unliteral, arguments))  # or each constant would compile it anew
        if not hasattr(self.py_func, "dispatch"):
            return super().get_call_template(arguments, keywords)
        # A `singledispatch` function is resolved now, by the class of a named tuple.
        variant = _helper(self.py_func.dispatch(arguments[0].instance_class))
        template = variant.get_call_template(arguments, keywords)
        self.overloads.update(variant.overloads)
        return template


_helper = functools.cache(_Helper)

target_extension.dispatcher_registry[_Target] = Kernel
target_extension.jit_registry[_Target] = lambda **options: _Inlined
