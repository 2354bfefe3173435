"""The fields of a case's forms, made from its schema, and what is typed into them as values."""

from __future__ import annotations

import functools
import tomllib
from importlib import resources
from typing import Any

from bayes_trials.inference.priors import read_card
from bayes_trials.physics.wind import ship_type_tables
from bayes_trials.records.units import UNITS
from bayes_trials.trial.case.schema import Case
from bayes_trials.trial.case.workbook import convert_cell
from bayes_trials.workspace.draft import ATTACHMENTS, TABLES, Key

Schema = dict[str, Any]
_TYPES = {"number": float, "integer": int, "boolean": bool, "string": str, "array": list}
#: Set elsewhere on the page: with the tables, or never.
_ELSEWHERE = {("format",), ("guarantee", "tank"), *TABLES, *ATTACHMENTS}


@functools.cache
def _load_schema() -> Schema:
    return Case.model_json_schema()


@functools.cache
def _load_wording() -> dict[str, Any]:
    return tomllib.loads((resources.files(__package__) / "form.toml").read_text(encoding="utf-8"))


def _list_options(schema: Schema) -> list[Schema]:
    """Return the forms that a value may take."""
    if "$ref" in schema:
        return [_load_schema()["$defs"][schema["$ref"].rpartition("/")[2]]]
    if members := schema.get("anyOf") or schema.get("allOf"):
        return [o for member in members for o in _list_options(member) if o.get("type") != "null"]
    return [schema]


def _find_options(key: Key) -> list[Schema]:
    options = [_load_schema()]
    for part in key:
        inner = (
            option.get("items")
            if isinstance(part, int)
            else option.get("properties", {}).get(part) or option.get("additionalProperties")
            for option in options
        )
        options = [o for schema in inner if isinstance(schema, dict) for o in _list_options(schema)]
    return options


def parse_value(key: Key, text: str) -> object:
    """Return typed text as its key's kind of value; or as text, for the schema to refuse."""
    options = _find_options(key)
    kinds = {_TYPES.get(option.get("type", ""), str) for option in options} or {str}
    if list in kinds and (str not in kinds or "," in text):
        items = text.split(";" if ";" in text or key[0] == "report" else ",")
        return [parse_value((*key, 0), item.strip()) for item in items if item.strip()]
    value = convert_cell(text, kinds - {list}, str(key[-1]))
    return float(value) if type(value) is int and abs(value) >= 2**53 else value


def _describe_field(section: str, name: str, schema: Schema) -> dict[str, Any]:
    options, wording = _list_options(schema), _load_wording()["keys"]
    fitting = (unit for unit in UNITS.values() if name.endswith(unit.suffix))
    unit = max(fitting, key=lambda unit: len(unit.suffix))
    plain = name.removesuffix(unit.suffix).replace("_", " ").capitalize()
    described = next(filter(None, (each.get("description") for each in (schema, *options))), "")
    unworded = "" if unit.suffix else described[:1].upper() + described[1:]
    label, help = wording.get(f"{section}.{name}") or wording.get(name) or (plain, None)
    kinds = {option.get("type") for option in options}
    choices = [choice for option in options for choice in option.get("enum", ())]
    return {
        "name": name,
        "label": label,
        "unit": unit.symbol,
        "help": unworded if help is None else help,
        "default": schema.get("default"),
        "choices": ["true", "false"] if "boolean" in kinds else [] if "array" in kinds else choices,
        "suggestions": sorted(ship_type_tables()) if name == "wind_ship_type" else choices,
        "long": any(option.get("maxLength", 0) > 200 for option in options) or name == "note",
    }


def _describe_priors(section: str) -> list[dict[str, Any]]:
    return [
        _describe_field(section, prior.key, {})
        | {
            "label": prior.label,
            "unit": prior.unit,
            "help": "",
            "default": getattr(prior, section),
        }
        for prior in read_card("trial").values()
    ]


@functools.cache
def describe_form() -> list[dict[str, Any]]:
    """Return each section with its fields. One that is ``repeated`` is a list of such sections."""
    sections = []
    for name, wording in _load_wording()["sections"].items():
        key: Key = tuple(name.split(".")) if name != "case" else ()
        (schema,) = _find_options(key)
        if repeated := schema["type"] == "array":
            (schema,) = _find_options((*key, 0))
        fields = [
            _describe_field(name, field, inner)
            for field, inner in schema.get("properties", {}).items()
            if (*key, field) not in _ELSEWHERE and not _is_section((*key, *[0] * repeated, field))
        ]
        fields = _describe_priors(name) if name in ("uncertainty", "expected") else fields
        first = wording.get("first", [field["name"] for field in fields])
        fields.sort(key=lambda f: first.index(f["name"]) if f["name"] in first else len(first))
        sections.append(
            {
                "key": key,
                "title": wording["title"],
                "help": wording["help"],
                "repeated": repeated,
                "free": not fields,
                "fields": [field | {"usual": field["name"] in first} for field in fields],
            }
        )
    return sections


def _is_section(key: Key) -> bool:
    return any(o.get("type") == "object" for o in (*_find_options(key), *_find_options((*key, 0))))


def name_key(key: Key) -> str:
    """Return what the forms call a key, with its unit."""
    home = tuple(part for part in key[:-1] if isinstance(part, str))
    for section in describe_form():
        for field in section["fields"] if section["key"] == home else ():
            if field["name"] == key[-1]:
                unit = f" [{field['unit']}]" if field["unit"] else ""
                return f"{section['title']}, {field['label'][0].lower()}{field['label'][1:]}{unit}"
    return f"The column “{key[-1]}”" if home == ("tables", "columns") else ".".join(map(str, key))
