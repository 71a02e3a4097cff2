"""The public interface, as lists of names that a later release may only add to.

To record a release:  python tests/helpers/interface.py RESULTS_OF_MAKE_RUN
"""

import argparse
import importlib
import inspect
import json
import sys
from pathlib import Path

import forageflow
from forageflow.cli.main import COMMANDS
from forageflow.study.config import Study

RELEASED = Path(__file__).parents[1] / "promises" / "released.txt"


def _arguments(function):
    """Name each argument, and give it a place if it can be passed by position."""
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        positional = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        yield f"{place}:{parameter.name}" if positional else parameter.name


def _commands():
    for name, (module, _) in COMMANDS.items():
        parser = argparse.ArgumentParser(add_help=False)
        importlib.import_module(module).add_arguments(parser)
        yield f"command {name}", [flag for each in parser._actions for flag in each.option_strings]


def _config_keys(node, schema, path="config"):
    if isinstance(node, list):
        for each in node:
            yield from _config_keys(each, schema, path)
    elif isinstance(node, dict):
        if "$ref" in node:
            node = schema["$defs"][node["$ref"].rpartition("/")[2]]
        if "properties" in node:
            yield path, list(node["properties"])
        for key, inner in node.get("properties", {}).items():
            yield from _config_keys(inner, schema, f"{path}.{key}")
        for key in ("anyOf", "items", "additionalProperties"):
            yield from _config_keys(node.get(key), schema, path)


def code_interface():
    """Return the Python API, the flags of each command, and the keys of each config section."""
    found = {"names": forageflow.__all__}
    for name in forageflow.__all__:
        value = getattr(forageflow, name)
        if callable(value) and not (inspect.isclass(value) and issubclass(value, Exception)):
            found[f"call {name}"] = list(_arguments(value))
    schema = Study.model_json_schema()
    return found | dict(_commands()) | dict(_config_keys(schema, schema))


def table_interface(results):
    """Return the columns of each table in a results folder."""
    names = sorted(path.stem for path in Path(results, "tables").glob("*.parquet"))
    return {f"table {name}": list(forageflow.read_result(results, name)) for name in names}


def released():
    return dict(map(json.loads, RELEASED.read_text(encoding="utf-8").splitlines()))


def broken_promises(now, promised):
    """List what was released and is gone."""
    return [
        f"{part}: {name}"
        for part, names in promised.items()
        for name in names
        if name not in now.get(part, ())
    ]


if __name__ == "__main__":
    current = code_interface() | table_interface(sys.argv[1])
    assert not (RELEASED.exists() and broken_promises(current, released()))
    RELEASED.write_text("".join(f"{json.dumps(part)}\n" for part in current.items()), "utf-8")
