"""Changes to a study's cases. Each gives new tables, and leaves the study as it was."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from rockrel_core.errors import InputError
from rockrel_core.study import cases, registry, tables
from rockrel_core.study.cases import ABOUT, MAX_CASES, MAX_NAME, MAX_NOTES, NAMED, key_of, name_of
from rockrel_core.study.document import Study
from rockrel_core.study.examples import example_behind
from rockrel_core.study.links import FROM, Link, Slot
from rockrel_core.study.resolving import rewritten
from rockrel_core.study.tables import StudyTable

Written = dict[str, Mapping[str, Any]]
_COPIED_IN_DOUBT = "Some inputs were copied from another case, with this warning:"


def free_name(study: Study, wanted: str) -> str:
    """The wanted name, with a number after it if it is taken."""
    taken = {*map(name_of, study.tables), *map(cases.title_of, study.tables), *registry.TITLES}
    stem = " ".join(wanted.split())[: MAX_NAME - 4]
    names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
    return next(name for name in names if name not in taken)


def added(study: Study, key: str, table: Mapping[str, Any]) -> Written:
    if key not in study.tables and len(study.tables) >= MAX_CASES:
        raise InputError("", f"A study holds at most {MAX_CASES} cases. Delete one first.")
    return {**study.tables, key: table}


def renamed(study: Study, key: str, name: str) -> Written:
    """Every `based_on` and `from` follows the new name."""
    cases.check_name(name)
    others = [other for other in study.tables if other != key]
    if name in {*map(cases.title_of, others), *registry.TITLES} or name == key:
        raise InputError("", f"the name {name} is taken. Choose another.")
    written: Written = {}
    for other, table in study.tables.items():
        if other in study.cases.takers[key]:
            table = tables.copied(dict(table))
            if study.cases.base(other) == key:
                table["based_on"] = name
            for link in _links_to(study, other, key):
                tables.read(table, link.slot.path)[FROM] = name
        if other == key:
            own = table if key.startswith(NAMED) else {"analysis": key, **table}
            written[key_of(name)] = own
        else:
            written[other] = table
    return written


def _links_to(study: Study, key: str, source: str) -> list[Link]:
    return [link for link in study.cases.links(key) if study.cases.source(key, link) == source]


def deleted(study: Study, key: str) -> Written:
    """The cases that took something from this one keep their present values as their own."""
    written = dict(study.tables)
    for taker in study.cases.takers[key]:
        if any(
            link.slot.path in study.resolved(taker).gaps for link in _links_to(study, taker, key)
        ):
            name, source = cases.title_of(taker), cases.title_of(key)
            problem = f"{name} links to {source}, which now gives it no value to keep."
            raise InputError("", f"{problem} Correct {source}, or unlink it in {name}, first.")
        base = study.cases.base(taker)
        base = study.cases.base(key) if base == key else base
        written[taker] = restated(study, taker, base, lambda source, link: source != key)
    del written[key]
    return written


def restated(
    study: Study, key: str, base: str | None, keeps: Callable[[str, Link], bool]
) -> StudyTable:
    """The case with the same values, written on another base and with only some of its links.

    `keeps` takes a link's source and the link. A link that the case inherited from a base that it
    now leaves becomes its own. A doubt that came through a lost link stays in the case's notes.
    """
    head = {name: value for name, value in study.tables[key].items() if name == "notes"}
    if key.startswith(NAMED):
        head = {"analysis": study.cases.analysis(key)} | head
    if base:
        head["based_on"] = name_of(base)
    if example := example_behind(study.cases, key):
        head["example"] = example.name
    resolved = study.resolved(key)
    supplied: dict[str, tuple[Link, Mapping[str, Any]]] = {}
    reaching = [*resolved.supplied, *resolved.through_base]
    case: str | None = key
    while case and case != base:
        for link, values in reaching:
            if link in study.cases.links(case) and keeps(study.cases.source(case, link), link):
                supplied.setdefault(link.slot.path, (link, values))
        case = study.cases.base(case)
    bare = replace(study, tables={**study.tables, key: head})
    inherited = bare.resolved(key).inherited
    before = replace(resolved, inherited=inherited, supplied=[*supplied.values()], through_base=[])
    table = rewritten(head, before, resolved.table)
    remaining = replace(study, tables={**study.tables, key: table}).resolved(key).all_doubts
    notes = table.get("notes", "")
    lost = [f"{_COPIED_IN_DOUBT} {said}" for said in resolved.all_doubts if said not in remaining]
    for line in lost:
        if line not in notes and len(notes) + len(line) < MAX_NOTES:
            notes = table["notes"] = f"{notes}\n{line}".lstrip()
    return table


def copied_doubts(table: Mapping[str, Any]) -> list[str]:
    """The lines that `restated` added to a case's notes, until the user removes them."""
    lines = table.get("notes", "").splitlines()
    return [line for line in lines if line.startswith(_COPIED_IN_DOUBT)]


def linked(study: Study, key: str, slot: Slot, source: str, options: Mapping[str, Any]) -> Written:
    """The case with a link at this slot, in place of the values that the link brings."""
    resolved = study.resolved(key)
    link = Link(slot, name_of(source), options)
    brought = slot.offer.supply(study.run(source).detail, options).values
    others = [pair for pair in resolved.supplied if pair[0].slot.path != slot.path]
    through_base = [pair for pair in resolved.through_base if pair[0].slot.path != slot.path]
    top = slot.top
    # A list is replaced whole, so a link in one of its rows makes the list the case's own.
    is_in_list = isinstance(resolved.table.get(top), list)
    own = resolved.own | ({top: resolved.table[top]} if is_in_list else {})
    before = replace(resolved, own=own, supplied=others, through_base=through_base)
    table = tables.copied(rewritten(study.tables[key], before, resolved.table))
    if slot.table:
        present = tables.read(table, slot.path) or {}
        kept = {name: value for name, value in present.items() if name not in brought}
        tables.put(table, slot.path, link.written | kept)
    else:
        for name in brought:
            tables.remove(table, slot.place_of(name))
        tables.put(table, slot.path, link.written)
    written = {**study.tables, key: table}
    cases.Cases(written).in_order(key)  # refuses a circle of references
    if copied_doubts(table):
        live = replace(study, tables=written).resolved(key).all_doubts
        said_again = {f"{_COPIED_IN_DOUBT} {said}" for said in live}
        if lines := [line for line in table.pop("notes").splitlines() if line not in said_again]:
            table["notes"] = "\n".join(lines)
    return written


def unlinked(study: Study, key: str, path: str) -> Written:
    """The linked values stay, as typed ones."""
    table = restated(study, key, study.cases.base(key), lambda _, link: link.slot.path != path)
    return {**study.tables, key: table}


def inherited_again(study: Study, key: str, path: str) -> Written:
    """The case without its own value at this path."""
    table = tables.copied(dict(study.tables[key]))
    tables.remove(table, path)
    without = [p for p in table.pop("without", []) if not f"{p}.".startswith(f"{path}.")]
    table = {name: value for name, value in table.items() if value != {} or name in ABOUT}
    return {**study.tables, key: table | ({"without": without} if without else {})}
