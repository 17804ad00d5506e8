"""From a case as it is written to the full table that its analysis runs on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rockrel_core.errors import AnalysisError, InputError
from rockrel_core.study import inheritance, links, tables
from rockrel_core.study.analysis import Result, Supplied, named_under
from rockrel_core.study.cases import ABOUT, Cases, title_of
from rockrel_core.study.links import Link
from rockrel_core.study.tables import StudyTable

Brought = tuple[Link, Mapping[str, Any]]
# Gives a source's result, and the source as it resolves.
Run = Callable[[str], tuple[Result[Any], "Resolved"]]

_BASE = "based_on"


@dataclass(frozen=True)
class Resolved:
    """`table` is `inherited` with `own` laid over it. `own` has its links filled in.

    `supplied` is what each link brought. If a source has nothing to give, its values are missing
    and `gaps` says why, by path; the case then has no answer. `through_base` are the links of its
    bases that still reach it. `doubts` keep it from meeting, by the path of their link.
    `refusal` is of a link's option. It waits for the run, so the case can still be edited.
    """

    table: StudyTable
    inherited: StudyTable = field(default_factory=dict)
    own: StudyTable = field(default_factory=dict)
    supplied: list[Brought] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    gaps: dict[str, str] = field(default_factory=dict)
    through_base: list[Brought] = field(default_factory=list)
    doubts: dict[str, list[str]] = field(default_factory=dict)
    refusal: InputError | None = None

    @property
    def all_doubts(self) -> list[str]:
        return list(dict.fromkeys(doubt for listed in self.doubts.values() for doubt in listed))


def resolve(cases: Cases, key: str, base: Resolved | None, run: Run) -> Resolved:
    """`base` is the resolved case that this one is based on."""
    spec, own = cases.spec(key), cases.stated(key)
    without = cases.written[key].get("without", [])
    inherited: StudyTable = {}
    warnings: list[str] = []
    supplied = []
    gaps = {}
    doubts: dict[str, list[str]] = {}
    refusal = None
    if base is not None:
        inherited, doubts[_BASE] = _inherited(cases, key, base)
        warnings += base.warnings
        for path, why in base.gaps.items():
            top = path.split(".")[0]
            replaced = top in own and not isinstance(own[top], dict)
            if top in spec.model_fields and top not in without and not replaced:
                gaps[path] = why
    if cases.links(key):
        own = tables.copied(own)
    for link in cases.links(key):
        gaps.pop(link.slot.path, None)
        try:
            brought = _follow(cases, key, link, run)
        except InputError as error:
            brought, refusal = Supplied({}), refusal or error
            gaps[link.slot.path] = f"A link of {title_of(key)} must be corrected"
        except AnalysisError as error:
            brought = Supplied({})
            label, source = spec.describe(link.slot.path).label, cases.source(key, link)
            gaps[link.slot.path] = f"“{label}” comes from {title_of(source)}, which {error}"
        links.fill(own, link, brought.values)
        supplied.append((link, brought.values))
        warnings += brought.warnings
        doubts[link.slot.path] = list(brought.doubts)
    kept = tables.copied(inherited) if without or supplied else inherited
    # A linked value is taken whole: the limits of an inherited distribution must not cut it.
    for link, values in supplied:
        for name in values:
            tables.remove(kept, link.slot.place_of(name))
    for path in without:
        if path.split(".")[0] not in spec.model_fields:
            raise InputError(f"{key}.without", f"{path[:80]} is not a key of this analysis.")
        tables.remove(kept, path)
    table = inheritance.merged(kept, own, spec)
    through_base = _links_through(base, table, own, gaps) if base else []
    for link, _ in through_base:
        assert base is not None
        doubts.setdefault(link.slot.path, base.doubts.get(link.slot.path, []))
    warnings = list(dict.fromkeys(warnings))
    return Resolved(table, inherited, own, supplied, warnings, gaps, through_base, doubts, refusal)


def _links_through(
    base: Resolved, table: StudyTable, own: StudyTable, gaps: Mapping[str, str]
) -> list[Brought]:
    """The base's links that the case has not replaced, with the values that its analysis knows."""
    reaching: list[Brought] = []
    for link, values in (*base.supplied, *base.through_base):
        slot = link.slot
        if isinstance(own.get(slot.top), list):
            continue
        known = {
            name: value
            for name, value in values.items()
            if tables.read(table, slot.place_of(name)) is not None
        }
        is_live = any(
            tables.read(own, slot.place_of(name)) is None and not isinstance(value, bool)
            for name, value in known.items()
        )
        if is_live or (not values and slot.path in gaps):
            reaching.append((link, known))
    return reaching


def _inherited(cases: Cases, key: str, base: Resolved) -> tuple[StudyTable, list[str]]:
    """The base's inputs that this analysis knows, and a doubt for any load that it does not."""
    base_key, doubts = cases.base(key), list(base.doubts.get(_BASE, []))
    assert base_key is not None
    if cases.analysis(base_key) == cases.analysis(key):
        return base.table, doubts
    kept = inheritance.for_another_analysis(base.table, cases.spec(key))
    if lost := inheritance.loads_left_behind(base.table, kept, cases.spec(base_key)):
        doubts.append(
            f"This analysis cannot take these loads of {title_of(base_key)}: {', '.join(lost)}. "
            "Enter their equivalent in a case of its own to decide."
        )
    return kept, doubts


def _follow(cases: Cases, key: str, link: Link, run: Run) -> Supplied:
    """What a link brings. `AnalysisError` says why its source gives none."""
    source = cases.source(key, link)
    try:
        result, resolved = run(source)
    except InputError:
        raise AnalysisError("has an input that must be corrected") from None
    except AnalysisError:
        raise AnalysisError("has no answer") from None
    if result.detail is None:
        raise AnalysisError("has no answer")
    with named_under(f"{key}.{link.slot.path}"):
        values, warnings, doubts = link.slot.offer.supply(result.detail, link.options)
    if link.slot.table:
        values = {k: value for k, value in values.items() if k in link.slot.table.model_fields}
    title = title_of(source)
    warnings = [f"From {title}: {warning}" for warning in warnings]
    doubts = [f"From {title}: {doubt}" for doubt in doubts]
    if link.slot.offer.rests_on_data and is_synthetic(resolved.table):
        synthetic = f"The data of {title}, which this case links to, are synthetic."
        doubts.insert(0, f"{synthetic} Load your own to decide.")
    return Supplied(values, warnings, [*doubts, *resolved.all_doubts])


def is_synthetic(table: Mapping[str, Any]) -> bool:
    parts = [table, *(value for value in table.values() if isinstance(value, dict))]
    return any(part.get("synthetic") is True for part in parts)


def rewritten(written: Mapping[str, Any], before: Resolved, table: StudyTable) -> StudyTable:
    """The case as it must be written to resolve to `table`, keeping its base and its links."""
    about = {key: value for key, value in written.items() if key in ABOUT and key != "without"}
    own, without = inheritance.differences(tables.copied(table), before.inherited, before.own)
    # An edited list becomes the case's own, and takes the links in its rows with it.
    in_lists = [pair for pair in before.through_base if isinstance(own.get(pair[0].slot.top), list)]
    # Inner links first: an outer one may drop the keys that hold them.
    for link, values in reversed([*in_lists, *before.supplied]):
        links.restore(own, before.table, link, values)
    return about | ({"without": without} if without else {}) | own
