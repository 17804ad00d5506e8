"""From a case as it is written to the full table that its analysis runs on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rockrel_core.errors import AnalysisError, InputError
from rockrel_core.study import inheritance, links, tables
from rockrel_core.study.analysis import Result, named_under
from rockrel_core.study.cases import ABOUT, Cases, title_of
from rockrel_core.study.links import Link
from rockrel_core.study.tables import StudyTable


@dataclass(frozen=True)
class Resolved:
    """`table` is `inherited` with `own` laid over it. `own` has its links filled in.

    `supplied` is what each link brought. If a source has nothing to give, its values are missing
    and `gaps` says why, by path; the case then has no answer.
    """

    table: StudyTable
    inherited: StudyTable = field(default_factory=dict)
    own: StudyTable = field(default_factory=dict)
    supplied: list[tuple[Link, Mapping[str, Any]]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    gaps: dict[str, str] = field(default_factory=dict)


def resolve(
    cases: Cases, key: str, base: Resolved | None, run: Callable[[str], Result[Any]]
) -> Resolved:
    """`base` is the resolved case that this one is based on, and `run` gives a source's result."""
    spec, own = cases.spec(key), cases.stated(key)
    without = cases.written[key].get("without", [])
    inherited: StudyTable = {}
    warnings: list[str] = []
    supplied = []
    gaps = {}
    if base is not None:
        inherited, warnings = _inherited(cases, key, base)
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
            values, doubts = _follow(cases, key, link, run)
        except AnalysisError as error:
            values, doubts = {}, []
            label, source = spec.describe(link.slot.path).label, cases.source(key, link)
            gaps[link.slot.path] = f"“{label}” comes from {title_of(source)}, which {error}"
        links.fill(own, link, values)
        supplied.append((link, values))
        warnings += doubts
    kept = tables.copied(inherited) if without else inherited
    for path in without:
        if path.split(".")[0] not in spec.model_fields:
            raise InputError(f"{key}.without", f"{path[:80]} is not a key of this analysis.")
        tables.remove(kept, path)
    table = inheritance.merged(kept, own, spec)
    return Resolved(table, inherited, own, supplied, list(dict.fromkeys(warnings)), gaps)


def _inherited(cases: Cases, key: str, base: Resolved) -> tuple[StudyTable, list[str]]:
    base_key = cases.base(key)
    assert base_key is not None
    if cases.analysis(base_key) == cases.analysis(key):
        return base.table, list(base.warnings)
    kept = inheritance.for_another_analysis(base.table, cases.spec(key))
    warnings = list(base.warnings)
    if lost := inheritance.loads_left_behind(base.table, kept, cases.spec(base_key)):
        names = ", ".join(lost)
        warnings.append(f"This analysis cannot take these loads of {title_of(base_key)}: {names}.")
    return kept, warnings


def _follow(
    cases: Cases, key: str, link: Link, run: Callable[[str], Result[Any]]
) -> tuple[Mapping[str, Any], list[str]]:
    """A link's values and warnings. `AnalysisError` says why its source gives none."""
    source = cases.source(key, link)
    try:
        result = run(source)
    except InputError:
        raise AnalysisError("has an input that must be corrected") from None
    except AnalysisError:
        raise AnalysisError("has no answer") from None
    if result.detail is None:
        raise AnalysisError("has no answer")
    with named_under(f"{key}.{link.slot.path}"):
        values, warnings = link.slot.offer.supply(result.detail, link.options)
    if link.slot.table:
        values = {k: value for k, value in values.items() if k in link.slot.table.model_fields}
    doubts = [f"From {title_of(source)}: {warning}" for warning in warnings]
    if is_synthetic(cases.written[source]):
        doubts.append(f"The data of {title_of(source)}, which this case links to, are synthetic.")
    return values, doubts


def is_synthetic(table: Mapping[str, Any]) -> bool:
    parts = [table, *(value for value in table.values() if isinstance(value, dict))]
    return any(part.get("synthetic") is True for part in parts)


def rewritten(written: Mapping[str, Any], before: Resolved, table: StudyTable) -> StudyTable:
    """The case as it must be written to resolve to `table`, keeping its base and its links."""
    about = {key: value for key, value in written.items() if key in ABOUT and key != "without"}
    own, without = inheritance.differences(tables.copied(table), before.inherited, before.own)
    # Inner links first: an outer one may drop the keys that hold them.
    for link, values in reversed(before.supplied):
        links.restore(own, before.table, link, values)
    return about | ({"without": without} if without else {}) | own
