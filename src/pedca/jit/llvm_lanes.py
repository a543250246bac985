"""Compiling `lanes` to LLVM's generic vectors, through numba's interface for extensions.

Each lane is rounded as a single float32 would be, so results do not depend on the processor.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES, WIDE = 8, 16


class _Lanes(types.Type):
    def __init__(self, element: Any, count: int) -> None:
        self.element, self.count = element, count
        super().__init__(f"lanes({element} x {count})")

    def of(self, element: Any) -> "_Lanes":
        return _Lanes(element, self.count)


@register_model(_Lanes)
class _Vector(models.PrimitiveModel):  # type: ignore[name-defined]
    """A truth value is 32 like bits, as processors make it."""

    def __init__(self, manager: Any, kind: _Lanes) -> None:
        element = types.int32 if kind.element == types.boolean else kind.element
        super().__init__(manager, kind, ir.VectorType(manager.lookup(element).get_value_type(), kind.count))


def _llvm(builder: Any, name: str, result: Any, value: Any) -> Any:
    suffix = f"v{value.type.count}{value.type.element.intrinsic_name}"
    function = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(result, [value.type]), f"llvm.{name}.{suffix}"
    )
    return builder.call(function, [value])


def _as_truths(builder: Any, flags: Any) -> Any:
    """The fence costs nothing. Without it LLVM narrows them to bytes, and widens them again at each use."""
    whole, floating = (ir.VectorType(element, flags.type.count) for element in (ir.IntType(32), ir.FloatType()))
    fenced = _llvm(builder, "arithmetic.fence", floating, builder.bitcast(builder.sext(flags, whole), floating))
    return builder.bitcast(fenced, whole)


def _as_flags(builder: Any, truths: Any) -> Any:
    return builder.icmp_signed("<", truths, ir.Constant(truths.type, None))


def _common(*kinds: Any) -> Any:
    """Return the type of lanes among these types, if all the others are the same or are single numbers."""
    found = {kind for kind in kinds if not isinstance(kind, types.Number | types.Boolean)}
    return found.pop() if len(found) == 1 and isinstance(next(iter(found)), _Lanes) else None


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any, lanes: _Lanes) -> Any:
    if kind == lanes:
        return value
    blank, zero = ir.Constant(context.get_value_type(lanes), None), ir.Constant(ir.IntType(32), 0)
    value = context.cast(builder, value, kind, lanes.element)
    value = builder.sext(value, blank.type.element) if lanes.element == types.boolean else value
    first = builder.insert_element(blank, value, zero)
    return builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(ir.IntType(32), lanes.count), None))


def _lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = _common(*signature.args)
        pair = (_as_lanes(context, builder, *each, lanes) for each in zip(arguments, signature.args, strict=True))
        return emit(builder, lanes.element == types.float32, *pair)

    return lower


def _define(operation: Any, emit: Callable[..., Any], compares: bool = False) -> None:
    @type_callable(operation)
    def _typer(_context: Any) -> Any:
        return lambda first, second: (
            (lanes := _common(first, second)) and (lanes.of(types.boolean) if compares else lanes)
        )

    lower = _lowering(emit)
    for other in (_Lanes, types.Number, types.Boolean):
        lower_builtin(operation, _Lanes, other)(lower)
    for other in (types.Number, types.Boolean):
        lower_builtin(operation, other, _Lanes)(lower)


def _instruction(for_floats: str, for_others: str) -> Callable[..., Any]:
    return lambda builder, floats, *pair: getattr(builder, for_floats if floats else for_others)(*pair)


def _compare(builder: Any, sign: str, floats: bool, *pair: Any) -> Any:
    return (builder.fcmp_ordered if floats else builder.icmp_signed)(sign, *pair)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, floats, *pair: _as_truths(builder, _compare(builder, sign, floats, *pair))


def _choice(sign: str) -> Callable[..., Any]:
    return lambda builder, floats, *pair: builder.select(_compare(builder, sign, floats, *pair), *pair)


for _name, _pair in {"add": "fadd add", "sub": "fsub sub", "mul": "fmul mul", "truediv": "fdiv sdiv"}.items():
    _define(getattr(operator, _name), _instruction(*_pair.split()))
for _name in ("and_", "or_"):
    _define(getattr(operator, _name), _instruction(_name, _name))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define(getattr(operator, _name), _comparison(_sign), compares=True)


@type_callable(operator.invert)
def _type_of_not(_context: Any) -> Any:
    return lambda truths: truths if isinstance(truths, _Lanes) and truths.element == types.boolean else None


@lower_builtin(operator.invert, _Lanes)
def _not(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.xor(arguments[0], ir.Constant(arguments[0].type, [-1] * arguments[0].type.count))


def _of_two(emit: Callable[..., Any]) -> Any:
    def typer(_typing: Any, first: Any, second: Any) -> Any:
        return (lanes(first, second), _lowering(emit)) if (lanes := _common(first, second)) else None

    return intrinsic(typer)


def _of_one(
    takes: Any, gives: Callable[[_Lanes], Any], emit: Callable[[Any, Any, Any], Any], count: int = LANES
) -> Any:
    """A single number is taken as `count` lanes."""

    def typer(_typing: Any, operand: Any) -> Any:
        lanes = _Lanes(takes, getattr(operand, "count", count))

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            value = _as_lanes(context, builder, arguments[0], signature.args[0], lanes)
            return emit(builder, value, context.get_value_type(signature.return_type))

        return (gives(lanes)(operand), generate) if _common(operand, lanes) else None

    return intrinsic(typer)


def _calling(name: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, value, result: _llvm(builder, name, result, value)


def _bits(builder: Any, truths: Any, result: Any) -> Any:
    return builder.zext(builder.bitcast(_as_flags(builder, truths), ir.IntType(truths.type.count)), result)


FLOAT, INT = types.float32, types.int32
minimum, maximum = _of_two(_choice("<")), _of_two(_choice(">"))
repeated = _of_one(FLOAT, lambda lanes: lanes, lambda _builder, value, _result: value)
repeated_wide = _of_one(FLOAT, lambda lanes: lanes, lambda _builder, value, _result: value, WIDE)
sqrt = _of_one(FLOAT, lambda lanes: lanes, _calling("sqrt"))
floats = _of_one(INT, lambda lanes: lanes.of(FLOAT), lambda builder, value, result: builder.sitofp(value, result))
ints = _of_one(FLOAT, lambda lanes: lanes.of(INT), lambda builder, value, result: builder.fptosi(value, result))
total = _of_one(INT, lambda _: INT, _calling("vector.reduce.add"))
highest = _of_one(INT, lambda _: INT, _calling("vector.reduce.smax"))
bits = _of_one(types.boolean, lambda _: types.int64, _bits)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.data_model_manager[signature.args[0]].get(builder, arguments[0], "data")
    return builder.gep(data, [arguments[1]])


def _loading(count: int) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = context.get_value_type(signature.return_type)
        return builder.load(_address(context, builder, signature, arguments), align=4, typ=vector)

    return intrinsic(lambda _typing, array, first: (_Lanes(array.dtype, count)(array, types.intp), generate))


load, load_wide = _loading(LANES), _loading(WIDE)


@intrinsic
def gather(_typing: Any, array: Any, indices: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        items, places = (
            context.data_model_manager[signature.args[each]].get(builder, arguments[each], "data") for each in (0, 1)
        )
        lanes = ir.Constant(context.get_value_type(signature.return_type), None)
        for each in range(LANES):
            index = builder.load(builder.gep(places, [builder.add(arguments[2], cgutils.intp_t(each))]))
            lanes = builder.insert_element(lanes, builder.load(builder.gep(items, [index])), cgutils.int32_t(each))
        return lanes

    return _Lanes(array.dtype, LANES)(array, indices, types.intp), generate


@intrinsic
def store(_typing: Any, array: Any, first: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, arguments), arguments[2].type.as_pointer())
        builder.store(arguments[2], address, align=4)

    return types.void(array, types.intp, lanes.of(array.dtype)), generate


@intrinsic
def prefetch(_typing: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, arguments), cgutils.voidptr_t)
        options = [cgutils.int32_t(value) for value in (0, 3, 1)]  # to read, into every cache, as data
        kind = ir.FunctionType(ir.VoidType(), [each.type for each in (address, *options)])
        builder.call(cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), [address, *options])

    return types.void(array, types.intp), generate


@intrinsic
def where(_typing: Any, truths: Any, yes: Any, no: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        operand = zip(arguments[1:], signature.args[1:], strict=True)
        choices = (_as_lanes(context, builder, *each, lanes) for each in operand)
        return builder.select(_as_flags(builder, arguments[0]), *choices)

    lanes = _common(yes, no) or truths.of(FLOAT)
    return lanes(truths, yes, no), generate


@intrinsic
def lane(_typing: Any, lanes: Any, index: Any) -> Any:
    return lanes.element(lanes, types.intp), lambda _context, builder, _, arguments: builder.extract_element(*arguments)


@intrinsic
def lowest_bit(_typing: Any, number: Any) -> Any:
    return number(number), lambda _context, builder, _, arguments: builder.cttz(arguments[0], cgutils.false_bit)
