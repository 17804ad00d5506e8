"""Adding a file's records to those that a study already holds. Tables are `RecordsSpec`'s."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from rockrel_core.files.tables import Reading
from rockrel_core.study.analyses.vibration import record_file
from rockrel_core.study.analyses.vibration.records import BLANKS, REQUIRED_COLUMNS, day_of
from rockrel_core.study.data_file import Adding

Columns = dict[str, list[Any]]
_MOST_NOTES = 50
_NO_FILE = "Earlier records"


class Merged(NamedTuple):
    """`duplicates` are the positions of the new records that were already held."""

    records: dict[str, Any]
    duplicates: list[int]


def _held(table: Mapping[str, Any]) -> int:
    """Synthetic records do not count, so a file replaces them and is never mixed with them."""
    records = table.get("records") or {}
    return 0 if records.get("synthetic") else len(records.get("distance_m", ()))


def _merge(table: Mapping[str, Any], reading: Reading, name: str) -> dict[str, Any]:
    new = record_file.table_of(reading)
    new["file"] = [name] * len(reading)
    if not _held(table):
        return {"records": new, "excluded": None, "confirmed": None}
    held = table["records"]
    if not held.get("file") and len(files := table.get("files", ())) == 1:
        held = held | {"file": [files[0]["name"]] * _held(table)}
    records, duplicates = merged(held, new)
    reading.skip_duplicates(duplicates)
    return {"records": records}


ADDING = Adding("records", _held, _merge)


def merged(held: Mapping[str, Any], new: Mapping[str, Any]) -> Merged:
    """The held records keep their rows, so exclusions stay on them; new ones are numbered on."""
    columns, incoming = _filled(held), _filled(new)
    repeats = _repeats(columns, incoming)
    for position, earlier in repeats.items():
        # A log may come back with a column that it lacked, such as the shot.
        for key in BLANKS.keys() - {"file"}:
            columns[key][earlier] = columns[key][earlier] or incoming[key][position]
    fresh = [position for position in range(len(incoming["row"])) if position not in repeats]
    first_row = max(columns["row"]) + 1
    columns["file"] = [name or _NO_FILE for name in columns["file"]]
    for key, column in columns.items():
        numbers = range(first_row, first_row + len(fresh))
        column.extend(numbers if key == "row" else (incoming[key][position] for position in fresh))
    records: dict[str, Any] = {key: column for key, column in columns.items() if any(column)}
    if notes := list(dict.fromkeys([*held.get("notes", ()), *new.get("notes", ())])):
        records["notes"] = notes[-_MOST_NOTES:]
    if added_from_row := first_row if fresh else held.get("added_from_row"):
        records["added_from_row"] = added_from_row
    return Merged(records, list(repeats))


def _filled(records: Mapping[str, Any]) -> Columns:
    """A copy with every column, whether or not the records have it."""
    count = len(records["distance_m"])
    columns = {key: list(records[key]) for key in REQUIRED_COLUMNS}
    columns |= {key: list(records.get(key) or [blank] * count) for key, blank in BLANKS.items()}
    columns["row"] = list(records.get("row") or range(1, count + 1))
    columns["file_row"] = list(records.get("file_row") or columns["row"])
    return columns


def _repeats(held: Columns, incoming: Columns) -> dict[int, int]:
    """For each incoming record that is already held, the position of the held one.

    The two have the same figures, and no date, shot, site or station that differs. A held record
    answers for one incoming record only, since two stations can read alike.
    """
    unmatched = defaultdict(list)
    for position in reversed(range(len(held["row"]))):
        unmatched[_figures(held, position)].append(position)
    repeats = {}
    for position in range(len(incoming["row"])):
        candidates = unmatched.get(_figures(incoming, position), [])
        names = _names(incoming, position)
        for place in reversed(range(len(candidates))):
            pairs = zip(names, _names(held, candidates[place]), strict=True)
            if all(ours == theirs or not (ours and theirs) for ours, theirs in pairs):
                repeats[position] = candidates.pop(place)
                break
    return repeats


def _figures(columns: Columns, position: int) -> tuple[str, ...]:
    # Rounded, so that a change of units in the file does not make a record new.
    numbers = (f"{columns[key][position]:.6g}" for key in REQUIRED_COLUMNS)
    return (*numbers, columns["censored"][position])


def _names(columns: Columns, position: int) -> list[str]:
    names = [columns[key][position].strip().casefold() for key in ("shot", "site", "station")]
    return [*names, day_of(columns["date"][position])]
