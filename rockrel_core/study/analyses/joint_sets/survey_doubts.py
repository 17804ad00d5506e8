"""Checking the columns chosen in a joint survey against the unused ones."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.files.tables import Choices, Layout, Wanted, doubts, headers
from rockrel_core.files.tables.headers import read_header, words
from rockrel_core.rockmass import notation

OF_A_LINE = "rake|pitch|slip|striae|lineation|scanline|traverse|hole|borehole|face"
DIRECTION = (
    "direction|dir|azimuth|azimut|azimute|direccion|direcao|direccao|sentido|rumo|richtung|yon|"
    "yonu|arah"
)
_TOWARD = f"{DIRECTION}|to|toward|towards|side|sense|dip|dipping|hacia|lado|vers|sens"
_LINES = (
    "line|lineation|lineations|slickenline|slickenlines|striae|striation|striations|axis|hinge|"
    "linea|lineacion|estria|estrias|eje|linha|lineacao|eixo|ligne|strie|linie|garis|线理|"
    "linear orientation|linear feature|linear structure|linear element"
)
# "Lineation" keeps its stem in most languages.
_LINE_STEM = re.compile(r"linea[cstz]|cizgi")
_PLANES = {"p", "plane", "planes", "planar", "plano", "plan", "flache", "duzlem", "bidang", "面"}
_KINDS = "type|kind|class|feature|structure|tipo|typ|tip|tur|jenis|类型"
_NOT_A_COUNT = (
    "id|set|family|familia|domain|station|site|group|cluster|quality|sense|type|jrc|jr|ja|jn|jcs|"
    "roughness|weathering|aperture|persistence|length|spacing|distance|depth|water|termination|"
    f"shape|infill|filling|level|bench|class|code|{OF_A_LINE}"
)
_REMARKS = "note|comment|remark|description|rock|lithology|unit|location|name"
_NOT_AN_ANGLE = f"{_NOT_A_COUNT}|no|number|x|y|z|easting|northing|elevation|latitude|longitude"
_DIRECTIONS = ("dip_direction", "strike")
_SOME = 0.3
_MOSTLY = 0.8
_LARGEST_USUAL_COUNT = 50


def review(layout: Layout, wanted: Mapping[str, Wanted], choices: Choices) -> None:
    _match_planes_in_one_cell(layout, wanted, choices)
    if "dip" not in layout.columns:
        return
    _match_kind(layout, wanted["kind"], choices)
    _match_quantity(layout, wanted["quantity"], choices)
    for key, steepest in (("dip", 90), ("dip_direction", 360), ("strike", 360)):
        if not is_in_one_cell(layout):
            could_be = {c for c in layout.unused() if _holds_angles(layout, c, steepest)}
            doubts.weigh_names(layout, wanted[key], choices, could_be.__contains__)
    if all(key in layout.columns for key in _DIRECTIONS):
        for want in (wanted[key] for key in _DIRECTIONS):
            if doubts.is_guessed(layout, want, choices) and (
                why := doubts.not_understood(layout, want)
            ):
                doubts.ask_to_confirm(layout, want, why)
    if "strike" in layout.columns and "dip_direction" not in layout.columns:
        _look_for_the_side(layout, choices)


def is_in_one_cell(layout: Layout) -> bool:
    return any(layout.columns.get(key, -1) == layout.columns["dip"] for key in _DIRECTIONS)


def _free(layout: Layout) -> list[int]:
    return [c for c in range(len(layout.headers)) if c not in layout.columns.values()]


def _share(texts: Sequence[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(text)) for text in texts) / max(len(texts), 1)


def _holds_angles(layout: Layout, column: int, largest: float) -> bool:
    header, values = layout.headers[column], layout.sample.numbers[column]
    is_other = header.unit not in (None, "°") or headers.holds_any(header, _NOT_AN_ANGLE)
    return not is_other and bool(np.nanmin(values) >= 0 and np.nanquantile(values, 0.9) <= largest)


def _match_planes_in_one_cell(
    layout: Layout, wanted: Mapping[str, Wanted], choices: Choices
) -> None:
    """Such a column stands as the dip and as its direction too."""
    paired = [
        column
        for column, header in enumerate(layout.headers)
        if _share(layout.sample.filled(column), notation.two_angles) > 1 / 2
        and not headers.holds_any(header, f"{OF_A_LINE}|slope|date|sheet|page")
    ]
    dip = layout.columns.get("dip")
    if dip is not None and dip not in paired:
        return
    chosen = [layout.columns.get(key) for key in ("dip", *_DIRECTIONS) if key in choices.columns]
    paired = [column for column in paired if column in chosen] or paired
    if len(paired) != 1:
        if paired:
            layout.assign("dip", None)
            doubts.ask_which(layout, wanted["dip"], paired)
        return
    (column,) = paired
    stated = [k for k in _DIRECTIONS if k in choices.columns and layout.columns.get(k) == column]
    for key in (*_DIRECTIONS, "kind", "quantity"):
        if layout.columns.get(key) == column:
            layout.assign(key, None)
    layout.assign("dip", column)
    if direction := stated[0] if stated else _direction_in(layout, column, wanted):
        layout.assign(direction, column)
    else:
        layout.ask(
            "columns.dip_direction",
            f"{layout.title_and_position(column)} holds a dip and a direction in each "
            "cell. Choose it as the dip direction or as the strike, to say which it gives.",
        )


def _direction_in(layout: Layout, column: int, wanted: Mapping[str, Wanted]) -> str | None:
    """Whether the cells give dip directions or strikes, by the header or else by custom."""
    header, texts = layout.headers[column], layout.sample.filled(column)
    if headers.holds_any(header, "|".join(wanted["dip_direction"].names)):
        return "dip_direction"
    if headers.holds_any(header, "|".join(wanted["strike"].names)):
        return "strike"
    pairs = [pair for text in texts if (pair := notation.two_angles(text))]
    if any(notation.has_dip_letter(part) for pair in pairs for part in pair):
        return "strike"
    if all("∠" in text for text in texts):
        return "dip_direction"
    is_plain = all(notation.number(part) is not None for pair in pairs for part in pair)
    if is_plain and notation.place_of_dip(pairs) == 0:
        layout.assumed.append(f"{layout.title(column)} was read as dip / dip direction: check.")
        return "dip_direction"
    return None


def is_a_line(kind: str) -> bool:
    """Whether a cell of the Type column marks a lineation. "Line 2" names a scanline."""
    said = read_header(kind)._replace(name=words(kind))
    is_numbered = any(re.fullmatch(r"\d+|[a-z]", word) for word in said.name[1:])
    is_plane = not _PLANES.isdisjoint(said.name)
    has_name = headers.holds_any(said, _LINES) or any(map(_LINE_STEM.match, said.name))
    is_named = has_name and not is_numbered and not is_plane
    return is_named or said.name in (("l",), ("lin",), ("linear",), ("线",))


def _match_kind(layout: Layout, want: Wanted, choices: Choices) -> None:
    """The column that tells lines from planes is known by its values."""
    if want.key in choices.columns:
        return
    layout.assign(want.key, None)
    for column in _free(layout):
        kinds = {words(text): is_a_line(text) for text in set(layout.sample.filled(column))}
        lines = {said for said, is_line in kinds.items() if is_line}
        others = kinds.keys() - lines
        is_kind = headers.holds_any(layout.headers[column], _KINDS)
        is_spelt_out = any(said not in (("l",), ("linear",)) for said in lines)
        are_planes = bool(others) and all(not _PLANES.isdisjoint(said) for said in others)
        if lines and (are_planes or (is_spelt_out and is_kind)):
            layout.assign(want.key, column)
            return
        if lines and (is_kind or (is_spelt_out and others and len(kinds) < 20)):
            layout.ask(
                f"columns.{want.key}",
                f"{layout.title_and_position(column)} may mark some rows as lineations, "
                "which are not planes. To leave them out, choose it as the type; or none (0).",
            )
    dip = layout.headers[layout.columns["dip"]]
    is_mixed = headers.holds_any(dip, "plunge|plg") and "dip" not in choices.columns
    has_only_planes = any(
        (names := set(map(words, layout.sample.filled(column))))
        and all(not _PLANES.isdisjoint(said) for said in names)
        for column in _free(layout)
    )
    if is_mixed and not has_only_planes and not layout.is_asked(f"columns.{want.key}"):
        layout.ask(
            f"columns.{want.key}",
            f"{layout.title(layout.columns['dip'])} may hold the plunges of lines too. Say which "
            "column tells lines from planes, or choose none (0) if every row is a plane.",
        )


def _match_quantity(layout: Layout, want: Wanted, choices: Choices) -> None:
    if want.key in choices.columns:
        return
    layout.assign(want.key, None)
    named, unnamed = [], []
    for column in layout.unused():
        header = layout.headers[column]
        fit = headers.fit(header, want)
        is_plain = fit and not headers.unknown_words(header, want)
        counts = layout.sample.numbers[column]
        counts = counts[np.isfinite(counts)]
        if _is_numbering(counts) or header.unit or headers.holds_any(header, _NOT_A_COUNT):
            continue
        if fit and (fit.rank == 0 or _could_be_counts(counts)):
            # "No. joints" counts them, but "Fracture frequency" is for a metre.
            is_named = fit.rank == 0 or (fit.rank == 1 and fit.spare_letters < 5)
            named.append((column, bool(is_plain and is_named)))
        elif _could_be_counts(counts) and _is_a_tally(counts):
            named.append((column, False))
        elif _could_be_counts(counts):
            unnamed.append(column)
    certain = [column for column, is_certain in named if is_certain]
    if len(certain) == 1:
        layout.assign(want.key, certain[0])
    elif named:
        titles = " or ".join(layout.title_and_position(c) for c, _ in named[:5])
        layout.ask(
            f"columns.{want.key}",
            f"{titles} may say how many joints each row stands for. Choose it as the quantity, or "
            "choose none (0).",
        )
    elif unnamed:
        layout.assumed.append(
            f"{layout.title(unnamed[0])} was not read. If it says how many joints each row stands "
            "for, choose it as the quantity."
        )


def _is_numbering(counts: Array) -> bool:
    return len(counts) > 3 and bool(np.mean(np.diff(counts) == 1) > _MOSTLY)


def _could_be_counts(counts: Array) -> bool:
    is_small = (counts % 1 == 0) & (counts >= 1) & (counts <= _LARGEST_USUAL_COUNT)
    repeats = len(set(counts)) < len(counts)
    return bool(is_small.all() and repeats and (np.diff(counts) < 0).any())


def _is_a_tally(counts: Array) -> bool:
    """Counts are most often one and skip values. The numbers of sets or classes skip none."""
    values, rows = np.unique(counts, return_counts=True)
    return bool(values[rows.argmax()] == 1 and values[-1] > len(values) + 1)


def _may_name_sides(layout: Layout, column: int) -> bool:
    """Whether a column of a few short words could be compass points in another language."""
    header = layout.headers[column]
    cells = set(layout.sample.filled(column))
    are_names = all(re.fullmatch(r"[^\W\d]{1,10}(?:[ -][^\W\d]{1,5})?", cell) for cell in cells)
    if not are_names or not 0 < len(cells) <= len(notation.COMPASS):
        return False
    if header.name and set(header.name) <= set(words(_TOWARD)):
        return True
    # Strikes that keep to half of the compass suggest that the right-hand rule was not used.
    strikes = layout.sample.numbers[layout.columns["strike"]]
    is_halved = not np.any(strikes > 180) or not np.any((strikes > 90) & (strikes < 270))
    is_other = headers.holds_any(header, f"{_NOT_A_COUNT}|{_KINDS}|{_REMARKS}")
    return is_halved and column == layout.columns["dip"] + 1 and not is_other


def _look_for_the_side(layout: Layout, choices: Choices) -> None:
    """A strike fits two planes. An unused column may say which of them is meant."""
    if "dip_letter" in layout.columns or "dip_letter" in choices.columns:
        return
    dip = layout.columns["dip"]
    dips = layout.sample.filled(dip)
    if is_in_one_cell(layout):
        dips = [part for text in dips for part in notation.two_angles(text) or ()]
    if any(map(notation.has_dip_letter, dips)):
        return
    strikes = layout.sample.numbers[layout.columns["strike"]]
    for column in _free(layout):
        header, title = layout.headers[column], layout.title_and_position(column)
        if headers.holds_any(header, f"{OF_A_LINE}|wall|slope"):
            continue
        cells = layout.sample.filled(column)
        lettered = _share(cells, notation.is_compass_point)
        is_left_or_right = {"L", "R"} == {cell.upper() for cell in cells}
        if lettered > _SOME and not is_left_or_right:
            is_about_the_dip = set(header.name) <= set(words(_TOWARD))
            if column == dip + 1 and lettered > 1 / 2 and is_about_the_dip:
                layout.assign("dip_letter", column)
                layout.assumed.append(f"{title} was taken as the direction of each dip: check.")
                return
            layout.ask(
                "columns.dip_letter",
                f"{title} holds compass points. If they give the direction of each dip, choose it "
                "as the dip letter. If not, choose none (0).",
            )
        elif not is_left_or_right and _may_name_sides(layout, column):
            layout.ask(
                "columns.dip_letter",
                f"{title} may give the direction of each dip. If it does, write its cells as N, "
                "NE, E and so on. If not, choose none (0) as the dip letter.",
            )
        elif "dip_direction" not in choices.columns and layout.sample.is_numeric(column):
            turns = (layout.sample.numbers[column] - strikes) % 360
            turns = turns[np.isfinite(turns)]
            is_square = len(turns) and np.mean(np.abs(turns % 180 - 90) < 5) > _MOSTLY
            if is_square and (turns > 180).any():
                layout.ask(
                    "columns.dip_direction",
                    f"{title} is at right angles to the strike. If it is the dip direction, choose "
                    "it. If not, choose none (0).",
                )
