"""The processor's hint to start loading a cell that is about to be needed. Numba has no word for it."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import extending, types
from numpy.typing import NDArray

READ, KEEP_NEAR, DATA = 0, 3, 1


def _typed(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
        cell = builder.gep(context.make_array(array)(context, builder, arguments[0]).data, [arguments[1]])
        form = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], form)
        builder.call(hint, [builder.bitcast(cell, pointer), number(READ), number(KEEP_NEAR), number(DATA)])
        return context.get_dummy_value()

    return types.void(array, index), emit


prefetch: Callable[[NDArray[Any], int], None] = extending.intrinsic(_typed)
"""For kernels, on a contiguous array. It reads nothing, so an index past the end does no harm."""
