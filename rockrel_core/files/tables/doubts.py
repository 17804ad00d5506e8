"""Asking about a column that was matched by its name, which is evidence and not proof."""

from collections.abc import Callable, Sequence

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.files.tables import headers
from rockrel_core.files.tables.layout import Layout, listed
from rockrel_core.files.tables.wanted import Choices, Wanted


def is_guessed(layout: Layout, want: Wanted, choices: Choices) -> bool:
    """Whether the reader chose this column by itself, and has not yet asked about it."""
    is_open = want.key in choices.columns or layout.is_asked(f"columns.{want.key}")
    return want.key in layout.columns and not is_open


def values_in_si(layout: Layout, column: int, want: Wanted) -> Array:
    """A column's first values, converted if its header gives a unit of this quantity."""
    unit, values = layout.headers[column].unit, layout.sample.numbers[column]
    if unit and unit in headers.units_for(want.unit):
        return np.asarray(headers.in_si(values, unit, str(want.unit)))
    return values


def ask_which(layout: Layout, want: Wanted, columns: Sequence[int], why: str = "") -> None:
    titles = listed([layout.title_and_position(c) for c in sorted(columns)], "and")
    problem = f"{titles} could each be the {want.in_a_sentence}. {why}"
    layout.ask(f"columns.{want.key}", f"{problem.strip()} Say which.")


def ask_to_confirm(layout: Layout, want: Wanted, why: str) -> None:
    column = layout.columns[want.key]
    layout.ask(
        f"columns.{want.key}",
        f"{layout.title_and_position(column)} may not be the {want.in_a_sentence}: {why}. "
        "Say which column is, even if it is this one.",
    )


def not_understood(layout: Layout, want: Wanted) -> str:
    """Why the chosen column's header leaves a doubt, or ""."""
    unknown = headers.unknown_words(layout.headers[layout.columns[want.key]], want)
    return f"“{' '.join(unknown)[:40]}” in its header is not understood" if unknown else ""


def note_as_taken(layout: Layout, want: Wanted) -> None:
    title = layout.title(layout.columns[want.key])
    note = f"{title} was taken as the {want.in_a_sentence}: check."
    if note not in layout.assumed:
        layout.assumed.append(note)


def weigh_names(
    layout: Layout, want: Wanted, choices: Choices, could_be: Callable[[int], bool]
) -> None:
    """Ask if an unused column has the same name, or could replace one that is half understood.

    `could_be(column)` says whether a column's values suit the quantity.
    """
    if not is_guessed(layout, want, choices):
        return
    suitable = [column for column in layout.unused() if could_be(column)]
    namesakes = [column for column in suitable if headers.fit(layout.headers[column], want)]
    doubt = not_understood(layout, want)
    if namesakes:
        ask_which(layout, want, [layout.columns[want.key], *namesakes])
    elif doubt and suitable:
        ask_to_confirm(layout, want, doubt)
    elif doubt:
        note_as_taken(layout, want)
