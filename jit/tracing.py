"""A small language for vector code: Python runs once, and its operators emit LLVM instructions.

Python's own loops and lists thereby unroll. That is the point: a decoder traced for one line's
machine counts keeps the whole shop in registers, where a general loop would keep it in memory.
All integers are unsigned.
"""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir

from bhfsp.jit import cache
from bhfsp.jit.machine_code import COMPILER_LOCK, ENTRY, Checkpoint, MachineCode, object_file
from bhfsp.jit.target import CHECKED

WORD = ir.IntType(64)
OUT_OF_BOUNDS = -(2**63)  # what a function gives in the checked mode, in place of a stray access
_INDEX = ir.IntType(32)
_MOST_LOADED = 64  # functions that are kept in memory for the next solve
_loaded: dict[str, MachineCode] = {}


def _operator(emit: Callable[[Any, Any, Any], Any]) -> Callable[["Value", "Value | int"], "Value"]:
    def apply(left: "Value", right: "Value | int") -> "Value":
        return left._new(emit(left.builder, left.ir, left.like(right).ir))

    return apply


def _comparison(sign: str) -> Callable[["Value", "Value | int"], "Value"]:
    return _operator(lambda builder, left, right: builder.icmp_unsigned(sign, left, right))


class Value:
    """An integer or a truth value in the traced program, or a vector of them."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.ir, self.type = builder, value, value.type
        self.lanes = self.type.count if isinstance(self.type, ir.VectorType) else 0
        self.bits = (self.type.element if self.lanes else self.type).width

    __add__ = _operator(ir.IRBuilder.add)
    __sub__ = _operator(ir.IRBuilder.sub)
    __mul__ = _operator(ir.IRBuilder.mul)
    __and__ = _operator(ir.IRBuilder.and_)
    __or__ = _operator(ir.IRBuilder.or_)
    __lshift__ = _operator(ir.IRBuilder.shl)
    __rshift__ = _operator(ir.IRBuilder.lshr)
    __lt__, __le__ = _comparison("<"), _comparison("<=")
    __gt__, __ge__ = _comparison(">"), _comparison(">=")
    equals = _comparison("==")

    def __invert__(self) -> "Value":
        return self._new(self.builder.not_(self.ir))

    def __getitem__(self, lane: int) -> "Value":
        return self._new(self.builder.extract_element(self.ir, _INDEX(lane)))

    def like(self, other: "Value | int") -> "Value":
        """`other` in this value's type: a scalar is resized and spread over the lanes."""
        if not isinstance(other, Value):
            return self._new(self.type([other] * self.lanes if self.lanes else other))
        other = other.resized(self.bits)
        return other.spread(self.lanes) if self.lanes and not other.lanes else other

    def resized(self, bits: int) -> "Value":
        if bits == self.bits:
            return self
        convert = self.builder.zext if bits > self.bits else self.builder.trunc
        return self._new(convert(self.ir, integer_type(bits, self.lanes)))

    def spread(self, lanes: int) -> "Value":
        empty = integer_type(self.bits, lanes)(ir.Undefined)
        first = self.builder.insert_element(empty, self.ir, _INDEX(0))
        return self._new(self.builder.shuffle_vector(first, empty, integer_type(32, lanes)(None)))

    def shuffled(self, lanes: Sequence[int], other: "Value | None" = None) -> "Value":
        """The given lanes of this vector followed by the other."""
        order = integer_type(32, len(lanes))(list(lanes))
        return self._new(self.builder.shuffle_vector(self.ir, (other or self).ir, order))

    def viewed(self, bits: int) -> "Value":
        """The same bits, as lanes of another width."""
        kind = integer_type(bits, self.lanes * self.bits // bits)
        return self._new(self.builder.bitcast(self.ir, kind))

    def all(self) -> "Value":
        return (~self).bitmask().equals(0)

    def least(self) -> "Value":
        """The least of the lanes."""
        return self.intrinsic(f"llvm.vector.reduce.umin.v{self.lanes}i{self.bits}", like=self[0])

    def ones(self) -> "Value":
        """How many bits are set, or how many lanes are true."""
        bits = self.bitmask() if self.lanes else self
        return bits.intrinsic(f"llvm.ctpop.i{bits.bits}")

    def bitmask(self) -> "Value":
        return self._new(self.builder.bitcast(self.ir, ir.IntType(self.lanes)))

    def intrinsic(self, name: str, *others: "Value", like: "Value | None" = None) -> "Value":
        """Calls an LLVM intrinsic whose arguments have this value's type, as has its result unless
        that is `like` another."""
        module, arguments = self.builder.module, [self.ir, *(other.ir for other in others)]
        function = module.globals.get(name) or ir.Function(
            module, ir.FunctionType((like or self).type, [self.type] * len(arguments)), name
        )
        return self._new(self.builder.call(function, arguments))

    def _overloaded(self, name: str, other: "Value | int") -> "Value":
        suffix = f"v{self.lanes}i{self.bits}" if self.lanes else f"i{self.bits}"
        return self.intrinsic(f"llvm.{name}.{suffix}", self.like(other))

    def _new(self, value: Any) -> "Value":
        return Value(self.builder, value)


def integer_type(bits: int, lanes: int = 0) -> Any:
    return ir.VectorType(ir.IntType(bits), lanes) if lanes else ir.IntType(bits)


def minimum(left: Value, right: Value | int) -> Value:
    return left._overloaded("umin", right)


def maximum(left: Value, right: Value | int) -> Value:
    return left._overloaded("umax", right)


def capped_sum(left: Value, right: Value | int) -> Value:
    """A sum that stays at the largest value rather than wrap around."""
    return left._overloaded("uadd.sat", right)


def where(condition: Value, yes: Value, no: Value | int) -> Value:
    if condition.lanes and not yes.lanes:
        yes = yes.spread(condition.lanes)
    return yes._new(yes.builder.select(condition.ir, yes.ir, yes.like(no).ir))


def require(condition: Value) -> None:
    """For the checked mode: gives up unless the condition holds in every lane."""
    holds = condition.all() if condition.lanes else condition
    with condition.builder.if_then((~holds).ir, likely=False):
        condition.builder.ret(WORD(OUT_OF_BOUNDS))


class Memory:
    """`bits`-wide integers from an address on. In the checked mode it knows its array's extent."""

    def __init__(self, address: Value, bits: int, extent: tuple[Value, Value] | None) -> None:
        self.builder, self.address, self.bits, self.extent = address.builder, address, bits, extent

    def of(self, bits: int) -> "Memory":
        return Memory(self.address, bits, self.extent)

    def __add__(self, offset: Value | int) -> "Memory":
        address = self.address + self.address.like(offset) * (self.bits // 8)
        return Memory(address, self.bits, self.extent)

    def __getitem__(self, index: Value | int) -> Value:
        return self.load(index, lanes=0)

    def load(self, index: Value | int, lanes: int) -> Value:
        return Value(self.builder, self.builder.load(self._pointer(index, lanes), align=1))

    def __setitem__(self, index: Value | int, value: Value) -> None:
        self.builder.store(value.resized(self.bits).ir, self._pointer(index, value.lanes), align=1)

    def gather(self, indices: Value) -> Value:
        """Each lane's own element, by plain loads."""
        values = integer_type(self.bits, indices.lanes)(ir.Undefined)
        for lane in range(indices.lanes):
            values = self.builder.insert_element(values, self[indices[lane]].ir, _INDEX(lane))
        return Value(self.builder, values)

    def _pointer(self, index: Value | int, lanes: int) -> Any:
        address = (self + index).address
        if self.extent:
            begin, end = self.extent
            require((address >= begin) & (address + max(lanes, 1) * self.bits // 8 <= end))
        return self.builder.inttoptr(address.ir, integer_type(self.bits, lanes).as_pointer())


class Variables:
    """Values that change in a loop or a branch. The compiler keeps them in registers."""

    def __init__(self, values: Sequence[Value]) -> None:
        self.builder = values[0].builder
        with self.builder.goto_entry_block():
            self.slots = [self.builder.alloca(value.type) for value in values]
        self.set(values)

    def get(self) -> list[Value]:
        return [Value(self.builder, self.builder.load(slot)) for slot in self.slots]

    def set(self, values: Sequence[Value]) -> None:
        for slot, value in zip(self.slots, values, strict=True):
            self.builder.store(value.ir, slot)


class Function:
    """A function under construction. Its parameters are `Value`s of 64 bits and `Memory`s."""

    def __init__(self, module: Any, parameters: Sequence[type], name: str = ENTRY) -> None:
        arity = len(parameters) + CHECKED * parameters.count(Memory)
        self.ir = function = ir.Function(module, ir.FunctionType(WORD, [WORD] * arity), name)
        entry, body = function.append_basic_block(), function.append_basic_block()
        ir.IRBuilder(entry).branch(body)
        self.builder = ir.IRBuilder(body)
        words = (Value(self.builder, argument) for argument in function.args)
        self.arguments = [
            Memory(word, 64, (word, next(words)) if CHECKED else None) if kind is Memory else word
            for kind, word in zip(parameters, words, strict=True)
        ]

    def constant(self, value: int, bits: int = 64, lanes: int = 0) -> Value:
        return Value(self.builder, integer_type(bits, lanes)([value] * lanes if lanes else value))

    def ramp(self, bits: int, lanes: int) -> Value:
        """Each lane's own number."""
        return Value(self.builder, integer_type(bits, lanes)(list(range(lanes))))

    @contextmanager
    def loop(self, begin: Value | int, end: Value | int) -> Iterator[Value]:
        counter = Variables([self.constant(0) + begin])
        with self.loop_while(lambda: counter.get()[0] < end):
            [index] = counter.get()
            yield index
            counter.set([index + 1])

    @contextmanager
    def loop_while(self, condition: Callable[[], Value]) -> Iterator[None]:
        test, body, after = (self.builder.append_basic_block() for _ in range(3))
        self.builder.branch(test)
        self.builder.position_at_end(test)
        self.builder.cbranch(condition().ir, body, after)
        self.builder.position_at_end(body)
        yield
        self.builder.branch(test)
        self.builder.position_at_end(after)

    def lane_by_lane(self, compute: Callable[..., list[Value]], *inputs: Value) -> list[Value]:
        """Scalar code for each lane in turn. As a loop, it is far shorter than gathers are."""
        if not (lanes := inputs[0].lanes):
            return compute(*inputs)
        sources = [self._room(value.bits, lanes) for value in inputs]
        for source, value in zip(sources, inputs, strict=True):
            self.builder.store(value.ir, source)

        def element(room: Any, lane: Value) -> Any:
            first = self.builder.bitcast(room, room.allocated_type.element.as_pointer())
            return self.builder.gep(first, [lane.ir])

        with self.loop(0, lanes) as lane:
            own = (self.builder.load(element(source, lane)) for source in sources)
            results = compute(*(Value(self.builder, value) for value in own))
            targets = [self._room(value.bits, lanes) for value in results]
            for target, value in zip(targets, results, strict=True):
                self.builder.store(value.ir, element(target, lane))
        return [Value(self.builder, self.builder.load(target)) for target in targets]

    def _room(self, bits: int, lanes: int) -> Any:
        with self.builder.goto_entry_block():
            return self.builder.alloca(integer_type(bits, lanes))

    def when(self, condition: Value) -> Any:
        return self.builder.if_then(condition.ir)

    def either(self, condition: Value) -> Any:
        """`with either(c) as (then, otherwise):`, each of which is a `with` block in turn."""
        return self.builder.if_else(condition.ir)

    def give(self, result: Value | int) -> None:
        self.builder.ret(self.constant(0).like(result).ir)


def compile_traced(
    trace: Callable[..., None], key: str, checkpoint: Checkpoint = lambda: None
) -> MachineCode:
    """`trace` takes a `Function`, and arguments that are annotated as `Value` or `Memory`.

    `key` must tell it from all others, as it names the code in the cache.
    """
    if loaded := _loaded.get(key):
        return loaded
    if (code := cache.load(key)) is None:
        checkpoint()
        _, *parameters = inspect.signature(trace).parameters.values()
        function = Function(source := ir.Module(), [each.annotation for each in parameters])
        trace(function, *function.arguments)
        with COMPILER_LOCK:
            code = object_file(llvm.parse_assembly(str(source)), False, checkpoint)
        cache.save(key, code)
    if len(_loaded) >= _MOST_LOADED:
        _loaded.clear()
    return _loaded.setdefault(key, MachineCode(code))
