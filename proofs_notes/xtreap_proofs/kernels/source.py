"""Reads a function's syntax tree from its installed file."""

import ast
import builtins
import inspect
import textwrap
from collections.abc import Callable, Mapping
from functools import cache
from types import CodeType


class Refused(Exception):
    """The source or a contract has something to which the prover gives no meaning."""

    def __init__(self, why: str, node: ast.AST | None = None) -> None:
        super().__init__(why if node is None else f"{why}: {ast.unparse(node).splitlines()[0]}")


def definition(function: Callable[..., object]) -> ast.FunctionDef:
    """Its `def`, without the docstring. That text must compile to the code that is running."""
    if function.__defaults__ or function.__kwdefaults__ or function.__closure__:
        raise Refused(f"{function.__name__} has a default or a closure")
    return _definition(function.__code__, function.__code__.co_filename)


@cache
def _definition(code: CodeType, file: str) -> ast.FunctionDef:
    try:
        source, first_line = inspect.getsourcelines(code)
        module = ast.parse(textwrap.dedent("".join(source)))
    except (OSError, SyntaxError) as error:
        raise Refused(f"the source of {code.co_name} cannot be read: {error}") from error
    node = module.body[0]
    if not isinstance(node, ast.FunctionDef):
        raise Refused("no plain function", node)
    inner = [each for each in compile(module, file, "exec").co_consts if isinstance(each, CodeType)]
    if _behaviour(inner[-1]) != _behaviour(code):
        raise Refused(f"the source of {code.co_name} is not that of the code that is loaded")
    if node.args.vararg or node.args.kwarg or node.args.kwonlyargs or node.args.posonlyargs:
        raise Refused("parameters that are not plain", node)
    if ast.get_docstring(node) is not None:
        del node.body[0]
    return ast.increment_lineno(node, first_line - 1)


def _behaviour(code: CodeType) -> object:
    # A docstring is left out, as its indentation may differ.
    constants = [
        _behaviour(each) if isinstance(each, CodeType) else repr(each)
        for each in code.co_consts
        if not isinstance(each, str)
    ]
    return code.co_code, constants, code.co_names, code.co_varnames


def look_up(name: str, names: Mapping[str, object]) -> object:
    if name in names:
        return names[name]
    if hasattr(builtins, name):
        return getattr(builtins, name)
    raise Refused(f"{name} is not defined")
