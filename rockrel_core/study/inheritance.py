"""`based_on`: the inputs that one case takes from another."""

from collections.abc import Mapping
from typing import Any, get_args, get_origin

from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import Input, parse_input
from rockrel_core.study.spec import Spec, is_table, locate
from rockrel_core.study.tables import StudyTable, read


def merged(inherited: Mapping[str, Any], own: Mapping[str, Any], spec: type[Spec]) -> StudyTable:
    """Tables merge key by key, and lists are replaced whole."""
    table = dict(inherited)
    for key, value in own.items():
        below = table.get(key)
        if not (isinstance(value, dict) and isinstance(below, dict) and key in spec.model_fields):
            table[key] = value
            continue
        kind = locate(spec, key)[0]
        table[key] = merged(below, value, kind) if is_table(kind) else below | value
        # A range stated over a distribution replaces it: their keys cannot be mixed.
        if kind == Input and not _is_input(table[key]) and _is_input(value):
            table[key] = value
    return table


def _is_input(value: object) -> bool:
    try:
        parse_input(value)
    except InputError:
        return False
    return True


def for_another_analysis(table: Mapping[str, Any], spec: type[Spec]) -> StudyTable:
    """The part of a table that another analysis knows too."""
    kept = _known_keys(table, spec)
    if not getattr(spec, "takes_extra_methods", True):
        kept.pop("extra_methods", None)
    if isinstance(kept.get("correlations"), list):
        kept["correlations"] = [pair for pair in kept["correlations"] if _both_kept(pair, kept)]
    return kept


def _known_keys(table: Mapping[str, Any], spec: type[Spec]) -> StudyTable:
    return {
        key: _known_part(value, locate(spec, key)[0])
        for key, value in table.items()
        if key in spec.model_fields
    }


def _known_part(value: Any, kind: Any) -> Any:
    if isinstance(value, dict) and is_table(kind):
        return _known_keys(value, kind)
    if isinstance(value, list) and get_origin(kind) is list and is_table(get_args(kind)[0]):
        return [_known_part(entry, get_args(kind)[0]) for entry in value]
    return value


def _both_kept(pair: Any, table: StudyTable) -> bool:
    names = read(pair, "between")
    return not isinstance(names, list) or all(read(table, str(n)) is not None for n in names)


def loads_left_behind(base: Mapping[str, Any], kept: StudyTable, spec: type[Spec]) -> list[str]:
    """The labels of the loads that a base states and another analysis could not take."""
    try:
        loads = spec.parse(base).inputs_in_role("load")
    except InputError:
        return []
    lost = [p for p, value in loads.items() if any(value.bounds) and read(kept, p) is None]
    return [spec.describe(path).label.lower() for path in lost if read(base, path) is not None]


def differences(
    table: Mapping[str, Any],
    inherited: Mapping[str, Any],
    stated: Mapping[str, Any],
    prefix: str = "",
) -> tuple[StudyTable, list[str]]:
    """What a case must state, and go `without`, to turn the inherited inputs into `table`.

    A value that the case already `stated` stays its own, even where it now equals the base's.
    """
    own: StudyTable = {}
    without = [prefix + key for key in inherited if key not in table]
    for key, value in table.items():
        below = inherited.get(key)
        if isinstance(value, dict) and isinstance(below, dict):
            already = stated[key] if isinstance(stated.get(key), dict) else {}
            inner, dropped = differences(value, below, already, f"{prefix}{key}.")
            without += dropped
            if inner:
                # An uncertain input is overridden whole, so that its parts stay consistent.
                own[key] = value if _is_input(value) else inner
        elif key in stated or key not in inherited or value != below:
            own[key] = value
    return own, without
