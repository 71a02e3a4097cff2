"""Plain data to and from YAML."""

import io
import itertools
from collections.abc import Iterator, Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from forageflow.errors import InputError

MAX_VALUES = 200_000


def in_key_order(value: Any, source: str, count: Iterator[int] | None = None) -> Any:
    """Copy plain data with its keys in order. The count stops YAML aliases that never end."""
    count = count or itertools.count()
    if next(count) > MAX_VALUES:
        raise InputError(f"{source} holds more than {MAX_VALUES:,} values.")
    if isinstance(value, Mapping):
        return {str(key): in_key_order(value[key], source, count) for key in sorted(value, key=str)}
    if isinstance(value, list):
        return [in_key_order(item, source, count) for item in value]
    return value


def parse_yaml(text: str, source: str) -> Any:
    """Parse YAML 1.2, in which `1e-5` is a number, `no` is text and a repeated key is an error."""
    try:
        return in_key_order(YAML(typ="safe", pure=True).load(text), source)
    except RecursionError:
        raise InputError(f"{source} is nested too deeply.") from None
    except InputError:
        raise
    except (YAMLError, TypeError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f", line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or error
        hint = " Indent with spaces, not tabs." if "'\\t'" in str(problem) else ""
        raise InputError(f"{source}{where} is not valid YAML: {problem}.{hint}") from None


def to_yaml(value: Any) -> str:
    """Write plain data as YAML, with its keys in their own order."""
    yaml, text = YAML(pure=True), io.StringIO()
    yaml.width = 100
    yaml.dump(value, text)
    return text.getvalue()


def parse_assignment(assignment: str) -> tuple[str, Any]:
    """Split the `KEY=VALUE` of a `--set` into the dotted key and its value."""
    key, equals, text = assignment.partition("=")
    if not (equals and all(key.strip().split("."))):
        raise InputError(f"--set takes KEY=VALUE, with dots in nested keys, not {assignment!r}.")
    return key.strip(), parse_yaml(text, f"--set {key}")
