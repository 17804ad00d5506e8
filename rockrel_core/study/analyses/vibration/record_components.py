"""Which columns of a monitoring log hold the PPV and its three components."""

import re
from collections.abc import Mapping

import numpy as np

from rockrel_core.files.tables import Choices, Layout, Wanted, doubts, headers
from rockrel_core.files.tables.headers import Header, words
from rockrel_core.study.analyses.vibration import record_words

# X, Y and Z need only be told apart: the largest of the three is used.
_AXES = {
    "vertical": f"z|{record_words.VERTICAL}",
    "transverse": f"t|y|{record_words.TRANSVERSE}",
    "longitudinal": f"l|r|x|rad|{record_words.LONGITUDINAL}",
}
KEYS = tuple(_AXES)
# These name axes only where all three are speeds.
_OTHER_AXES = {
    "vertical": "up|u d|ud|ch 3|channel 3|canal 3",
    "transverse": "h 2|horizontal 2|north|n s|ns|n|ch 2|channel 2|canal 2",
    "longitudinal": "h 1|horizontal 1|east|e w|ew|e|ch 1|channel 1|canal 1",
}
_JOINED = re.compile(r"(ppv|vpp|vel|v)([tvlrxyz])")
_SPEEDS = headers.units_for("mm_s")
_FEWEST_TO_JUDGE = 4


def is_setting(layout: Layout, column: int) -> bool:
    """Whether a column keeps to a value or two, as a trigger level or a limit does."""
    values = layout.sample.numbers[column]
    values = values[np.isfinite(values)]
    is_bound = any(text[0] in "<>" for text in layout.sample.filled(column))
    distinct = len(set(values))
    return len(values) >= _FEWEST_TO_JUDGE * distinct > 0 and distinct <= 3 and not is_bound


def match(layout: Layout, wanted: Mapping[str, Wanted], choices: Choices) -> None:
    """With no column for the PPV itself, the vertical component stands as `ppv`."""
    chosen = {layout.columns[key] for key in choices.columns if key in layout.columns}
    by_axis = _by_axis(layout, wanted["ppv"])
    components = {column for columns in by_axis.values() for column in columns}
    for key, columns in by_axis.items():
        if key in choices.columns:
            continue
        is_open = chosen.isdisjoint(columns)
        layout.assign(key, columns[0] if is_open and len(columns) == 1 else None)
        if is_open and len(columns) > 1:
            doubts.ask_which(layout, wanted[key], columns)
    if "ppv" not in choices.columns:
        _match_ppv(layout, wanted["ppv"], choices, components | chosen)
    if "ppv" in layout.columns:
        _ask_about_empty(layout, choices, has_overall_ppv(layout, wanted["ppv"]))
    for key in ("ppv", *KEYS):
        column = layout.columns.get(key)
        if column is not None and column in components:
            # The T of "PPV (T)" names an axis, not tonnes or an unknown unit.
            header = layout.headers[column]
            unit = header.unit if header.unit in _SPEEDS else None
            layout.headers[column] = header._replace(unit=unit, aside="")


def _ask_about_empty(layout: Layout, choices: Choices, has_overall: bool) -> None:
    for key in KEYS if has_overall else ("ppv", *KEYS):
        column = layout.columns.get(key)
        if column is None or key in choices.columns or layout.sample.is_numeric(column):
            continue
        first = "".join(layout.sample.filled(column)[:1])[:20]
        if has_overall and not first:
            continue
        holds = f"holds “{first}” in place of numbers" if first else "is blank"
        layout.ask(
            f"columns.{key}",
            f"{layout.title(column)} {holds}, so the largest component is not known. Correct the "
            f"file, or choose {'another column' if key == 'ppv' else 'no column (0)'} for it.",
        )


def _match_ppv(layout: Layout, want: Wanted, choices: Choices, taken: set[int]) -> None:
    read = [key for key in KEYS if key in layout.columns]
    elsewhere = {column for key, column in layout.columns.items() if key != "ppv"}
    ranks = {}
    for column, header in enumerate(layout.headers):
        fit = None if column in taken | elsewhere else headers.fit(header, want)
        if fit:
            is_odd = bool(headers.unknown_words(header, want)) or is_setting(layout, column)
            ranks[column] = (is_odd, fit.rank, fit.spare_letters > 0)
    can_stand_in = len(read) > 1 or "vertical" in read
    if can_stand_in:
        ranks = {
            column: rank
            for column, rank in ranks.items()
            if not rank[0] and rank[1] < len(want.names) and layout.sample.filled(column)
        }
    best = [column for column, rank in ranks.items() if rank == min(ranks.values())]
    if len(best) > 1:
        layout.assign("ppv", None)
        doubts.ask_which(layout, want, best)
    elif best:
        layout.assign("ppv", best[0])
        if len(read) == 1 and read[0] not in choices.columns:
            layout.assign(read[0], None)  # beside a PPV, a lone V may be any other speed
    elif can_stand_in:
        layout.assign("ppv", layout.columns[read[0]])
        if read[0] not in choices.columns:
            del layout.columns[read[0]]


def _by_axis(layout: Layout, ppv: Wanted) -> dict[str, list[int]]:
    """The columns that are headed as components."""
    marked: dict[str, list[int]] = {key: [] for key in KEYS}
    bare: dict[str, list[int]] = {key: [] for key in KEYS}
    named = [_said(header) for header in layout.headers]
    has_z = any("z" in said.name for said in named)
    for column, said in enumerate(named):
        axis, rest = _axis(said, has_z)
        if not axis or headers.unknown_words(rest, ppv) or headers.holds_any(rest, "pvs|vector"):
            continue
        if said.unit or rest.name:
            marked[axis].append(column)
        elif said.name not in (("x",), ("y",), ("z",)):
            bare[axis].append(column)
    by_axis = {key: marked[key] or bare[key] for key in KEYS}
    if len(by_axis["longitudinal"]) > 1:  # a bare R beside L is the distance
        by_axis["longitudinal"] = [
            column for column in by_axis["longitudinal"] if column != layout.columns.get("distance")
        ]
    if not all(by_axis.values()):
        otherwise = {key: marked[key] or _speeds_named(named, key, ppv) for key in KEYS}
        by_axis = otherwise if all(otherwise.values()) else by_axis
    if not all(by_axis.values()):
        by_axis = _under_one_heading(layout, ppv) or {
            # Alone, T may be a time and Long a longitude.
            key: marked[key] or [c for c in bare[key] if _is_spelt_out(named[c])]
            for key in KEYS
        }
    distance = layout.columns.get("distance")
    return {key: [c for c in columns if c != distance] for key, columns in by_axis.items()}


def _speeds_named(named: list[Header], axis: str, ppv: Wanted) -> list[int]:
    of_axis = set(words(_OTHER_AXES[axis]))
    columns = []
    for column, said in enumerate(named):
        rest = said._replace(name=tuple(word for word in said.name if word not in of_axis))
        is_speed = said.unit or headers.fit(rest, ppv)
        is_named = headers.holds_any(said, _OTHER_AXES[axis])
        if is_speed and is_named and not headers.unknown_words(rest, ppv):
            columns.append(column)
    return columns


def _is_spelt_out(said: Header) -> bool:
    return len("".join(said.name)) > 1 and said.name not in (("long",), ("rad",))


def _under_one_heading(layout: Layout, ppv: Wanted) -> dict[str, list[int]]:
    """Three columns under a PPV heading are its components, whatever each is called."""
    triples = [
        span
        for span in layout.spans
        if len(span) == len(KEYS)
        and all(headers.fit(layout.headers[column], ppv) for column in span)
        and not any(is_setting(layout, column) for column in span)
    ]
    if len(triples) != 1:
        return {}
    first, *others = (layout.headers[column].name for column in triples[0])
    heading = tuple(word for word in first if all(word in other for other in others))
    if headers.unknown_words(Header("", heading, layout.headers[triples[0][0]].unit), ppv):
        return {}
    return {key: [column] for key, column in zip(KEYS, triples[0], strict=True)}


def _said(header: Header) -> Header:
    """A header with only a speed for its unit, and with "Vx" or "PPVT" as two words."""
    is_speed = header.unit in _SPEEDS
    parts: list[str] = []
    for word in header.name if is_speed else words(header.text):
        joined = _JOINED.fullmatch(word)
        parts += joined.groups() if joined else [word]
    return Header(header.text, tuple(parts), header.unit if is_speed else None)


def _axis(said: Header, has_z: bool) -> tuple[str, Header]:
    """The axis that a header names, or "", and the header's other words."""
    axes = [key for key, names in _AXES.items() if headers.holds_any(said, names)]
    if len(axes) == 1:
        of_axis = set(words(_AXES[axes[0]]))
        return axes[0], said._replace(name=tuple(w for w in said.name if w not in of_axis))
    # V is the velocity itself in "V max", and beside a Z.
    if not axes and not has_z and said.name[-1:] == ("v",):
        return "vertical", said._replace(name=said.name[:-1])
    if not axes and not has_z and said.name[:2] in (("v", "ppv"), ("v", "peak")):
        return "vertical", said._replace(name=said.name[1:])
    if not axes and not has_z and said.name[:2] == ("ppv", "v"):
        return "vertical", said._replace(name=("ppv", *said.name[2:]))
    return "", said


def has_a_row_for_each(layout: Layout) -> int | None:
    """A column that says which component each row holds, if there is one."""
    for column in range(len(layout.headers)):
        names = set(layout.sample.filled(column))
        if len(names) == len(KEYS) and column not in layout.columns.values():
            said = [_said(headers.read_header(name)) for name in names]
            if {_axis(one, has_z=False)[0] for one in said} == set(KEYS):
                return column
    return None


def has_overall_ppv(layout: Layout, ppv: Wanted) -> bool:
    """Whether the `ppv` column is headed as the PPV itself, and not as one component."""
    column = layout.columns["ppv"]
    header = layout.headers[column]
    is_component = any(column in columns for columns in _by_axis(layout, ppv).values())
    is_plain = headers.fit(header, ppv) is not None and not headers.unknown_words(header, ppv)
    return is_plain and not is_component
