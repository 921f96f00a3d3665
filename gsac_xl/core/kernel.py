"""An equation over large arrays, a block at a time in buffers that stay in the processor's cache.

The equation is traced with symbolic cells, as for Excel, and its tree is replayed as NumPy calls. So the fast path
needs no second copy of the equation. It serves purely numeric equations whose intermediates are finite where used.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gsac_xl.core.expr import Expr, Op, Ref, Value

BLOCK = 32768
CACHE_LINE = 64


def _select(condition: Value, if_true: Value, if_false: Value, out: Value) -> None:
    """np.where, but on the bits: a mixed condition would otherwise cost a mispredicted branch in every other case."""
    if condition.all():
        out[:] = if_true
        return
    bits, false_bits = out.view(np.int64), if_false.view(np.int64)
    np.bitwise_xor(if_true.view(np.int64), false_bits, bits)
    np.bitwise_and(bits, -condition.view(np.int8), bits)
    np.bitwise_xor(bits, false_bits, bits)


def _as_float(condition: Value, out: Value) -> None:
    np.copyto(out, condition)


# Not named by Excel: these two stand in for x^2 and 1*condition.
SQUARE, AS_FLOAT = "square", "as float"
TESTS: dict[str, Any] = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "AND": np.logical_and,
    "ISNUMBER": np.isfinite,
}
ARITHMETIC: dict[str, Any] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "SQRT": np.sqrt,
    "IF": _select,
    SQUARE: np.square,
    AS_FLOAT: _as_float,
}


@dataclass(frozen=True)
class _Slot:
    """An array input, or the result of a step."""

    number: int
    is_test: bool = False


def evaluate(equation: Callable[..., Value], values: Mapping[str, Value], shape: tuple[int, ...]) -> Value:
    arrays = {name: np.broadcast_to(value, shape).reshape(-1) for name, value in values.items() if np.ndim(value)}
    scalars = {name: np.float64(value) for name, value in values.items() if name not in arrays}
    return _Kernel(equation, list(arrays), scalars).run(list(arrays.values())).reshape(shape)


class _Kernel:
    def __init__(self, equation: Callable[..., Value], arrays: list[str], scalars: Mapping[str, Value]) -> None:
        self.inputs = {name: _Slot(number) for number, name in enumerate(arrays)}
        self.steps: dict[tuple[Any, ...], _Slot] = {}  # keyed by operation and operands, so repeats merge
        self.result = self._lower(equation(**{name: Ref(name) for name in arrays}, **scalars), {})

    def _lower(self, node: Value, seen: dict[Expr, Value]) -> Value:
        if isinstance(node, Ref):
            return self.inputs[node.name]
        if not isinstance(node, Op):
            return node
        if node not in seen:
            seen[node] = self._step(node.name, *(self._lower(each, seen) for each in node.args))
        return seen[node]

    def _step(self, name: str, *operands: Value) -> Value:
        if name != "IF" and not any(isinstance(each, _Slot) for each in operands):
            return (TESTS | ARITHMETIC | {"^": np.power})[name](*operands)
        match name, operands:
            case ("*", (0, _) | (_, 0)):
                return 0.0
            case ("*", (1, _Slot(is_test=True) as test)):
                name, operands = AS_FLOAT, (test,)
            case ("*", (1, other) | (other, 1)) | ("+", (0, other) | (other, 0)) | ("-", (other, 0)):
                return other
            case ("IF", (condition, if_true, if_false)) if not isinstance(condition, _Slot):
                return if_true if condition else if_false
            case ("^", (base, 2)):
                name, operands = SQUARE, (base,)
            case ("/", (numerator, 2)):
                name, operands = "*", (numerator, 0.5)
        return self.steps.setdefault((name, *operands), _Slot(len(self.inputs) + len(self.steps), name in TESTS))

    def run(self, arrays: list[Value]) -> Value:
        """`arrays` are flat and of one size."""
        size = arrays[0].size
        result = np.empty(size)
        block = min(BLOCK, size)
        slots, calls = self._allocate(block)
        # The last block overlaps the one before it, so that every block fits the same buffers.
        for start in (*range(0, size - block, block), size - block):
            slots[: len(arrays)] = [array[start : start + block] for array in arrays]
            for operation, positions in calls:
                operation(*[slots[position] for position in positions])
            result[start : start + block] = slots[self.result.number] if isinstance(self.result, _Slot) else self.result
        return result

    def _allocate(self, block: int) -> tuple[list[Value], list[tuple[Any, list[int]]]]:
        """Give each step a buffer, reusing one whose value is no longer needed. Constants follow the slots."""
        steps = self._needed_steps()
        last_use = {each: slot for (_, *operands), slot in steps for each in operands if isinstance(each, _Slot)}
        slots: list[Value] = [None] * (len(self.inputs) + len(self.steps))
        free: dict[bool, list[Value]] = {False: [], True: []}
        calls = []
        for (name, *operands), slot in steps:
            pool = free[slot.is_test]
            if name == "IF":  # it reads an operand after it has begun to write, so cannot share that buffer
                slots[slot.number] = pool.pop() if pool else _aligned(block, float)
            positions = []
            for each in operands:
                positions.append(each.number if isinstance(each, _Slot) else len(slots))
                if not isinstance(each, _Slot):
                    slots.append(np.asarray(each, dtype=bool if name == "AND" else float))
                elif each.number >= len(self.inputs) and last_use.get(each) == slot:
                    del last_use[each]
                    free[each.is_test].append(slots[each.number])
            if slots[slot.number] is None:
                slots[slot.number] = pool.pop() if pool else _aligned(block, bool if slot.is_test else float)
            calls.append(((TESTS | ARITHMETIC)[name], [*positions, slot.number]))
        return slots, calls

    def _needed_steps(self) -> list[tuple[tuple[Any, ...], _Slot]]:
        needed, steps = {self.result}, []
        for step, slot in reversed(self.steps.items()):
            if slot in needed:
                needed.update(step[1:])
                steps.append((step, slot))
        return steps[::-1]


def _aligned(size: int, kind: type) -> Value:
    """Vector stores that straddle cache lines are markedly slower."""
    length = size * np.dtype(kind).itemsize
    raw = np.empty(length + CACHE_LINE, dtype=np.uint8)
    start = -raw.ctypes.data % CACHE_LINE
    return raw[start : start + length].view(kind)
