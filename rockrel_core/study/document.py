"""The study file: reading, checking, running and writing it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, get_args

from rockrel_core import __version__, units
from rockrel_core.errors import AnalysisError, InputError, suggestion
from rockrel_core.reliability.sampling import Progress, Sampling, no_progress
from rockrel_core.study import registry, tables, toml_text
from rockrel_core.study.analysis import Context, Result, named_under, read_file
from rockrel_core.study.answer import MEETS, decide, doubt
from rockrel_core.study.cases import NAMED, Cases, key_of, name_of, title_of
from rockrel_core.study.memory import Memory, fingerprint
from rockrel_core.study.project import ProjectSpec
from rockrel_core.study.resolving import Resolved, resolve
from rockrel_core.study.spec import Spec

FORMAT = 2
MAX_TITLE = 200
MAX_COMPARISONS = 50
MAX_COMPARED = 8
_PARTS = {"sd": "SD", "min": "minimum", "max": "maximum", "mode": "most likely value"}
_SINCE_FORMAT_2 = ("units", "project", "comparisons", "cases")


@dataclass(frozen=True)
class Study:
    """`tables` holds each case as the file gives it, by key, so that saving changes nothing.

    `comparisons` list the names of cases. Make a new study after any table changes.
    """

    tables: Mapping[str, Mapping[str, Any]]
    title: str = ""
    sampling: Sampling = field(default_factory=Sampling)
    folder: Path | None = None
    unit_system: units.System = "si"
    project: Mapping[str, str] = field(default_factory=dict)
    comparisons: Sequence[Sequence[str]] = ()
    memory: Memory = field(default_factory=Memory, compare=False, repr=False)

    @cached_property
    def cases(self) -> Cases:
        return Cases(self.tables)

    @cached_property
    def _resolved(self) -> dict[tuple[str, units.System], Resolved]:
        return {}

    def resolved(self, key: str, progress: Progress = no_progress) -> Resolved:
        """The case with all that it inherits and links. The sources of its links are run."""
        known, system = self._resolved, units.system()

        def run(source: str) -> tuple[Result[Any], Resolved]:
            return self.run(source, progress), known[source, system]

        for case in () if (key, system) in known else self.cases.in_order(key):
            if (case, system) not in known:
                base = self.cases.base(case)
                inherited = known[base, system] if base else None
                known[case, system] = resolve(self.cases, case, inherited, run)
        return known[key, system]

    def spec(self, key: str, changes: Mapping[str, Any] | None = None) -> Spec:
        resolved = self.resolved(key)
        try:
            return self.cases.spec(key).parse(resolved.table | dict(changes or {}))
        except InputError as error:
            base = self.cases.base(key)
            top = error.key.split(".")[0]
            if base and top in resolved.inherited and tables.read(resolved.own, top) is None:
                problem = f"{error.problem} It is inherited from {title_of(base)}."
                raise InputError(error.key, problem).under(key) from None
            raise error.under(key) from None

    def run(
        self,
        key: str,
        progress: Progress = no_progress,
        changes: Mapping[str, Any] | None = None,
        *,
        answer_only: bool = False,
    ) -> Result[Any]:
        """`changes` override top-level keys, for one view of a page; None removes a key.

        `answer_only` stops after the first of an analysis's `Stages`, if it has any. A later full
        run goes on from there.

        A case whose source gives it nothing is `undecided`, and its result has no `detail`.
        """
        resolved, analysis = self.resolved(key, progress), self.cases.analysis(key)
        if resolved.refusal:
            raise resolved.refusal
        if resolved.gaps:
            return _no_answer(next(iter(resolved.gaps.values())))
        changes = {k: v for k, v in (changes or {}).items() if resolved.table.get(k) != v}
        definition = registry.analysis(analysis)
        stages = definition.stages
        context = Context(self.sampling, self.folder, progress)

        def compute() -> Result[Any]:
            spec = self.spec(key, changes)
            with named_under(key):
                return (stages.answer if stages else definition.run)(spec, context)

        # Sentences in a result are worded in the units on show.
        settings = analysis, self.sampling, self.folder, units.system()
        recipe = fingerprint(resolved.table, changes, *settings)
        name = f"{key} (view)" if changes else key
        result = self.memory.result(name, recipe, compute)
        if stages and not answer_only:
            complete = partial(stages.complete, result, context)
            with named_under(key):
                result = self.memory.result(f"{name} (complete)", recipe + b"complete", complete)
        return _with_doubts_of_sources(result, resolved)

    def check(self) -> None:
        """Refuse what is wrong without running anything."""
        self.cases.check()
        for key in self.tables:
            self.check_case(key)
        for position, names in enumerate(self.comparisons):
            with named_under(f"comparisons.{position}"):
                keys = [self.cases.find(name) for name in names]
                if len({self.cases.analysis(key) for key in keys}) > 1:
                    raise InputError("", "must name cases of one analysis.")

    def check_case(self, key: str) -> None:
        """What a case takes through links is checked only when it runs."""
        order = self.cases.in_order(key)
        if not any(self.cases.links(case) for case in order):
            self.spec(key)
            return
        unlinked: dict[str | None, Resolved] = {}
        for case in order:
            base = unlinked.get(self.cases.base(case))
            unlinked[case] = resolve(self.cases, case, base, _not_run)
        with named_under(key):
            self.cases.spec(key).check_stated(unlinked[key].table)

    def outcome(self, key: str, progress: Progress = no_progress) -> Result[Any]:
        """Like `run`, but a refusal is an answer too: `undecided`, with no `detail`."""
        try:
            return self.run(key, progress)
        except InputError as error:
            return _no_answer(self.in_words(key, error).rstrip("."))
        except AnalysisError as error:
            return _no_answer(str(error).rstrip("."))

    def in_words(self, key: str, error: InputError) -> str:
        """A refusal of this case, with the input's label in place of its key."""
        spec = self.cases.spec(key)
        steps = error.key.removeprefix(key).strip(".").split(".")
        for length in range(len(steps), 0, -1):
            with suppress(KeyError):
                label = spec.describe(".".join(steps[:length])).label
                name = ", ".join([label, *(_PARTS.get(step, step) for step in steps[length:])])
                return f"{name}: {error.problem}"
        return str(error).removeprefix(f"{key}: ")

    def results(self, done: Mapping[str, Result[Any]] | None = None) -> dict[str, Any]:
        """The JSON form of every case, run now unless `done` holds them."""
        done = done or {key: self.run(key) for key in self.tables}
        output = {"version": __version__, "title": self.title, "sampling": asdict(self.sampling)}
        if self.project:
            output["project"] = dict(self.project)
        named = {}
        for key, result in done.items():
            if key.startswith(NAMED):
                named[name_of(key)] = {"analysis": self.cases.analysis(key)} | result.as_json()
            else:
                output[key] = result.as_json()
        return output | ({"cases": named} if named else {})

    def toml(self) -> str:
        head = {
            "format": FORMAT,
            "title": self.title,
            "units": self.unit_system,
            "project": {key: text for key, text in self.project.items() if text},
            "sampling": asdict(self.sampling),
            "comparisons": [list(names) for names in self.comparisons],
        }
        sections: dict[tuple[str, ...], Mapping[str, Any]] = {
            ("cases", name_of(key)) if key.startswith(NAMED) else (key,): table
            for key, table in self.tables.items()
        }
        return toml_text.write({key: value for key, value in head.items() if value}, sections)


def _no_answer(why: str) -> Result[None]:
    return Result(decide([doubt(f"This case has no answer. {why}.")]), [], {}, [], [], None)


def _with_doubts_of_sources(result: Result[Any], resolved: Resolved) -> Result[Any]:
    doubts = resolved.all_doubts
    if doubts and result.status == MEETS:
        words = f"{doubts[0]} If the linked values are right: {result.headline}"
        result = replace(result, answer=decide([doubt(words)], result.answer.not_checked))
        doubts = doubts[1:]
    notes = [*doubts, *resolved.warnings]
    return replace(result, notes=[*notes, *result.notes]) if notes else result


def _not_run(source: str) -> tuple[Result[Any], Resolved]:
    raise AnalysisError("has not been run")


def load(path: str | Path) -> Study:
    path = Path(path)
    return loads(read_file(path, ""), folder=path.parent)


def loads(content: str | bytes, *, folder: Path | None = None) -> Study:
    """A checked study. With no `folder`, its `data` keys are never read."""
    document = toml_text.parse(content)
    _check_format(document.pop("format", None), document)
    title = document.pop("title", "")
    if not isinstance(title, str) or len(title) > MAX_TITLE:
        raise InputError("title", f"must be text in quotes, at most {MAX_TITLE} characters long.")
    with named_under("sampling"):
        sampling = parse_sampling(document.pop("sampling", {}))
    unit_system = document.pop("units", "si")
    if unit_system not in get_args(units.System):
        raise InputError("units", 'must be "si" or "us". The file itself is always in SI.')
    with named_under("project"):
        project = ProjectSpec.parse(document.pop("project", {})).model_dump(exclude_defaults=True)
    comparisons = _comparisons(document.pop("comparisons", []))
    study = Study(
        _case_tables(document), title, sampling, folder, unit_system, project, comparisons
    )
    study.check()
    return study


def _case_tables(document: Mapping[str, Any]) -> dict[str, Any]:
    written: dict[str, Any] = {}
    for name, table in document.items():
        if name == "cases":
            if not isinstance(table, dict):
                raise InputError("cases", "must hold one table for each case, as in [cases.East].")
            written |= {key_of(case): keys for case, keys in table.items()}
        elif name in registry.TITLES:
            written[name] = table
        else:
            known = [*registry.TITLES, "title", "sampling", *_SINCE_FORMAT_2]
            raise InputError(name[:80], f"is not a known key. {suggestion(name, known)}")
    if not written:
        raise InputError("", "the study holds no analysis. Add a table such as [crack_zone].")
    return written


def _comparisons(listed: object) -> tuple[tuple[str, ...], ...]:
    if not isinstance(listed, list) or len(listed) > MAX_COMPARISONS:
        raise InputError("comparisons", f"must list at most {MAX_COMPARISONS} groups of cases.")
    for position, names in enumerate(listed):
        if not isinstance(names, list) or not 2 <= len(names) <= MAX_COMPARED:
            problem = f'must name 2 to {MAX_COMPARED} cases, such as ["East", "West"].'
            raise InputError(f"comparisons.{position}", problem)
    return tuple(tuple(names) for names in listed)


def _check_format(version: object, document: Mapping[str, Any]) -> None:
    if version is None:
        raise InputError("format", f"is missing. A study starts with the line: format = {FORMAT}")
    if type(version) is int and version > FORMAT:
        raise InputError("format", f"{version} comes from a newer RockRel. Update to open it.")
    if type(version) is not int or version < 1:
        raise InputError("format", f"must be the number {FORMAT}, with no quotes.")
    for key in _SINCE_FORMAT_2 if version == 1 else ():
        if key in document:
            raise InputError(key, "belongs to format 2. Change the first line to: format = 2")


def parse_sampling(table: object) -> Sampling:
    if not isinstance(table, Mapping):
        raise InputError("", "must be a table of keys.")
    known = [item.name for item in fields(Sampling)]
    for key, value in table.items():
        if key not in known:
            raise InputError(key[:80], f"is not a known key. {suggestion(key, known)}")
        if isinstance(value, bool):
            raise InputError(key, "cannot be true or false.")
    # TOML reads 1e6 as a float.
    whole = {k: int(v) for k, v in table.items() if isinstance(v, float) and v.is_integer()}
    return Sampling(**{**table, **whole})
