"""Write the config's JSON schema and its reference page, both from the typed config."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from forageflow.study.config import Study

ROOT = Path(__file__).resolve().parents[2]
SCHEMA = ROOT / "workflow" / "schemas" / "config.schema.json"
PAGE = ROOT / "docs" / "config-keys.md"
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
_KINDS = {"string": "text", "boolean": "true or false", "object": "mapping", "array": "list"}


def _resolved(node: dict[str, Any], schema: dict[str, Any]) -> dict[str, Any]:
    """Follow a reference, and look through `or null`."""
    options = [option for option in node.get("anyOf", ()) if option.get("type") != "null"]
    if len(options) == 1:
        node = {**options[0], **{key: node[key] for key in node if key != "anyOf"}}
    if "$ref" in node:
        node = {**schema["$defs"][node["$ref"].rpartition("/")[2]], **node}
    return node


def _kind(node: dict[str, Any], schema: dict[str, Any]) -> str:
    node = _resolved(node, schema)
    if choices := node.get("enum") or ("const" in node and [node["const"]]):
        return ", ".join(f"`{choice}`" for choice in choices)
    if "anyOf" in node:
        return " or ".join(_kind(option, schema) for option in node["anyOf"])
    if isinstance(node.get("items"), dict) and node["items"]:
        return f"list: {_kind(node['items'], schema)}"
    if "prefixItems" in node:
        return f"{len(node['prefixItems'])} values: {_kind(node['prefixItems'][0], schema)}"
    kind = "file" if node.get("format") == "path" else node.get("type", "any")
    bounds = [f"{sign} {node[key]:,.12g}" for key, sign in _BOUNDS.items() if key in node]
    return " ".join([_KINDS.get(kind, kind), *bounds])


def _rows(
    node: dict[str, Any], schema: dict[str, Any], prefix: str, defaults: Any, seen: dict[str, str]
) -> Iterator[str]:
    for name, field in node.get("properties", {}).items():
        field = _resolved(field, schema)
        default = (defaults or {}).get(name, field.get("default"))
        parts = {"": field, ".NAME": field.get("additionalProperties"), "[]": field.get("items")}
        parts = {mark: _resolved(x, schema) for mark, x in parts.items() if isinstance(x, dict)}
        mark, inner = next((item for item in parts.items() if "properties" in item[1]), ("", None))
        shown = "" if default is None or (inner and not mark) else f"`{json.dumps(default)}`"
        if len(shown) > 90:
            shown = "see the schema"
        if name in node.get("required", ()) and default is None:
            shown = "required"
        meaning = " ".join(field.get("description", "").split()).replace("|", "\\|")
        if inner and mark and inner["$ref"] in seen:
            meaning, inner = f"{meaning} Each has the keys of `{seen[inner['$ref']]}`.", None
        yield f"| `{prefix}{name}` | {_kind(field, schema)} | {shown} | {meaning} |"
        if inner and prefix:
            seen.setdefault(inner["$ref"], f"{prefix}{name}{mark}")
            yield from _rows(inner, schema, f"{prefix}{name}{mark}.", not mark and default, seen)


def generated() -> dict[Path, str]:
    """Return the text of both files."""
    schema = Study.model_json_schema()
    schema["properties"]["extends"] = {
        "type": "string",
        "description": "Another config, or a bundled study, whose settings this one changes.",
    }
    lines = [
        "# Config keys",
        "",
        "`make reference` writes this page from the typed config. [Configuring a study](config.md)",
        "explains how the keys are read.",
    ]
    fields = {name: _resolved(field, schema) for name, field in schema["properties"].items()}
    sections = [(name, f"{name}.", node) for name, node in fields.items() if "properties" in node]
    for title, prefix, node in [("The study", "", schema), *sections]:
        lines += ["", f"## {title}", "", "| Key | Value | Default | Meaning |", "| --- " * 4 + "|"]
        lines += _rows(node, schema, prefix, None, {})
    return {
        SCHEMA: json.dumps(schema, indent=1, ensure_ascii=False) + "\n",
        PAGE: "\n".join(lines) + "\n",
    }


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
