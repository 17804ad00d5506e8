"""Declaring the keys of a study table. One declaration drives checks, widgets and the report."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Self, Union, get_args, get_origin

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from rockrel_core import units
from rockrel_core.errors import InputError, suggestion
from rockrel_core.reliability.fitted_line import FittedTerm
from rockrel_core.reliability.inputs import (
    LARGEST_NUMBER,
    Distribution,
    Fixed,
    FromTests,
    Input,
    Interval,
    parse_input,
)
from rockrel_core.study import tables

Uncertain = Annotated[Input, PlainValidator(parse_input)]
# More strength or support never lowers FS. A load or a dimension may act either way.
Role = Literal["strength", "support", "load", "geometry"]
Point = Annotated[list[float], Field(min_length=2, max_length=2)]


@dataclass(frozen=True)
class Meta:
    """What a person is told about a key, and the range that is physical for it, in SI."""

    label: str
    unit: str | None = None
    help: str = ""
    usual: tuple[float, float] | None = None
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    item: str = ""
    options: Mapping[Any, str] | None = None
    role: Role | None = None
    source: str = ""

    @property
    def physical(self) -> tuple[float, float]:
        low = next((x for x in (self.above, self.at_least) if x is not None), -math.inf)
        high = next((x for x in (self.below, self.at_most) if x is not None), math.inf)
        return low, high

    def allows(self, value: float) -> bool:
        low, high = self.physical
        return low <= value <= high and value not in (self.above, self.below)

    def check(self, value: float, subject: str = "") -> None:
        if abs(value) >= LARGEST_NUMBER:
            raise InputError("", f"must be smaller than {LARGEST_NUMBER:g}.")
        if self.allows(value):
            return
        limits = [
            f"{name.replace('_', ' ')} {self.text(limit, 6)}"
            for name in ("above", "at_least", "below", "at_most")
            if (limit := getattr(self, name)) is not None
        ]
        raise InputError("", f"{subject}must be {' and '.join(limits)}, not {self.text(value, 6)}.")

    def text(self, value: float, digits: int = 4) -> str:
        return units.text(value, self.unit or "", digits)


def field(
    label: str,
    default: Any = ...,
    *,
    unit: str | None = None,
    help: str = "",
    usual: tuple[float, float] | None = None,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
    item: str = "",
    options: Mapping[Any, str] | None = None,
    role: Role | None = None,
    source: str = "",
    min_length: int | None = None,
    max_length: int | None = None,
) -> Any:
    """A study key. With no default it is required.

    `unit` is needed only where the key's suffix does not give it; "%" shows a fraction as a
    percentage. `usual` is the slider's range. The four limits are the physical range: values
    outside it are refused and distributions are cut to it. `item` names one entry of a list
    ("Joint"), and `options` words the values of a `Literal`. Every `Uncertain` key has a `role`.
    `source` is the analysis that a `from` link here may name; for a list, in each entry.
    """
    info = Field(default, min_length=min_length, max_length=max_length)
    info.metadata.append(
        Meta(label, unit, help, usual, above, at_least, below, at_most, item, options, role, source)
    )
    return info


class Spec(BaseModel):
    """A study table. Validators raise `InputError` with a key relative to their own table."""

    model_config = ConfigDict(
        strict=True, frozen=True, allow_inf_nan=False, validate_default=True, defer_build=True
    )

    @classmethod
    def parse(cls, table: object) -> Self:
        try:
            return cls.model_validate(table)
        except ValidationError as error:
            raise _fault(error.errors(include_url=False, include_input=False)[0]) from None

    @classmethod
    def check_stated(cls, table: object) -> None:
        """Refuse a bad key or value in a table that still lacks its linked values."""
        try:
            cls.model_validate(table)
        except ValidationError as error:
            for details in error.errors(include_url=False, include_input=False):
                fault = _fault(details)
                is_about_one_key = details["loc"] or "not a known key" in fault.problem
                if details["type"] != "missing" and is_about_one_key and _is_stated(fault, table):
                    raise fault from None

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        for key in table if isinstance(table, Mapping) else ():
            if key not in cls.model_fields:
                problem = f"is not a known key. {suggestion(key, cls.model_fields)}"
                raise InputError(str(key)[:80], problem)
        return table

    @field_validator("*", mode="after")
    @classmethod
    def _keep_physical(cls, value: Any, info: ValidationInfo) -> Any:
        return within_range(value, _own_meta(cls, str(info.field_name)))

    def leaves(self, prefix: str = "") -> Iterator[tuple[str, Any]]:
        """Every value that is not itself a table, by dotted path. List positions count from 0."""
        for key, value in vars(self).items():
            if isinstance(value, Spec):
                yield from value.leaves(f"{prefix}{key}.")
            elif isinstance(value, list) and value and isinstance(value[0], Spec):
                for position, entry in enumerate(value):
                    yield from entry.leaves(f"{prefix}{key}.{position}.")
            elif value is not None:
                yield prefix + key, value

    def inputs(self) -> dict[str, Input]:
        """Every `Uncertain` value, by dotted path."""
        return {path: value for path, value in self.leaves() if isinstance(value, Input)}

    def inputs_in_role(self, *roles: Role) -> dict[str, Input]:
        """The `Uncertain` values whose keys declare one of these roles."""
        return {p: value for p, value in self.inputs().items() if self.describe(p).role in roles}

    @classmethod
    def describe(cls, path: str) -> Meta:
        """The key at a dotted path, labelled in full: "Joint 2 cohesion"."""
        return locate(cls, path)[1]


def within_range(value: Any, meta: Meta) -> Any:
    """The value, checked against a key's physical range; uncertain ones are cut to it."""
    if isinstance(value, Fixed):
        meta.check(value.value)
    elif isinstance(value, Interval):
        for end in value.bounds:
            meta.check(end, "both ends ")
        return replace(value, physical=meta.physical)
    elif isinstance(value, FittedTerm):
        return value  # cutting one term of a line would bias the strength that both give
    elif isinstance(value, Distribution):
        if isinstance(value, FromTests):
            try:
                within_range(list(value.tests), meta)
            except InputError as error:
                raise error.under("tests") from None
        meta.check(value.stated_mean, "its mean ")
        return replace(value, physical=meta.physical)
    elif isinstance(value, list):
        if value and isinstance(value[0], int | float) and None not in value:
            for position in (int(np.argmin(value)), int(np.argmax(value))):
                try:
                    meta.check(value[position])
                except InputError as error:
                    raise error.under(str(position)) from None
    elif isinstance(value, int | float) and not isinstance(value, bool):
        meta.check(value)
    return value


@cache
def _own_meta(spec: type[Spec], key: str) -> Meta:
    declared = (m for m in spec.model_fields[key].metadata if isinstance(m, Meta))
    meta = next(declared, Meta(key.replace("_", " ").capitalize()))
    return replace(meta, unit=units.of_key(key)) if meta.unit is None else meta


def is_table(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Spec)


def _bare(annotation: Any) -> Any:
    """An annotation without its `Annotated` wrapper and its `| None`."""
    if get_origin(annotation) is Annotated:
        return _bare(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        kinds = [kind for kind in get_args(annotation) if kind is not NoneType]
        return _bare(kinds[0]) if len(kinds) == 1 else Input if Fixed in kinds else annotation
    return annotation


@lru_cache(maxsize=8192)
def locate(spec: type[Spec], path: str) -> tuple[Any, Meta, Any]:
    """The type, full description and default of the key at a path. KeyError if there is none."""
    kind: Any = spec
    words: list[str] = []
    meta, default = Meta(""), None
    for step in path.split("."):
        if get_origin(kind) is list and step.isdigit():
            kind, default = _bare(get_args(kind)[0]), None
            words[-1] = f"{meta.item or meta.label} {int(step) + 1}"
        elif is_table(kind):
            info, meta = kind.model_fields[step], _own_meta(kind, step)
            kind, default = _bare(info.annotation), ... if info.is_required() else info.default
            words.append(meta.label)
        else:
            raise KeyError(path)
    inner = [word if word[1:2].isupper() else word[:1].lower() + word[1:] for word in words[1:]]
    return kind, replace(meta, label=" ".join([words[0], *inner])), default


_WORDING = {
    "missing": "is missing. Add it.",
    "model_type": "must be a table of keys.",
    "dict_type": "must be a table of keys.",
    "list_type": "must be a list, in square brackets.",
    "float_type": "must be a plain number.",
    "int_type": "must be a whole number.",
    "bool_type": "must be true or false.",
    "string_type": "must be text, in quotes.",
    "finite_number": "must be a finite number.",
    "literal_error": "must be {expected}.",
    "too_short": "needs at least {min_length} entries, not {actual_length}.",
    "too_long": "takes at most {max_length} entries.",
    "string_too_long": "takes at most {max_length} characters.",
}


def _is_stated(fault: InputError, table: object) -> bool:
    return tables.read(table, fault.key) is not None


def _fault(fault: Mapping[str, Any]) -> InputError:
    path, details = ".".join(map(str, fault["loc"])), fault.get("ctx", {})
    if isinstance(details.get("error"), InputError):
        return details["error"].under(path)
    wording = _WORDING.get(fault["type"])
    return InputError(path, wording.format(**details) if wording else f"{fault['msg']}.")
