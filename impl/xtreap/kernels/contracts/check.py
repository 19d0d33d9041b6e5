"""Evaluates a contract at a call, with CPython."""

import ast
import builtins
import inspect
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from types import CodeType
from typing import Any

from xtreap.kernels.cells import INT_MAX, INT_MIN, Cell
from xtreap.kernels.contracts.contract import ADDRESSES, Contract, Kernel, vocabulary

# Any: the values are those of Python expressions.
Names = dict[str, Any]
Range = tuple[int, int]


class BrokenContract(AssertionError):
    """A kernel was called against its precondition, or did not do what it promises."""


def lines(text: str) -> list[ast.stmt]:
    return ast.parse(textwrap.dedent(text)).body


def ranges(text: str) -> str:
    return f"[{text}]"


@cache
def compiled(text: str) -> list[tuple[str, CodeType]]:
    statements = [ast.unparse(line) for line in lines(text)]
    return [(each, compile(each, "<contract>", "eval")) for each in statements]


@cache
def _start(kernel: Kernel, contract: Contract) -> tuple[Names, list[str], CodeType, CodeType]:
    where = compile(textwrap.dedent(contract.where), "<contract>", "exec")
    spans = compile(f"{ranges(contract.reads)}, {ranges(contract.writes)}", "<contract>", "eval")
    parameters = list(inspect.signature(kernel).parameters)
    return vars(builtins) | vocabulary(kernel), parameters, where, spans


def bind(kernel: Kernel, contract: Contract, arguments: Sequence[object]) -> Names:
    """All that the contract can name at this call."""
    shared, parameters, where, _ = _start(kernel, contract)
    names: Names = dict(zip(parameters, arguments, strict=True))
    names["__builtins__"] = shared  # Looked in last, as globals are, but without being copied.
    names["old"] = names.get("cells")
    exec(where, names)
    return names


def value(text: str, names: Names) -> Any:  # Any: as in Names.
    return eval(compiled(text)[0][1], names)


def demand(kernel: Kernel, verb: str, text: str, names: Names) -> None:
    for statement, code in compiled(text):
        if not eval(code, names):
            raise BrokenContract(f"{_call(kernel, names)} {verb} {statement}")


def check_call(
    kernel: Kernel, contract: Contract, slots: Mapping[int, Cell | None], given: Sequence[object]
) -> None:
    """`slots` has each address that has space, with its cell if it was written.

    `given` are the arguments but for the memory.
    """
    _, parameters, _, spans = _start(kernel, contract)
    arguments = (slots, *given) if parameters[0] == "cells" else given
    try:
        names = bind(kernel, contract, arguments)
        if not _fits(given):
            raise BrokenContract(f"{_call(kernel, names)} requires 64-bit words")
        reads, writes = eval(spans, names)
        for verb, listed, has in (
            ("read", reads, slots.get),
            ("write", writes, slots.__contains__),
        ):
            for start, end in listed:
                if not (0 <= start <= end <= ADDRESSES and all(map(has, range(start, end)))):
                    lack = "hold nothing" if verb == "read" else "have no space"
                    raise IndexError(
                        f"{_call(kernel, names)} may {verb} from {start} up to {end}, "
                        f"where some addresses {lack}"
                    )
        demand(kernel, "requires", contract.requires, names)
    except (KeyError, TypeError) as error:  # The statements read `slots` itself, which is quicker.
        raise IndexError(
            f"{kernel.__name__}{tuple(given)} needs a cell that holds nothing"
        ) from error


def _fits(arguments: Iterable[object]) -> bool:
    for each in arguments:
        if isinstance(each, int):
            if not INT_MIN <= each <= INT_MAX:
                return False
        elif not (isinstance(each, tuple) and _fits(each)):
            return False
    return True


def _call(kernel: Kernel, names: Names) -> str:
    parameters = [each for each in inspect.signature(kernel).parameters if each != "cells"]
    return f"{kernel.__name__}({', '.join(f'{each}={names[each]}' for each in parameters)})"
