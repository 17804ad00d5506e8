"""Where a case's inputs come from, in words: its example, its base and its links."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from rockrel_core.study import examples, tables
from rockrel_core.study.cases import title_of
from rockrel_core.study.document import Study
from rockrel_core.study.links import Link
from rockrel_core.study.resolving import Resolved


class Source(NamedTuple):
    """`case` is the key of the base or of the linked case. `path` is the link's or the input's."""

    kind: Literal["linked", "inherited", "overridden"]
    case: str
    path: str


def lines(study: Study, key: str) -> list[str]:
    """Short statements, for a page's caption."""
    return [*from_other_cases(study, key), *filter(None, [from_example(study, key)])]


def from_example(study: Study, key: str) -> str:
    """What is still an example's, or ""."""
    example = examples.example_behind(study.cases, key)
    return examples.example_label(example, study.resolved(key).table, study.cases.spec(key))


def from_other_cases(study: Study, key: str) -> list[str]:
    cases, resolved = study.cases, study.resolved(key)
    spec, said = cases.spec(key), []
    if base := cases.base(key):
        without = [path.partition(".")[0] for path in study.tables[key].get("without", [])]
        changed = [name for name in (*resolved.own, *without) if name in spec.model_fields]
        labels = ", ".join(dict.fromkeys(spec.describe(name).label.lower() for name in changed))
        said.append(f"Based on {title_of(base)}" + (f", except: {labels}" if labels else ""))
    for link in cases.links(key):
        said.append(f"{spec.describe(link.slot.path).label} from {link_text(study, key, link)}")
    return said


def linked_paths(study: Study, key: str) -> set[str]:
    """The inputs that hold another case's result, directly or through a base."""
    resolved = study.resolved(key)
    return {
        link.slot.place_of(name)
        for link, values in (*resolved.supplied, *resolved.through_base)
        for name, value in values.items()
        if _holds(resolved, link.slot.place_of(name), value)
    }


def link_text(study: Study, key: str, link: Link) -> str:
    # A list records what was seen when the link was made. It chooses nothing.
    chosen = {name: value for name, value in link.options.items() if not isinstance(value, list)}
    options = "".join(f", {name} {value}" for name, value in chosen.items())
    return title_of(study.cases.source(key, link)) + options


def sources(study: Study, key: str, path: str) -> Iterator[Source]:
    """Where the input at this path comes from. Nothing, if it is simply typed."""
    cases, resolved = study.cases, study.resolved(key)
    is_linked = False
    for link, values in resolved.supplied:
        linked = [link.slot.place_of(name) for name in values]
        live = [p for p, v in zip(linked, values.values(), strict=True) if _holds(resolved, p, v)]
        if any(f"{p}.".startswith(f"{path}.") for p in live or [link.slot.path]):
            is_linked = True
            yield Source("linked", cases.source(key, link), link.slot.path)
    base = cases.base(key)
    if base is None or is_linked or path.partition(".")[0] not in cases.spec(base).model_fields:
        return
    steps = path.split(".")
    # A list is inherited or overridden whole.
    whole = ".".join(steps[: next((i for i, s in enumerate(steps) if s.isdigit()), len(steps))])
    without = study.tables[key].get("without", [])
    is_own = tables.read(resolved.own, whole) is not None or whole in without
    yield Source("overridden" if is_own else "inherited", base, whole)


def _holds(resolved: Resolved, path: str, value: object) -> bool:
    return bool(tables.read(resolved.table, path) == value)
