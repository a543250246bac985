"""What `lanes` compiles to: LLVM's generic vectors, which it splits to suit the processor.

Each lane is rounded as a single float32 would be, so results do not depend on the processor.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16


class _Lanes(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes({element})")


@register_model(_Lanes)
class _Vector(models.PrimitiveModel):  # type: ignore[name-defined]
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.element).get_value_type(), LANES))


FLOATS, INTS, TRUTHS = _Lanes(types.float32), _Lanes(types.int32), _Lanes(types.boolean)


def _common(*kinds: Any) -> Any:
    """The lanes among these types, if all the others are the same or single numbers."""
    found = {kind for kind in kinds if not isinstance(kind, types.Number | types.Boolean)}
    return found.pop() if len(found) == 1 and isinstance(next(iter(found)), _Lanes) else None


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any, lanes: _Lanes) -> Any:
    if kind == lanes:
        return value
    blank, zero = ir.Constant(context.get_value_type(lanes), None), ir.Constant(ir.IntType(32), 0)
    first = builder.insert_element(blank, context.cast(builder, value, kind, lanes.element), zero)
    return builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


def _lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes = _common(*signature.args)
        pair = (_as_lanes(context, builder, *each, lanes) for each in zip(arguments, signature.args, strict=True))
        return emit(builder, lanes == FLOATS, *pair)

    return lower


def _define(operation: Any, emit: Callable[..., Any], compares: bool = False) -> None:
    @type_callable(operation)
    def _typer(_context: Any) -> Any:
        return lambda first, second: (lanes := _common(first, second)) and (TRUTHS if compares else lanes)

    lower = _lowering(emit)
    for other in (_Lanes, types.Number, types.Boolean):
        lower_builtin(operation, _Lanes, other)(lower)
    for other in (types.Number, types.Boolean):
        lower_builtin(operation, other, _Lanes)(lower)


def _instruction(for_floats: str, for_others: str) -> Callable[..., Any]:
    return lambda builder, floats, *pair: getattr(builder, for_floats if floats else for_others)(*pair)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, floats, *pair: (builder.fcmp_ordered if floats else builder.icmp_signed)(sign, *pair)


def _choice(sign: str) -> Callable[..., Any]:
    return lambda builder, floats, *pair: builder.select(_comparison(sign)(builder, floats, *pair), *pair)


for _name, _pair in {"add": "fadd add", "sub": "fsub sub", "mul": "fmul mul", "truediv": "fdiv sdiv"}.items():
    _define(getattr(operator, _name), _instruction(*_pair.split()))
for _name in ("and_", "or_"):
    _define(getattr(operator, _name), _instruction(_name, _name))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define(getattr(operator, _name), _comparison(_sign), compares=True)


@type_callable(operator.invert)
def _type_of_not(_context: Any) -> Any:
    return lambda truths: TRUTHS if truths == TRUTHS else None


@lower_builtin(operator.invert, _Lanes)
def _not(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.xor(arguments[0], ir.Constant(arguments[0].type, [1] * LANES))


def _of_two(emit: Callable[..., Any]) -> Any:
    def typer(_typing: Any, first: Any, second: Any) -> Any:
        return (lanes(first, second), _lowering(emit)) if (lanes := _common(first, second)) else None

    return intrinsic(typer)


def _llvm(builder: Any, name: str, result: Any, value: Any) -> Any:
    suffix = f"v{LANES}{value.type.element.intrinsic_name}"
    function = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(result, [value.type]), f"llvm.{name}.{suffix}"
    )
    return builder.call(function, [value])


def _of_one(takes: _Lanes, gives: Any, emit: Callable[[Any, Any, Any], Any]) -> Any:
    def typer(_typing: Any, lanes: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            value = _as_lanes(context, builder, arguments[0], signature.args[0], takes)
            return emit(builder, value, context.get_value_type(gives))

        return (gives(lanes), generate) if _common(lanes, takes) else None

    return intrinsic(typer)


def _calling(name: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, value, result: _llvm(builder, name, result, value)


minimum, maximum = _of_two(_choice("<")), _of_two(_choice(">"))
repeated = _of_one(FLOATS, FLOATS, lambda _builder, value, _result: value)
sqrt = _of_one(FLOATS, FLOATS, _calling("sqrt"))
floats = _of_one(INTS, FLOATS, lambda builder, value, result: builder.sitofp(value, result))
ints = _of_one(FLOATS, INTS, lambda builder, value, result: builder.fptosi(value, result))
total = _of_one(INTS, types.int32, _calling("vector.reduce.add"))
highest = _of_one(INTS, types.int32, _calling("vector.reduce.smax"))
bits = _of_one(
    TRUTHS, types.int64, lambda builder, value, result: builder.zext(builder.bitcast(value, ir.IntType(LANES)), result)
)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.gep(context.make_array(signature.args[0])(context, builder, arguments[0]).data, [arguments[1]])


@intrinsic
def load(_typing: Any, array: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = context.get_value_type(signature.return_type)
        return builder.load(_address(context, builder, signature, arguments), align=4, typ=vector)

    return _Lanes(array.dtype)(array, types.intp), generate


@intrinsic
def store(_typing: Any, array: Any, first: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, arguments), arguments[2].type.as_pointer())
        builder.store(arguments[2], address, align=4)

    return types.void(array, types.intp, _Lanes(array.dtype)), generate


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
        given = zip(arguments[1:], signature.args[1:], strict=True)
        return builder.select(arguments[0], *(_as_lanes(context, builder, *each, lanes) for each in given))

    lanes = _common(yes, no) or FLOATS
    return lanes(truths, yes, no), generate


@intrinsic
def lane(_typing: Any, lanes: Any, index: Any) -> Any:
    return lanes.element(lanes, types.intp), lambda _context, builder, _, arguments: builder.extract_element(*arguments)
