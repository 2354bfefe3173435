"""Case files: TOML checked against a schema, with every fault put in plain words."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.fields import FieldInfo

from bayes_trials.records.cells import quote_cell
from bayes_trials.records.faults import Caution, Fault, InputError, find_closest
from bayes_trials.records.sources import Source
from bayes_trials.records.syntax import parse_toml

_Key = tuple[str, ...]
_Error = Mapping[str, Any]

_UNIT_SUFFIX = re.compile(
    r"(_(kn|kts?|knots|kmh|[kmc]?m[23]?|ms|ft2?|[km]?w|ps|hp|k?nm|rpm|hz|deg|rad|s|min|h|hours"
    r"|t|tonnes|kg|kgm3|c|f|k|degc|[hk]?pa|m?bar|per|percent|pct))+$"
)
_KINDS = {
    "float": "a number, without quotation marks",
    "finite": "a finite number",
    "int": "a whole number, without quotation marks",
    "string": "text in quotation marks",
    "bool": "true or false",
    "list": "a list in square brackets",
    "date": "a date such as 2026-05-12, without quotation marks",
    "dict": "a section, with its name in square brackets and its keys below",
    "model": "a section, with its name in square brackets and its keys below",
}
#: Keys in per cent of which a value under 1 is nothing odd.
_OFTEN_SMALL = re.compile(r"uncertainty|priors\.|expected|limit|tolerance|filter|\b[uU]_")
#: Nothing about the weather is known so well.
_NEVER_SMALL = re.compile(r"uncertainty.*(wind|wave|anemometer)")
_LIMITS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


class Section(BaseModel):
    """A section of a case file, or the whole of it. Nothing is coerced and nothing is ignored."""

    model_config = ConfigDict(
        extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True
    )


S = TypeVar("S", bound=BaseModel)


def read_case_file(source: Source, schema: type[S]) -> S:
    """Read a TOML file into a schema.

    Parameters
    ----------
    source
        The file.
    schema
        A :class:`Section`, whose fields may be further sections.

    Raises
    ------
    InputError
        With the first syntax error, or else every way in which the file departs from the schema.
    """
    return validate_case(source.name, parse_toml(source), schema)


def validate_case(file: str, data: dict[str, Any], schema: type[S]) -> S:
    """Return a file's keys as the schema, or raise `InputError` with every way they depart from it."""
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        raise InputError(*_translate_errors(file, data, schema, error.errors())) from error


def question_fractions(file: str, data: Mapping[str, Any], parent: str = "") -> Iterator[str]:
    """Yield a caution for each key in per cent whose value looks like a fraction."""
    for key, value in data.items():
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, dict):
                yield from question_fractions(file, item, f"{parent}{key}.")
            elif key.endswith("_percent") and isinstance(item, float):
                small = _OFTEN_SMALL.search(parent + key) and not _NEVER_SMALL.match(parent + key)
                if 0 < item < (0.05 if small else 1):
                    yield Caution(
                        f"{file}: {parent}{key} = {item:g} was read as {item:g} %. If "
                        f"{100 * item:g} % is meant, write {100 * item:g}."
                    )


def _translate_errors(
    file: str, data: dict[str, Any], schema: type[BaseModel], errors: Sequence[_Error]
) -> Iterator[Fault]:
    fields = dict(_walk_fields(schema))
    by_key: dict[_Key, list[_Error]] = {}  # a union fails once for each of its members
    for error in errors:
        by_key.setdefault(_locate_error(error, data), []).append(error)
    meant = {
        key: _guess_key(key, fields)
        for key, (error, *_) in by_key.items()
        if error["type"] == "extra_forbidden"
    }
    for key, group in by_key.items():
        kind, value, field = group[0]["type"], group[0]["input"], fields.get(key)
        if kind == "missing":
            if key in meant.values():
                continue
            is_section = field is not None and _get_section_schema(field.annotation) is not None
            problem = "This is missing."
            cure = (
                f"Add a section [{'.'.join(key)}]."
                if is_section
                else f"Add it {_describe_section(key)}."
            )
        else:
            is_section = isinstance(value, dict)
            if key in meant:
                problem = f"This {'section' if is_section else 'key'} is not known."
                cure = _suggest_key(key, meant[key], fields)
            else:
                problem, cure = _explain_value(group)
        if field is not None and field.description:
            cure = f"{cure} ({key[-1]}: {field.description.rstrip('.')}.)".strip()
        name = ".".join(key)
        place = (f"section [{name}]" if is_section else f"key {name}") if key else ""
        yield Fault(file, place, problem, cure)


def _get_section_schema(annotation: Any) -> type[BaseModel] | None:
    """Return the schema of a field that is a section, optional or not."""
    for option in (annotation, *get_args(annotation)):
        if isinstance(option, type) and not get_args(option) and issubclass(option, BaseModel):
            return option
    return None


def _walk_fields(schema: type[BaseModel], parent: _Key = ()) -> Iterator[tuple[_Key, FieldInfo]]:
    for name, field in schema.model_fields.items():
        key = (*parent, field.alias or name)
        yield key, field
        if section := _get_section_schema(field.annotation):
            yield from _walk_fields(section, key)


def _locate_error(error: _Error, data: Any) -> _Key:
    """Return the key at fault, without the names that pydantic gives to a union's members."""
    key = []
    for part in error["loc"]:
        if isinstance(data, dict) and part in data:
            key.append(part)
            data = data[part]
        elif isinstance(data, list) and isinstance(part, int) and part < len(data):
            key.append(str(part + 1))
            data = data[part]
    if error["type"] == "missing":
        key.append(str(error["loc"][-1]))
    return tuple(key)


def _strip_unit(name: str) -> str:
    return _UNIT_SUFFIX.sub("", re.sub(r"[-\s]", "_", name.casefold()))


def _guess_key(key: _Key, fields: Mapping[_Key, FieldInfo]) -> _Key | None:
    """Return the known key most likely meant, trying the surest kinds of likeness first."""
    name = key[-1]
    beside = {known[-1]: known for known in fields if known[:-1] == key[:-1]}
    anywhere = {known[-1]: known for known in reversed(list(fields))} | beside
    stems = {_strip_unit(known): anywhere[known] for known in (*anywhere, *beside)}
    return (
        anywhere.get(name.casefold())
        or stems.get(_strip_unit(name))
        or beside.get(find_closest(name, beside, cutoff=0.7) or "")
        or anywhere.get(find_closest(name, anywhere, cutoff=0.85) or "")
    )


def _describe_section(key: _Key) -> str:
    return f"under [{'.'.join(key[:-1])}]" if key[:-1] else "at the top, before any section"


def _suggest_key(key: _Key, meant: _Key | None, fields: Mapping[_Key, FieldInfo]) -> str:
    if meant is None:
        known = ", ".join(other[-1] for other in fields if other[:-1] == key[:-1])
        return f"Delete it, or use one of: {known}." if known else "Delete it."
    if _get_section_schema(fields[meant].annotation):
        return f"Did you mean [{'.'.join(meant)}]?"
    cure = f"Did you mean {meant[-1]}?"
    if meant[:-1] != key[:-1]:
        cure += f" It belongs {_describe_section(meant)}."
    name = re.sub(r"[-\s]", "_", key[-1].casefold())
    if name.removeprefix(_strip_unit(name)) != meant[-1].removeprefix(_strip_unit(meant[-1])):
        cure += " Give the value in the unit that ends that name."
    return cure


def _explain_value(errors: Sequence[_Error]) -> tuple[str, str]:
    """Return the problem with a value, and its cure."""
    value = _format_value(errors[0]["input"])
    wanted = []
    for error in errors:
        kind, context = error["type"], error.get("ctx", {})
        if kind in ("value_error", "assertion_error"):
            return str(context["error"]), ""
        for limit, words in _LIMITS.items():
            if limit in context:
                return (
                    f"{value} is out of range.",
                    f"It must be {words} {_format_value(context[limit])}.",
                )
        if kind in ("literal_error", "enum"):
            wanted.append(context["expected"].replace("'", '"'))
        elif kind.endswith(("_type", "_number")) and kind.split("_")[0] in _KINDS:
            wanted.append(_KINDS[kind.split("_")[0]])
    cure = f"It must be {', or '.join(wanted)}." if wanted else f"{errors[0]['msg']}."
    return f"{value} is not allowed here.", cure


def _format_value(value: object) -> str:
    """Return a value as the file would spell it."""
    if isinstance(value, str):
        return f"The text {quote_cell(value)}"
    if isinstance(value, dict | list):
        return "A section" if isinstance(value, dict) else "A list"
    return str(value).lower().removesuffix(".0")
