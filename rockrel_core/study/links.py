"""`from`: an input that is the live result of another case."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, get_args, get_origin

from rockrel_core.errors import InputError, suggestion
from rockrel_core.study import registry
from rockrel_core.study.analysis import Offer
from rockrel_core.study.spec import Spec, is_table, locate
from rockrel_core.study.tables import StudyTable, read

FROM = "from"


class Slot(NamedTuple):
    """A place where a link may stand. `table` is its declaration, if it holds a table of keys."""

    path: str
    key: str
    source_analysis: str
    table: type[Spec] | None

    @property
    def offer(self) -> Offer:
        return registry.analysis(self.source_analysis).offers[self.key]

    @property
    def home(self) -> str:
        """The path of the table that the linked values go into."""
        return self.path if self.table else self.path.rpartition(".")[0]

    @property
    def top(self) -> str:
        return self.path.partition(".")[0]

    def place_of(self, name: str) -> str:
        """The path of one of the linked values."""
        return f"{self.home}.{name}".lstrip(".")


class Link(NamedTuple):
    slot: Slot
    source: str
    options: Mapping[str, Any]

    @property
    def written(self) -> StudyTable:
        return {FROM: self.source, **self.options}


def slots(table: Any, spec: type[Spec], prefix: str = "") -> Iterator[Slot]:
    """Every place in this table that could take a link, whether or not it is filled."""
    for key in spec.model_fields:
        kind, meta, _ = locate(spec, key)
        value = read(table, key)
        places = {key: value}
        if get_origin(kind) is list:
            kind = get_args(kind)[0]
            rows = value if is_table(kind) and isinstance(value, list) else []
            places = {f"{key}.{position}": row for position, row in enumerate(rows)}
        for place, held in places.items():
            if meta.source:
                yield Slot(prefix + place, key, meta.source, kind if is_table(kind) else None)
            if is_table(kind) and isinstance(held, dict):
                yield from slots(held, kind, f"{prefix}{place}.")


def links_in(table: Mapping[str, Any], spec: type[Spec]) -> list[Link]:
    """The links that a table states. One that stands where none can is refused."""
    written = dict(_marked(table))
    if not written:
        return []
    by_path = {slot.path: slot for slot in slots(table, spec)}
    links = []
    for path, node in written.items():
        if path not in by_path:
            takers = ", ".join(by_path) or "none in this analysis"
            problem = f"cannot be linked to another case. The keys that take `from` are: {takers}."
            raise InputError(path, problem)
        slot = by_path[path]
        if not isinstance(node[FROM], str):
            raise InputError(f"{path}.{FROM}", "must be the name of a case, in quotes.")
        known = [FROM, *slot.offer.options]
        for key in () if slot.table else node.keys() - known:
            raise InputError(f"{path}.{key[:80]}", f"is not a known key. {suggestion(key, known)}")
        options = {key: node[key] for key in slot.offer.options if key in node}
        links.append(Link(slot, node[FROM], options))
    return links


def _marked(node: Any, path: str = "") -> Iterator[tuple[str, StudyTable]]:
    if isinstance(node, dict):
        if FROM in node and path:
            yield path, node
        for key, value in node.items():
            yield from _marked(value, f"{path}.{key}" if path else key)
    elif isinstance(node, list) and node and isinstance(node[0], dict):
        for position, entry in enumerate(node):
            yield from _marked(entry, f"{path}.{position}")


def fill(table: StudyTable, link: Link, values: Mapping[str, Any]) -> None:
    """Put the linked values in place of the link. Keys stated beside `from` override them."""
    home = read(table, link.slot.home)
    if link.slot.table:
        stated = {key: value for key, value in home.items() if key not in link.written}
        home.clear()
        home.update({**values, **stated})
        return
    del home[link.slot.key]
    for key, value in values.items():
        # A mark such as "unverified" holds if either case sets it.
        home[key] = home.get(key, False) or value if isinstance(value, bool) else value


def restore(table: StudyTable, before: StudyTable, link: Link, values: Mapping[str, Any]) -> None:
    """The reverse of `fill`, after an edit. A link whose values were all replaced is dropped.

    `before` is the filled table as it was, which tells where a row of a list has moved.
    """
    home = _home_after_edit(table, before, link, values)
    if not isinstance(home, dict):
        return
    unchanged = [key for key, value in values.items() if home.get(key) == value]
    if link.slot.table:
        if unchanged or not values:
            stated = {key: value for key, value in home.items() if key not in unchanged}
            home.clear()
            home.update(link.written | stated)
    elif home.get(link.slot.key) == values.get(link.slot.key):
        for key in unchanged:
            del home[key]
        home[link.slot.key] = link.written


def _home_after_edit(
    table: StudyTable, before: StudyTable, link: Link, values: Mapping[str, Any]
) -> Any:
    steps = link.slot.home.split(".")
    depth = next((i for i, step in enumerate(steps) if step.isdigit()), None)
    if depth is None:
        return read(table, link.slot.home)
    list_path, inside = ".".join(steps[:depth]), ".".join(steps[depth + 1 :])
    rows, rows_before = read(table, list_path) or [], read(before, list_path) or []
    row_before = read(rows_before, steps[depth])
    if row_before is None:
        return None
    if len(rows) == len(rows_before):
        row = rows[int(steps[depth])]
        has_twin = rows_before.count(row_before) > 1
        if row == row_before or row_before not in rows or has_twin or not values:
            return read(table, link.slot.home)  # the row has not moved
    homes = [read(row, inside) for row in sorted(rows, key=lambda row: row != row_before)]
    free = [home for home in homes if isinstance(home, dict) and FROM not in home]
    same = [home for home in free if home == read(row_before, inside)]
    if same or not values:
        return next(iter(same), None)
    # A row that is as it was belongs to another link, or to none.
    others = [read(row, inside) for row in rows_before if row != row_before]
    edited = [home for home in free if home not in others]
    return next((home for home in edited if home.items() >= values.items()), None)
