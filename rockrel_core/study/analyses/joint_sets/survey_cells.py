"""A survey's cells, made ready to be read: one angle in each, with English compass letters."""

import re
from collections.abc import Sequence
from functools import cache

from rockrel_core.errors import InputError
from rockrel_core.files.tables import Reading, Wanted
from rockrel_core.files.tables.headers import fit, holds_any, read_header
from rockrel_core.rockmass import notation

ROMANCE_DIP = "buzamiento|manteo|echado|pendage|mergulho"


def split(reading: Reading, dip: Wanted) -> None:
    """Part each cell into its dip and its direction."""
    cells = reading.texts["dip"]
    two_angles = cache(notation.two_angles)
    unparted = [place for place, cell in enumerate(cells) if not two_angles(cell)]
    reading.leave_out({i: f"“{cells[i][:20]}” is not a dip and a direction" for i in unparted})
    pairs = [pair for cell in reading.texts["dip"] if (pair := two_angles(cell))]
    by_header, by_angles = _place_of_dip(reading.header("dip"), dip), notation.place_of_dip(pairs)
    places = {by_header, by_angles} - {None}
    if not places and "∠" in cells[0]:
        places = {1}
    if len(places) != 1:
        title = reading.layout.title(reading.layout.columns["dip"])
        fault = "the angles are not in the header's order" if places else "either could be the dip"
        raise InputError(
            "data",
            f"has two angles in each cell of {title}, and {fault}. Head the column in their order, "
            "such as “Dip/Dip direction” or “Strike/Dip”.",
        )
    place = places.pop() or 0
    columns = reading.layout.columns
    other = "strike" if columns.get("strike") == columns["dip"] else "dip_direction"
    reading.texts["dip"] = [pair[place] for pair in pairs]
    reading.texts[other] = [pair[1 - place] for pair in pairs]


def _place_of_dip(header: str, dip: Wanted) -> int | None:
    """Whether a header such as "Strike/Dip" names the dip first (0) or second (1)."""
    for names in re.findall(r"[^()\[\]]+", header[:200]):
        parts = re.split(r"[/\\∠&,]| and | y | e ", names)
        is_dip = [fit(read_header(part), dip) is not None for part in parts]
        if len(parts) == 2 and sum(is_dip) == 1:
            return is_dip.index(True)
    return None


def translate_letters(reading: Reading, angles: Sequence[str]) -> None:
    """Put the compass letters of these columns into English. An O left in doubt stays an O."""
    keys = [key for key in angles if key in reading.texts]
    cells = {cell for key in keys for cell in reading.texts[key] if re.search("[OoLl]", cell)}
    if not cells:
        return
    every_cell = {cell for key in keys for cell in reading.texts[key]}
    is_romance = holds_any(read_header(reading.header("dip")), ROMANCE_DIP)
    o_means = notation.meaning_of_o(every_cell) or ("W" if is_romance else "O")
    english = {cell: notation.in_english(cell, o_means) for cell in cells}
    for key in keys:
        reading.texts[key] = [english.get(cell, cell) for cell in reading.texts[key]]
