"""Matching wanted columns to a table's headers, and finding their units."""

from collections.abc import Callable, Iterator, Sequence

from rockrel_core.errors import InputError, suggestion
from rockrel_core.files.tables import doubts, headers
from rockrel_core.files.tables.headers import Header, unit_named, units_for
from rockrel_core.files.tables.layout import Layout, find_table, listed
from rockrel_core.files.tables.sheets import open_sheets
from rockrel_core.files.tables.wanted import Choices, Wanted

FindLayout = Callable[[bytes, Sequence[Wanted], Choices], Layout]


def find_layout(data: bytes, wanted: Sequence[Wanted], choices: Choices) -> Layout:
    """Raises only if the file holds no table; anything a user can settle is a question."""
    layout = find_table(open_sheets(data), wanted, choices)
    match_columns(layout, wanted, choices)
    return layout


def match_columns(layout: Layout, wanted: Sequence[Wanted], choices: Choices) -> None:
    for name, given in (("columns", choices.columns), ("units", choices.units)):
        for key in given.keys() - {want.key for want in wanted}:
            problem = f"is not a known column. {suggestion(key, (want.key for want in wanted))}"
            raise InputError(f"{name}.{key[:80]}", problem)
    _find_columns(layout, wanted, choices)
    for want in wanted:
        if want.review:
            want.review(layout, {other.key: other for other in wanted}, choices)
    _find_units(layout, [want for want in wanted if want.key in layout.columns], choices)


def _chosen_columns(layout: Layout, choices: Choices) -> Iterator[tuple[str, int]]:
    width = len(layout.headers)
    for key, choice in choices.columns.items():
        found = headers.named(layout.headers, choice) if isinstance(choice, str) else [choice - 1]
        if len(found) == 1 and 0 <= found[0] < width:
            yield key, found[0]
        elif len(found) > 1:
            layout.ask(f"columns.{key}", f"several columns are “{choice}”. Give its position.")
        elif isinstance(choice, str):
            known = [header.text for header in layout.headers[:30] if header.text]
            hint = suggestion(choice, known) if known else "Give its position, from 1."
            layout.ask(f"columns.{key}", f"no column is headed “{choice[:60]}”. {hint}")
        elif choice:
            layout.ask(f"columns.{key}", f"must be from 1 to {width}, the file's last column.")


def _find_columns(layout: Layout, wanted: Sequence[Wanted], choices: Choices) -> None:
    for key, column in _chosen_columns(layout, choices):
        if column in layout.columns.values():
            layout.ask(f"columns.{key}", f"{layout.title(column)} is chosen twice. Change one.")
        layout.columns[key] = column
    taken = set(layout.columns.values())
    candidates = headers.candidates(layout.headers, wanted)
    for want in wanted:
        key, label = f"columns.{want.key}", want.in_a_sentence
        if want.key in choices.columns:
            if want.required and choices.columns[want.key] == 0:
                layout.ask(key, f"the {label} is needed. Say which column holds it.")
            continue
        ranks = {
            column: (fit.rank, fit.spare_letters > 0)
            for column, fit in candidates[want.key].items()
            if column not in taken
        }
        best = [column for column, rank in ranks.items() if rank == min(ranks.values())]
        if len(best) > 1:
            doubts.ask_which(layout, want, best)
        elif best:
            layout.columns[want.key] = best[0]
            if ranks[best[0]][0] == len(want.names):
                doubts.note_as_taken(layout, want)
        elif want.required and len(wanted) == len(layout.headers) == 1 and not layout.header_row:
            layout.columns[want.key] = 0
        elif want.required:
            layout.ask(key, _not_found(layout, label))
    if not layout.columns and not layout.questions:
        layout.ask(f"columns.{wanted[0].key}", _not_found(layout, wanted[0].in_a_sentence))


def _not_found(layout: Layout, label: str) -> str:
    if not layout.header_row:
        return f"the file has no header. Say which column, counting from 1, is the {label}."
    titles = listed([layout.title(c) for c, h in enumerate(layout.headers) if h.text], "and")
    return f"no column for the {label} was found among {titles}. Add one, or say which it is."


def _find_units(layout: Layout, wanted: Sequence[Wanted], choices: Choices) -> None:
    unstated = []
    for want in wanted:
        offered, column = units_for(want.unit), layout.columns[want.key]
        if not offered:
            continue
        header, key = layout.headers[column], f"units.{want.key}"
        stated = choices.units.get(want.key)
        unit = header.unit if stated is None else unit_named(stated)
        aside = headers.words(header.aside)
        is_scaled = any(word.isdigit() for word in aside)
        is_unknown = headers.unknown_words(Header("", aside, None), want)
        odd_aside = len(offered) > 1 and (is_scaled or is_unknown)
        if unit in offered:
            layout.units[want.key] = str(unit)
        elif stated is not None:
            layout.ask(key, f"must be {listed(offered, 'or')}, not “{stated[:20]}”.")
        elif header.unit or (odd_aside and want.unit != "deg"):
            problem = f"the unit of {layout.title(column)} is not {listed(offered, 'or')}."
            layout.ask(key, f"{problem} Say which it is.")
        else:
            unstated.append(want)
    is_us = not headers.US_UNITS.isdisjoint(layout.units.values())
    for want in unstated:
        offered, title = units_for(want.unit), layout.title(layout.columns[want.key])
        above = [u for line in layout.lines_above() for u in headers.units_in(line, str(want.unit))]
        others = [unit for unit in above if unit != offered[0] and want.unit not in ("s", "deg")]
        if is_us and not headers.US_UNITS.isdisjoint(offered):
            problem = f"{title} gives no unit, and other columns are in US units."
        elif others:
            problem = f"{title} gives no unit, and a line above the table mentions {others[0]}."
        else:
            continue
        layout.ask(f"units.{want.key}", f"{problem} Say whether it is {listed(offered, 'or')}.")
