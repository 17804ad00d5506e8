"""Adding a file's planes to a survey."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from rockrel_core.errors import InputError
from rockrel_core.files.tables import Reading
from rockrel_core.files.tables.repeats import repeated_rows
from rockrel_core.study.analyses.joint_sets.spec import MAX_PLANES
from rockrel_core.study.data_file import Adding, file_of_rows

_NEEDED_IN_BOTH = {
    "core_deg": "the angles α and β of a core log",
    "lines_deg": "the direction of each plane's scanline or hole",
    "distances_m": "a distance for each plane",
}


def adding(study_keys: Callable[[Reading], dict[str, Any]]) -> Adding:
    """`study_keys` gives the keys with which a file would replace the survey."""
    return Adding("planes", _held, partial(_merge, study_keys))


def _angles(table: Mapping[str, Any]) -> list[Any]:
    return list(table.get("planes_deg") or table.get("core_deg") or ())


def _held(table: Mapping[str, Any]) -> int:
    return 0 if table.get("synthetic") else len(_angles(table))


def _identities(table: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    angles = _angles(table)
    distances = table.get("distances_m") or [None] * len(angles)
    return [(*pair, distance) for pair, distance in zip(angles, distances, strict=False)]


def _merge(
    study_keys: Callable[[Reading], dict[str, Any]],
    table: Mapping[str, Any],
    reading: Reading,
    name: str,
) -> dict[str, Any]:
    new = study_keys(reading)
    for key, what in _NEEDED_IN_BOTH.items():
        if bool(table.get(key)) != bool(new.get(key)):
            which = "has" if new.get(key) else "has no column for"
            raise InputError(
                "data",
                f"{which} {what}, unlike the survey in this case, so the two cannot be joined. "
                "Read both in the same way, or give the file a case of its own.",
            )
    held_count, new_count = len(_angles(table)), len(_angles(new))
    repeats = repeated_rows(_identities(table), _identities(new))
    reading.skip_duplicates(repeats)
    if held_count + len(reading) > MAX_PLANES:
        raise InputError("data", f"has too many planes: a survey holds up to {MAX_PLANES:,}.")
    sources = list(table.get("plane_files", ()))
    if len(sources) != held_count:
        sources = [file_of_rows(table)] * held_count
    held = {**table, "plane_files": sources}
    new["plane_files"] = [name] * new_count
    if held.get("line_names") or new.get("line_names"):
        held["line_names"] = held.get("line_names") or sources
        new["line_names"] = new.get("line_names") or new["plane_files"]
    return {
        key: [*held[key], *(entry for place, entry in enumerate(new[key]) if place not in repeats)]
        for key in ("planes_deg", *_NEEDED_IN_BOTH, "line_names", "plane_files")
        if new.get(key)
    }
