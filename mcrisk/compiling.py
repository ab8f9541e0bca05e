"""Compiling the kernel's many small functions into one module.

`numba.njit` gives each function a module of its own, which LLVM optimises and turns into machine
code before it is merged into its caller and goes through all that again. That takes half as long
again. The functions here allocate nothing, and only compiled code can call them.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.compiler import Flags, compile_extra
from numba.core.registry import cpu_target
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])
Typed: TypeAlias = tuple[Any, Any]  # an LLVM value, and its numba type


def inlined(function: F) -> F:
    """Compile a function to be merged into its callers."""
    return _in_one_module(function, "alwaysinline")


def kept_apart(function: F) -> F:
    """Compile one that is large or rarely called, and would crowd its caller's registers."""
    return _in_one_module(function, "noinline")


def root(function: Callable[..., None]) -> Callable[[tuple[Any, ...]], None]:
    """The one way into such functions from `numba.njit`. It takes the arguments as a tuple.

    They can be typed only once its module exists, which is why it must return nothing.
    """
    callee = inlined(function)

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> None:
        values = cgutils.unpack_tuple(builder, args[0])
        call(context, builder, callee, *zip(values, signature.args[0], strict=True))

    return cast(Callable[..., None], intrinsic(lambda _typing, kinds: (types.none(kinds), lower)))


def stack_indices(count: int) -> Callable[[], Any]:
    """A compiled function that gives room for so many, until its caller returns."""

    def lower(_context: Any, builder: Any, _signature: Any, _args: Any) -> Any:
        return cgutils.alloca_once(builder, ir.IntType(64), size=count)

    return cast(
        Callable[[], Any], intrinsic(lambda _typing: (types.CPointer(types.uint64)(), lower))
    )


def _on_stack(_typing: Any, items: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = context.get_value_type(signature.return_type)
        return builder.bitcast(cgutils.alloca_once_value(builder, args[0]), pointer)

    return types.CPointer(items.dtype)(items), lower


# The address of a copy of a tuple, for `[n]` to read. A call would pass its numbers one by one.
on_stack: Callable[[Any], Any] = intrinsic(_on_stack)


def call(context: Any, builder: Any, function: Any, *given: Typed) -> Typed:
    """Write a call with LLVM's builder."""
    typing, (values, kinds) = context.typing_context, zip(*given, strict=True)
    callee = typing.resolve_value_type(function)
    signature = typing.resolve_function_type(callee, kinds, {})
    if isinstance(signature.args[0], types.StarArgTuple):
        values = (context.make_tuple(builder, signature.args[0], values),)
    return context.get_function(callee, signature)(builder, values), signature.return_type


def _in_one_module(function: F, attribute: str) -> F:
    flags = Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.error_model, flags.nrt = "numpy", False
    results: dict[tuple[Any, ...], Any] = {}

    def compiled(kinds: tuple[Any, ...]) -> Any:
        context = cpu_target.target_context
        library = context.active_code_library
        if (library, kinds) not in results:
            results[library, kinds] = result = compile_extra(
                context.typing_context, context, function, kinds, None, flags, {}, library
            )
            in_module = library.get_function(result.fndesc.llvm_func_name)
            in_module.add_function_attribute(attribute)
            in_module.linkage = "linkonce_odr"  # it is dropped once no call is left
        return results[library, kinds]

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        result, values = compiled(tuple(signature.args[0])), cgutils.unpack_tuple(builder, args[0])
        return context.call_internal(builder, result.fndesc, result.signature, values)

    def typed(_typing: Any, *given: Any) -> Any:
        kinds = tuple(map(types.unliteral, given))
        return compiled(kinds).signature.return_type(types.StarArgTuple(kinds)), lower

    return cast(F, intrinsic(typed))
