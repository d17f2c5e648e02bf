"""Functions that only compiled code calls.

numba would optimise each function, with all that it calls, and make machine code of it: work that grows with
the square of the depth of the calls. A kernel is only translated. It is optimised once, as a part of the
`compiled` function that reaches it.
"""

from collections.abc import Callable, Iterator
from functools import cache
from inspect import signature
from typing import Any, TypeVar

import llvmlite.binding as llvm
from numba import int64, types
from numba.core import compiler, typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

F = TypeVar("F", bound=Callable[..., Any])


class _Part(JITCodeLibrary):
    """One kernel's code, without that of its callees."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def _reached(self, seen: set[Any]) -> Iterator[Any]:
        """Itself and all that it calls, callees first."""
        for library in self._linking_libraries:
            if library not in seen:
                seen.add(library)
                yield from library._reached(seen) if isinstance(library, _Part) else [library]
        yield self

    def _get_module_for_linking(self) -> Any:
        whole = self._final_module.clone()
        own = {function.name for function in whole.functions if not function.is_declaration}
        for library in reversed(list(self._reached(set()))[:-1]):
            is_part = isinstance(library, _Part)
            whole.link_in(
                library._final_module if is_part else library._get_module_for_linking(), preserve=True
            )
        # Private functions have no names, so none is mistaken for another caller's copy with other arguments.
        for function in whole.functions:
            if not function.is_declaration:
                function.linkage = llvm.Linkage.linkonce_odr if function.name in own else llvm.Linkage.private
        return whole


class _Translator(compiler.CompilerBase):
    """numba's pipeline, less the passes for features that kernels do not use."""

    def define_pipelines(self) -> list[PassManager]:
        passes = PassManager("kernel")
        for step in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            untyped_passes.GenericRewrites,
            untyped_passes.ReconstructSSA,
            typed_passes.NopythonTypeInference,
            typed_passes.PreLowerStripPhis,
            typed_passes.IRLegalization,
            typed_passes.NativeLowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(step)
        passes.finalize()
        return [passes]


@cache
def _translated(function: Any, arguments: tuple[Any, ...], inline: bool) -> Any:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.error_model, flags.forceinline = False, "numpy", inline
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _Part(target.codegen(), function.__qualname__)
    return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library, _Translator)


def _widened(kind: Any) -> Any:
    """Or a kernel would be translated again for each width of integer, and for each constant."""
    return int64 if isinstance(kind, types.Integer) else types.unliteral(kind)


def kernel(function: F, inline: bool = False) -> F:
    """Lets lean compiled code call the function. It may not allocate. Python still calls it as it is."""

    class Call(AbstractTemplate):
        key = function

        def generic(self, arguments: tuple[Any, ...], named: dict[str, Any]) -> Any:
            names = function.__code__.co_varnames[len(arguments) : function.__code__.co_argcount]
            kinds = tuple(map(_widened, (*arguments, *(named[name] for name in names))))
            return _translated(function, kinds, inline).signature.replace(pysig=signature(function))

    infer_global(function, types.Function(Call))

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, called: Any, arguments: Any) -> Any:
        translated = _translated(function, called.args, inline)
        context.add_linking_libs([translated.library])
        return context.call_internal(builder, translated.fndesc, called, arguments)

    return function


def inlined(function: F) -> F:
    """A `kernel` that is too short to be worth a call."""
    return kernel(function, inline=True)
