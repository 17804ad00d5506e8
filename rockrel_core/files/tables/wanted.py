"""What a caller wants from a table, and what a user may say about it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

from rockrel_core.files.export import Column, Table

if TYPE_CHECKING:
    from rockrel_core.files.tables.layout import Layout

Review = Callable[["Layout", Mapping[str, "Wanted"], "Choices"], None]


@dataclass(frozen=True)
class Wanted:
    """One column. `key` is its name in a study's `columns` and `units`.

    `names` are ranks of synonyms, best first: ["mic|charge per delay", "charge", "w"]. A name
    matches a header that holds its words, in any case; a name of one or two letters must be the
    whole header. Two headers of equal rank are refused. A header that holds one of `never`
    ("scaled|sd") does not match. One that matches only `doubtful` names is used with a warning.
    A word of a header that is in neither the names nor `fillers` is not understood.

    `unit` is the SI unit of the values, "" for a pure number, or None for text as typed.
    A row is left out if a `required` cell is blank, or any number is outside its limits.
    A `dispensable` cell that cannot be used counts as blank instead. A `censored` column may hold
    bounds such as <2. `example` holds the template's cells, in SI.

    `review` runs once every name is matched. It weighs the values and the unused columns, and may
    move columns or ask about them.
    """

    key: str
    label: str
    names: Sequence[str]
    unit: str | None = None
    _: KW_ONLY
    never: str = ""
    doubtful: str = ""
    fillers: str = ""
    required: bool = True
    dispensable: bool = False
    censored: bool = False
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    example: Sequence[Any] = ()
    review: Review | None = None

    @property
    def in_a_sentence(self) -> str:
        return self.label if self.label[1:2].isupper() else self.label[:1].lower() + self.label[1:]


@dataclass(frozen=True)
class Choices:
    """A user's corrections. A column is a header, a position from 1, or 0 for "not in the file"."""

    columns: Mapping[str, int | str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    decimal: str | None = None


def template(wanted: Sequence[Wanted]) -> bytes:
    """A CSV to fill in, in the units on show, of the columns that have an example."""
    columns = [Column(want.label, want.example, want.unit or "") for want in wanted if want.example]
    return Table("Template", columns).csv()
