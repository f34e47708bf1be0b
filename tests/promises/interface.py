"""The public interface of the installed bhfsp, as one-line facts that a program may rely on."""

import inspect
import os
import re
import subprocess
import sys
from collections.abc import Iterator

import pyomo.environ as pyo

import bhfsp

COMMANDS = "solve", "verify", "gantt", "decode", "table3", "study", "export", "generate"
METHODS = (
    *("auto", "exact", "search", "milp", "vig", "neh", "mme"),
    *("ga", "dabc", "embo", "dpso", "igtall", "igdlm"),
)


def facts() -> set[str]:
    return {*_names(), *_attributes(), *_method_options(), *_flags()}


def _names() -> Iterator[str]:
    for module in bhfsp, bhfsp.milp:
        for name in module.__all__:
            thing, title = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(thing) and issubclass(thing, Exception):
                yield from (f"{title} is a {base.__name__}" for base in thing.__mro__[1:-2])
            else:
                yield from _parameters(title, inspect.signature(thing))


def _parameters(title: str, signature: inspect.Signature) -> Iterator[str]:
    required = []
    for place, parameter in enumerate(signature.parameters.values(), 1):
        if parameter.kind == parameter.VAR_KEYWORD:
            yield f"{title} takes further keywords"
            continue
        default = parameter.default
        words = f"={default!r}" if default is not parameter.empty else ""
        required += [parameter.name] * (default is parameter.empty)
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"{title} takes {parameter.name}{words}"
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{title} takes {parameter.name} in place {place}"
    yield f"{title} requires only ({', '.join(required)})"


def _attributes() -> Iterator[str]:
    instance = bhfsp.read("example:4x3")
    result = bhfsp.solve(instance, "neh")
    report = bhfsp.verify(instance, result, milp=False)
    [violation] = bhfsp.verify(instance, result, makespan=1, milp=False).violations
    operation = next(iter(result.schedule))
    parts = result.schedule, operation, result.history[0], violation, report.stages[0]
    for sample in instance, result, report, *parts:
        kind = type(sample).__name__
        yield from (f"{kind} has {name}" for name in dir(sample) if not name.startswith("_"))
    for variable in bhfsp.milp.build_model(instance).component_objects(pyo.Var):
        yield f"the model has the variable {variable.name} with {variable.dim()} indices"


def _method_options() -> Iterator[str]:
    """A method that refuses an option lists those that it has."""
    for method in METHODS:
        try:
            bhfsp.solve(bhfsp.read("example:4x3"), method, unheard_of=1)
        except bhfsp.InputError as error:
            _, is_method, options = str(error).partition("it takes")
            yield from [f"the method {method} exists"] * bool(is_method)
            for option in set(re.findall(r"\w+", options)) - {"none"}:
                yield f"the method {method} takes {option}"


def _flags() -> Iterator[str]:
    for command in ([], *([name] for name in COMMANDS)):
        page = subprocess.check_output(
            [sys.executable, "-m", "bhfsp", *command, "--help"],
            encoding="utf-8",
            env=os.environ | {"COLUMNS": "1000", "NO_COLOR": "1"},
        )
        title = " ".join(["bhfsp", *command])
        for entry in re.findall(r"(?m)^  (-\S+(?: \S+)*)", page):
            spellings = [spelling.split() for spelling in entry.split(", ")]
            value = spellings[-1][1:]
            choices = re.findall(r"\w+", value[0]) if value and "{" in value[0] else []
            for flag, *_ in spellings:
                yield f"{title} takes {flag}" + " with a value" * bool(value)
                yield from (f"{title} takes {flag} {choice}" for choice in choices)
