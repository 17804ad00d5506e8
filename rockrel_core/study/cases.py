"""The cases of a study as they are written, and how they refer to each other.

A case's key is its place in the file: "planar_slope" for a top-level table, which has no name, and
"cases.East" for a named one.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

from rockrel_core.errors import InputError, suggestion
from rockrel_core.study import registry
from rockrel_core.study.analysis import named_under
from rockrel_core.study.links import FROM, Link, links_in
from rockrel_core.study.spec import Spec
from rockrel_core.study.tables import StudyTable

MAX_CASES = 200
MAX_NAME = 80
MAX_NOTES = 5000
NAMED = "cases."
ABOUT = ("analysis", "based_on", "without", "notes", "example")


def key_of(name: str) -> str:
    return NAMED + name


def name_of(key: str) -> str:
    """What `based_on` and `from` call the case."""
    return key.removeprefix(NAMED)


def title_of(key: str) -> str:
    """What a person calls the case."""
    return name_of(key) if key.startswith(NAMED) else registry.TITLES[key]


def check_name(name: str) -> None:
    if not name.strip() or len(name) > MAX_NAME or not name.isprintable():
        raise InputError("", f"a case needs a name of 1 to {MAX_NAME} characters, on one line.")


class Cases:
    """A view of the written tables, by key. Make a new one after any of them changes."""

    def __init__(self, written: Mapping[str, Mapping[str, Any]]) -> None:
        self.written = written
        self._links: dict[str, list[Link]] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(self.written)

    def check(self) -> None:
        """Refuse a missing case, a circle of references and a link of the wrong kind."""
        if len(self.written) > MAX_CASES:
            raise InputError("cases", f"a study holds at most {MAX_CASES} cases. Split it in two.")
        for key, table in self.written.items():
            with named_under(key[: len(NAMED) + MAX_NAME]):
                check_name(name_of(key))
                _check_about(key, table)
                if key.startswith(NAMED) and name_of(key) in self.written.keys() & registry.TITLES:
                    raise InputError("", "has the name of a top-level table. Rename the case.")
        for key in self.written:
            self.in_order(key)

    def find(self, name: object) -> str:
        """The key of the case with this name. A top-level table goes by its own name."""
        for key in (key_of(name), name) if isinstance(name, str) else ():
            if key in self.written:
                return key
        hint = suggestion(name, map(name_of, self.written))
        raise InputError("", f"there is no case named {str(name)[:MAX_NAME]}. {hint}")

    def base(self, key: str) -> str | None:
        if "based_on" not in self.written[key]:
            return None
        with named_under(f"{key}.based_on"):
            return self.find(self.written[key]["based_on"])

    def analysis(self, key: str) -> str:
        chain = [key]
        while (last := chain[-1]).startswith(NAMED) and "analysis" not in self.written[last]:
            base = self.base(last)
            if base is None:
                problem = "is missing. Name the analysis, or the case that this one is based_on."
                raise InputError(f"{last}.analysis", problem)
            if base in chain:
                raise self._circle([*chain[chain.index(base) :], base])
            chain.append(base)
        return self.written[last]["analysis"] if last.startswith(NAMED) else last

    def heading(self, key: str) -> str:
        """Such as "East (Planar slide)"."""
        analysis = registry.TITLES[self.analysis(key)]
        return f"{name_of(key)} ({analysis})" if key.startswith(NAMED) else analysis

    def spec(self, key: str) -> type[Spec]:
        return registry.analysis(self.analysis(key)).spec

    def stated(self, key: str) -> StudyTable:
        """The inputs that the case itself states, links included."""
        return {name: value for name, value in self.written[key].items() if name not in ABOUT}

    def links(self, key: str) -> list[Link]:
        if key not in self._links:
            spec = self.spec(key)
            with named_under(key):
                self._links[key] = links_in(self.stated(key), spec)
        return self._links[key]

    def source(self, key: str, link: Link) -> str:
        place = f"{key}.{link.slot.path}.{FROM}"
        with named_under(place):
            source = self.find(link.source)
        wanted, actual = link.slot.source_analysis, self.analysis(source)
        if actual != wanted:
            problem = f"{link.source} is a {actual} case, but this key links to a {wanted} case."
            raise InputError(place, problem)
        return source

    def sources(self, key: str) -> list[str]:
        """The cases that this one takes something from directly."""
        base = self.base(key)
        linked = [self.source(key, link) for link in self.links(key)]
        return list(dict.fromkeys([base, *linked] if base else linked))

    @cached_property
    def takers(self) -> dict[str, list[str]]:
        """For each case, the cases that take something from it directly."""
        takers: dict[str, list[str]] = {key: [] for key in self.written}
        for key in self.written:
            for source in self.sources(key):
                takers[source].append(key)
        return takers

    def in_order(self, key: str) -> list[str]:
        """This case and all that it depends on, each after its own sources."""
        graph: dict[str, list[str]] = {}
        waiting = [key]
        while waiting:
            if (case := waiting.pop()) not in graph:
                graph[case] = self.sources(case)
                waiting += graph[case]
        try:
            return list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            raise self._circle(error.args[1][::-1]) from None

    def _circle(self, keys: list[str]) -> InputError:
        first, second = keys[:2]
        place = "based_on"
        if self.base(first) != second:
            link = next(one for one in self.links(first) if self.source(first, one) == second)
            place = f"{link.slot.path}.{FROM}"
        names = " → ".join(map(name_of, keys))
        problem = f"makes a circle of references: {names}. Remove one based_on or from."
        return InputError(f"{first}.{place}", problem)


def _check_about(key: str, table: Any) -> None:
    if not isinstance(table, Mapping):
        raise InputError("", "must be a table of keys.")
    if "analysis" in table:
        analysis = table["analysis"]
        if not isinstance(analysis, str) or analysis not in registry.TITLES:
            raise InputError("analysis", f"is not known. {suggestion(analysis, registry.TITLES)}")
        if not key.startswith(NAMED) and analysis != key:
            raise InputError("analysis", "is set by the name of a top-level table. Remove it.")
    notes, without = table.get("notes", ""), table.get("without", [])
    if not isinstance(notes, str) or len(notes) > MAX_NOTES:
        raise InputError("notes", f"must be text in quotes, at most {MAX_NOTES:,} characters long.")
    if not isinstance(without, list) or not all(isinstance(path, str) for path in without):
        raise InputError("without", 'must list keys in quotes, such as ["anchor"].')
    if not isinstance(table.get("example", ""), str):
        raise InputError("example", "must be the name of an example, in quotes.")
    if without and "based_on" not in table:
        raise InputError("without", "leaves out inherited keys, so it needs based_on. Remove it.")
