"""The methods of a study: ours by name and with options, or a user's own function."""

import inspect
import json
import sys
import types
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from bhfsp.instances import InputError, quoted
from bhfsp.methods import METHODS, load_method
from bhfsp.studies.digests import digest


@dataclass(frozen=True)
class Compared:
    label: str
    method: str
    options: dict[str, Any] = field(default_factory=dict)
    function: Callable[..., Any] | None = None


def compared_methods(methods: Any) -> list[Compared]:
    """From a list of methods, or a mapping from labels to methods.

    A method is "vig", "vig:d=4:tau=0.3", "path/to/file.py:function", or a function.
    """
    methods = [methods] if isinstance(methods, str) or callable(methods) else methods
    pairs = methods.items() if isinstance(methods, Mapping) else ((None, m) for m in methods)
    chosen = [_compared(label, method) for label, method in pairs]
    labels = [compared.label for compared in chosen]
    if not labels or len(set(labels)) < len(labels):
        raise InputError(f"a study needs methods with different names, not {labels}")
    return chosen


def _compared(label: str | None, method: Any) -> Compared:
    if callable(method):
        name = str(label or getattr(method, "__name__", "own"))
        return Compared(name, f"own:{name}", {"source": _fingerprint(method)}, method)
    if not isinstance(method, str):
        raise InputError(f"a method is a name or a function, not {quoted(method)}")
    file, _, name = method.rpartition(":")
    if file.endswith(".py"):
        function = FileFunction.read(Path(file), name)
        return Compared(
            label or name, f"own:{name}", {"source": digest(function.source, 16)}, function
        )
    name, *settings = method.split(":")
    options = {key: _value(text) for key, _, text in (s.partition("=") for s in settings)}
    if name not in METHODS:
        known = ", ".join(METHODS)
        raise InputError(f"no method {quoted(name)}; use FILE.py:FUNCTION or {known}")
    if options:
        load_method(name, options)
    return Compared(label or method, name, options)


def _value(text: str) -> Any:
    with suppress(ValueError):
        return json.loads(text)
    return text


def _fingerprint(function: Any) -> str:
    """Changes when the function is edited, or bound to other values."""
    plain = str | int | float | tuple | None
    inner = getattr(function, "func", function)
    facts = [getattr(function, name, None) for name in ("args", "keywords", "__defaults__")]
    cells = [cell.cell_contents for cell in getattr(inner, "__closure__", None) or ()]
    facts += [cell for cell in cells if isinstance(cell, plain)]
    try:
        facts.append(inspect.getsource(inner))
    except (OSError, TypeError):
        code = getattr(inner, "__code__", None)
        facts.append(
            code
            and (code.co_code, code.co_names, [c for c in code.co_consts if isinstance(c, plain)])
        )
    return digest(repr(facts), 16)


@dataclass(frozen=True)
class FileFunction:
    """A function that travels to workers as its file's text."""

    path: str
    source: str
    name: str

    @staticmethod
    def read(path: Path, name: str) -> "FileFunction":
        try:
            function = FileFunction(str(path.resolve()), path.read_text("utf-8-sig"), name)
            found = function.resolve()
        except (Exception, SystemExit) as error:
            raise InputError(
                f"cannot load {name} from {path}: {type(error).__name__}: {error}"
            ) from None
        if not callable(found):
            raise InputError(f"{name} in {path} is no function")
        return function

    @cache  # noqa: B019
    def resolve(self) -> Any:
        module = types.ModuleType(f"bhfsp_own_{digest(self.source, 16)}")
        module.__file__, sys.modules[module.__name__] = self.path, module
        sys.path.append(str(Path(self.path).parent))  # for its own imports
        exec(compile(self.source, self.path, "exec"), vars(module))
        return getattr(module, self.name)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.resolve()(*arguments, **keywords)


def call_with_budget(function: Callable[..., Any], instance: Any, **budget: Any) -> Any:
    """Passes those of `time_limit`, `iterations`, `seed` and `objective` that it asks for."""
    parameters = inspect.signature(function).parameters
    if not any(parameter.kind == parameter.VAR_KEYWORD for parameter in parameters.values()):
        budget = {name: value for name, value in budget.items() if name in parameters}
    return function(instance, **budget)
