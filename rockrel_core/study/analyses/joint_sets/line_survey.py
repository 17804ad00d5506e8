"""Survey files that follow a line: a scanline with distances, or an oriented core log."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from rockrel_core.errors import InputError
from rockrel_core.files.tables import Choices, Layout, Reading, Wanted, find_layout
from rockrel_core.files.tables.headers import fit
from rockrel_core.study.analyses.joint_sets import survey
from rockrel_core.study.analyses.joint_sets.spec import (
    BESIDE_EACH_PLANE,
    MAX_PLANES,
    JointSetsSpec,
)

Kind = Literal["planes", "scanline", "core"]
_LINES = ("hole", "borehole", "drillhole", "scanline", "traverse", "line", "bh")
_OF_A_JOINT = "joint|plane|pole|structure|lineation|slip|striae"
_MEASURES = "trend|plunge|dip|azimuth|azi|bearing|inclination|depth|distance|length|diameter|size"


def _of_a_line(*names: str) -> str:
    return "|".join(f"{line} {name}" for line in _LINES for name in names)


_TREND = Wanted(
    "line_trend",
    "Scanline trend",
    [_of_a_line("trend", "azimuth", "azi", "az", "bearing", "direction")],
    "deg",
    required=False,
    at_least=0,
    at_most=360,
    example=(90, 90, 90),
)
_PLUNGE = Wanted(
    "line_plunge",
    "Scanline plunge",
    [_of_a_line("plunge", "dip", "inclination")],
    "deg",
    required=False,
    at_least=-90,
    at_most=90,
    example=(0, 0, 0),
)
_DISTANCE = Wanted(
    "distance",
    "Distance",
    ["distance|chainage|tape"],
    "m",
    never="trace|length|spacing|previous|between|apart|aperture|water|collar|total|below|vertical",
    doubtful="depth|position",
    required=False,
    dispensable=True,
    example=(0.4, 1.1, 1.5),
)
_NAME = Wanted(
    "line_name",
    "Scanline name",
    [_of_a_line("id", "name", "no", "number") + "|bhid", "hole|borehole|scanline|traverse"],
    never=_MEASURES,
    required=False,
)
_ALPHA = Wanted(
    "alpha", "Alpha", ["alpha|alfa|α"], "deg", at_least=0, at_most=90, example=(58, 55, 31)
)
_BETA = Wanted("beta", "Beta", ["beta|β"], "deg", at_least=0, at_most=360, example=(321, 323, 140))
# In a core log a bare "azimuth" or "plunge" is the hole's. A bare "dip" may be the joint's.
_OF_CORE = (
    replace(_DISTANCE, label="Depth", names=["depth|distance"], doubtful="from|position"),
    replace(
        _TREND,
        label="Hole trend",
        doubtful="trend|azimuth|bearing",
        never=f"{_OF_A_JOINT}|dip",
        example=(225, 225, 225),
    ),
    replace(
        _PLUNGE, label="Hole plunge", doubtful="plunge", never=_OF_A_JOINT, example=(45, 45, 45)
    ),
    _ALPHA,
    _BETA,
    replace(_NAME, label="Hole name"),
)
_ALONG_A_SCANLINE = (_DISTANCE, _TREND, _PLUNGE, _NAME)
WANTED: dict[Kind, tuple[Wanted, ...]] = {
    "planes": tuple(survey.WANTED),
    "scanline": (*survey.WANTED, *_ALONG_A_SCANLINE),
    "core": _OF_CORE,
}


def kind_of(spec: JointSetsSpec, data: bytes) -> Kind:
    """The kind of a study's file, from the study's keys and the file's headers."""
    named = set(spec.columns or ())
    is_referenced = spec.core_reference or spec.core_reference_trend_deg is not None
    if is_referenced or named & {"alpha", "beta"}:
        return "core"
    if "dip" not in named and _is_only_a_core_log(data, spec.sheet):
        return "core"
    has_line = spec.scanline or named & {want.key for want in _ALONG_A_SCANLINE}
    return "scanline" if has_line else "planes"


def layout_of_upload(kind: Kind, data: bytes, wanted: Sequence[Wanted], choices: Choices) -> Layout:
    """A core log is refused as any other kind, where α and β might be chosen as dip and strike."""
    if kind != "core" and not choices.columns and _is_only_a_core_log(data, choices.sheet):
        raise InputError("data", "holds the angles α and β. Choose “Oriented core” above.")
    return find_layout(data, wanted, choices)


def _is_only_a_core_log(data: bytes, sheet: str | None) -> bool:
    try:
        as_core = find_layout(data, (_ALPHA, _BETA), Choices(sheet=sheet))
    except InputError:
        return False
    if len(as_core.columns) < 2:
        return False
    columns = find_layout(data, survey.WANTED, Choices(sheet=sheet)).columns
    return "dip" not in columns or columns.keys().isdisjoint(("dip_direction", "strike"))


def study_keys(kind: Kind, reading: Reading) -> dict[str, Any]:
    """What a file changes in the study. None removes a key that an earlier survey left."""
    keys: dict[str, Any] = dict.fromkeys(
        ("planes_deg", "core_deg", "plane_files", "synthetic", *BESIDE_EACH_PLANE)
    )
    if len(reading) > MAX_PLANES:
        raise InputError("data", f"has more than {MAX_PLANES:,} planes. Split it by domain.")
    _leave_out_rows_with_no_line(reading)
    if kind == "core":
        keys["core_deg"] = _pairs(reading, "alpha", "beta")
    else:
        keys |= survey.study_keys(reading)
        _doubt_unused_columns(reading)
    if "line_trend" in reading:
        keys["lines_deg"] = _pairs(reading, "line_trend", "line_plunge")
    if "distance" in reading:
        keys["distances_m"] = _distances(reading)
    if keys["distances_m"] and "line_name" in reading:
        keys["line_names"] = _filled_down(reading.texts["line_name"])
    return keys


def _pairs(reading: Reading, first: str, second: str) -> list[list[float]]:
    return np.column_stack([reading.numbers[first], reading.numbers[second]]).tolist()


def _leave_out_rows_with_no_line(reading: Reading) -> None:
    missing = [key for key in ("line_trend", "line_plunge") if key not in reading]
    if len(missing) == 1:
        problem = "the direction of a scanline or hole needs both a trend and a plunge."
        advice = f"Say which column is its {missing[0].removeprefix('line_')}."
        raise InputError(f"columns.{missing[0]}", f"{problem} {advice}")
    if missing:
        return
    blank = np.isnan(reading.numbers["line_trend"] + reading.numbers["line_plunge"])
    reason = "the trend or plunge of its scanline or hole is blank"
    reading.leave_out(dict.fromkeys(np.flatnonzero(blank).tolist(), reason))
    header = reading.header("line_plunge")
    if "plunge" not in header.lower() and reading.numbers["line_plunge"].min() >= 0:
        reading.assumed.append(
            f"“{header}” was read as the angle below the horizontal. Check that it is not "
            "measured upward, or from the vertical."
        )


def _doubt_unused_columns(reading: Reading) -> None:
    trends = [header.text for header in reading.layout.headers if fit(header, _TREND)]
    if trends and "line_trend" not in reading:
        reading.assumed.append(
            f"“{trends[0][:60]}” was not used, so the planes are not weighted by it. To use it, "
            "read the file as a scanline, or name it in a study as columns.line_trend."
        )
    names = {word for header in reading.layout.headers for word in header.name}
    if names & {"alpha", "alfa", "α"} and names & {"beta", "β"}:
        reading.assumed.append(
            f"The angles α and β were not used, and “{reading.header('dip')}” was read as the dip "
            "of each joint. If it is the dip of the hole, read the file as an oriented core log."
        )


def _distances(reading: Reading) -> list[float] | None:
    """One joint with no distance would make a gap look wider than it is."""
    blank = reading.rows[np.isnan(reading.numbers["distance"])]
    if len(blank):
        reading.assumed.append(
            f"“{reading.header('distance')}” has no number in {len(blank):,} of the rows, first in "
            f"row {blank[0]}, so no spacing is given. Fill in those cells, or remove the rows."
        )
        return None
    return reading.numbers["distance"].tolist()


def _filled_down(names: list[str]) -> list[str]:
    """A log often names its line on the first row only."""
    filled = names[:1]
    for name in names[1:]:
        filled.append(name or filled[-1])
    return filled
