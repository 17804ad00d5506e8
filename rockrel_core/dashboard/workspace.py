"""One tab's work. Widgets show it and write to it; they hold nothing themselves.

A page edits a draft: the full table of the case that it shows, with all that the case inherits and
links. `settle` writes what changed in a draft back to the case, as the study file states it.
"""

import operator
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from rockrel_core import units
from rockrel_core.dashboard.compute import SharedMemory
from rockrel_core.dashboard.history import Content, History
from rockrel_core.errors import InputError
from rockrel_core.reliability.sampling import Progress, Sampling, no_progress
from rockrel_core.study import editing, examples
from rockrel_core.study.analysis import named_under
from rockrel_core.study.cases import Cases, key_of, name_of
from rockrel_core.study.document import Study, parse_sampling
from rockrel_core.study.examples import Example
from rockrel_core.study.resolving import Resolved, rewritten
from rockrel_core.study.tables import StudyTable, copied


@dataclass
class Workspace:
    """`cases` are the project's, by key. A page with no case shows an example, which joins the
    project when it is edited. `tables`, `shown` and `notices` are by analysis.
    """

    title: str = ""
    unit_system: units.System = "si"
    sampling: dict[str, Any] = field(default_factory=lambda: asdict(Sampling()))
    project: dict[str, str] = field(default_factory=dict)
    comparisons: list[list[str]] = field(default_factory=list)
    cases: editing.Written = field(default_factory=dict)
    case_origins: dict[str, str] = field(default_factory=dict)

    tables: dict[str, StudyTable] = field(default_factory=dict)
    shown: dict[str, str] = field(default_factory=dict)
    notices: dict[str, str] = field(default_factory=dict)
    open_panels: dict[str, bool] = field(default_factory=dict)
    views: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.history = History(self.content())
        self.memory = SharedMemory()
        self._drafted: dict[str, tuple[str, Resolved]] = {}
        self._first_seen: dict[str, StudyTable] = {}
        self._last_good: dict[str, StudyTable] = {}
        self._added_to_example: dict[str, StudyTable] = {}
        self._accepted: dict[str, list[Mapping[str, Any]]] = {}
        self._is_retracing = False
        self._study = Study({})

    # The case that each page shows

    def keys_of(self, analysis: str) -> list[str]:
        cases = self._cases()
        return [key for key in cases if cases.analysis(key) == analysis]

    def key(self, analysis: str) -> str:
        """The key of the case shown. It is not in `cases` while it is an untouched example."""
        key = self.shown.get(analysis, "")
        if key in self.cases and self._cases().analysis(key) == analysis:
            return key
        return next(iter(self.keys_of(analysis)), analysis)

    def show(self, key: str) -> None:
        self.settle()
        analysis = self._cases().analysis(key)
        self.shown[analysis] = key
        self.notices.pop(analysis, None)

    def resolved(self, analysis: str, progress: Progress = no_progress) -> Resolved:
        return self.study(analysis).resolved(self.key(analysis), progress)

    def table(self, analysis: str) -> StudyTable:
        """The draft of the case shown. Changes to it reach the case at the next `settle`."""
        key, drafted = self.key(analysis), self._drafted.get(analysis)
        if drafted is None or drafted[0] != key or analysis not in self.tables:
            resolved = self.resolved(analysis)
            self._drafted[analysis] = key, resolved
            self.tables[analysis] = copied(resolved.table)
            self._first_seen.setdefault(key, resolved.table)
        return self.tables[analysis]

    @property
    def as_opened(self) -> dict[str, StudyTable]:
        """By analysis, the tables that reset buttons return to."""
        return self._of_shown(self._first_seen)

    @property
    def last_good(self) -> dict[str, StudyTable]:
        """By analysis, the last tables that gave a result."""
        return self._of_shown(self._last_good)

    @property
    def origins(self) -> dict[str, str]:
        return self._of_shown(self.case_origins)

    def _of_shown(self, by_key: Mapping[str, Any]) -> dict[str, Any]:
        keys = {analysis: self.key(analysis) for analysis in self.tables}
        return {analysis: by_key[key] for analysis, key in keys.items() if key in by_key}

    def mark_good(self, analysis: str) -> None:
        self._last_good[self.key(analysis)] = self.resolved(analysis).table

    # Changes

    def update(self, analysis: str, changes: Mapping[str, Any], notice: str = "") -> None:
        """Set top-level keys of the case shown. None removes a key.

        A `notice` stays under the page's title until it is dismissed.
        """
        merged = self.table(analysis) | copied(dict(changes))
        self.tables[analysis] = {key: value for key, value in merged.items() if value is not None}
        if notice:
            self.notices[analysis] = notice

    def add_by_looking(self, analysis: str, name: str, value: Any) -> None:
        """Set a top-level key because of the view chosen. An example stays out of the project."""
        self.settle()
        if self.key(analysis) in self.cases:
            self.update(analysis, {name: value})
        else:
            self._added_to_example.setdefault(analysis, {})[name] = value
            self._drafted.pop(analysis, None)

    def replace(self, analysis: str, table: Mapping[str, Any], origin: str) -> None:
        """Give the case shown these inputs, keeping its name. Reset buttons return to them."""
        self.table(analysis)
        self.tables[analysis] = copied(dict(table))
        key = self.key(analysis)
        self._first_seen[key] = copied(dict(table))
        self.case_origins[key] = origin
        self.notices.pop(analysis, None)
        self.settle()

    def load_example(self, analysis: str, example: Example) -> None:
        """As a case of its own, unless the page shows nothing but an unchanged example."""
        self.settle()
        if self._added_to_example.pop(analysis, None):
            self._drafted.pop(analysis, None)
        key, written = self.key(analysis), {"example": example.name} | example.table
        unchanged = any(self.table(analysis) == one.table for one in examples.examples(analysis))
        if key == analysis and unchanged and not self._cases().takers.get(key):
            self._forget(key)
            self.set_cases(editing.added(self.study(), key, written))
        else:
            self.add(analysis, "Example", written)

    def add(self, analysis: str, name: str, table: Mapping[str, Any], named: bool = True) -> str:
        """Add a case, show it, and give its key. If not `named`, it has a name only if it must."""
        self.settle()
        key, written = analysis, dict(table)
        if named or self.keys_of(analysis):
            key = key_of(editing.free_name(self.study(), name))
            written = {"analysis": analysis} | written
        self._forget(key)
        self.set_cases(editing.added(self.study(), key, written))
        self.show(key)
        return key

    def keep(self, analysis: str) -> str:
        """Make the example shown part of the project, so that other cases can refer to it."""
        self.settle()
        if (key := self.key(analysis)) not in self.cases:
            self.cases = editing.added(self.study(), key, self.study(analysis).tables[key])
        return key

    def rename(self, key: str, name: str) -> None:
        study, new_key = self.study(), key_of(name)
        compared = [[study.cases.find(each) for each in names] for names in self.comparisons]
        written = editing.renamed(study, key, name)
        self.comparisons = [[name if k == key else name_of(k) for k in keys] for keys in compared]
        if key in self.case_origins:
            self.case_origins[new_key] = self.case_origins[key]
        self._forget(key)
        self.shown[study.cases.analysis(key)] = new_key
        self.set_cases(written)

    def delete(self, key: str) -> None:
        study = self.study()
        written = editing.deleted(study, key)
        left = [[n for n in names if study.cases.find(n) != key] for names in self.comparisons]
        self.comparisons = [names for names in left if len(names) > 1]
        self._forget(key)
        self.set_cases(written)

    def _forget(self, key: str) -> None:
        """Drop what was put aside for an earlier case with this key."""
        self.case_origins.pop(key, None)
        self._first_seen.pop(key, None)
        self._last_good.pop(key, None)
        for name in [name for name in self.views if name.startswith(f"{key}.")]:
            del self.views[name]

    def edit(self, change: Callable[..., editing.Written], *arguments: Any) -> None:
        """Apply one of the functions of `study.editing`."""
        self.settle()
        self.set_cases(change(self.study(), *arguments))

    def set_cases(self, written: editing.Written) -> None:
        self.cases = written
        self._drop_drafts()
        self.settle()

    def open(self, study: Study) -> None:
        self.settle()
        comparisons = [list(names) for names in study.comparisons]
        settings = study.title, study.unit_system, asdict(study.sampling), study.project
        self._first_seen.clear()
        self.shown.clear()
        self.restore(Content(*settings, comparisons, study.tables, {}))
        self.settle()

    def settle(self) -> None:
        """Write the drafts' changes to their cases, and make that a step that can be undone."""
        for analysis, (key, before) in list(self._drafted.items()):
            draft = self.tables.get(analysis, before.table)
            if draft != before.table:
                self._write(analysis, key, before, draft)
        content = self.content()
        if content != self.history.present:
            self._drafted.clear()  # any case may have changed through its base or its links
            if self._is_retracing:
                # What a page adds by itself after an undo is no new step, or undo would stick.
                self.history.present = content
            else:
                self.history.record(content)

    def _write(self, analysis: str, key: str, before: Resolved, draft: StudyTable) -> None:
        study = self.study(analysis)
        spec, example = study.cases.spec(key), examples.example_behind(study.cases, key)
        if example:
            examples.drop_stale_labels(draft, example, spec)
        earlier = study.tables[key]
        written = rewritten(earlier, before, draft)
        if not examples.example_label(example, draft, spec):
            written.pop("example", None)
        # Values that did not change are shared with the earlier steps.
        shared = {k: earlier[k] if earlier.get(k) == v else v for k, v in written.items()}
        self.cases = editing.added(self.study(), key, shared)
        del self._drafted[analysis]

    def _drop_drafts(self) -> None:
        self._drafted.clear()
        self.tables.clear()

    # Undo

    def content(self) -> Content:
        settings = self.title, self.unit_system, dict(self.sampling), dict(self.project)
        return Content(*settings, list(self.comparisons), dict(self.cases), dict(self.case_origins))

    def restore(self, content: Content) -> None:
        self.title, self.unit_system = content.title, content.unit_system
        self.sampling, self.project = dict(content.sampling), dict(content.project)
        self.comparisons, self.cases = list(content.comparisons), dict(content.cases)
        self.case_origins = dict(content.origins)
        self.notices.clear()
        self._last_good.clear()
        self._drop_drafts()

    def undo(self) -> None:
        self.settle()
        self.restore(self.history.undo())
        self._is_retracing = True

    def redo(self) -> None:
        self.settle()
        self.restore(self.history.redo())
        self._is_retracing = True

    def end_run(self) -> None:
        self.settle()
        self._is_retracing = False

    # The study

    def _cases(self) -> Cases:
        return self.study().cases

    def study(self, analysis: str | None = None) -> Study:
        """The project, with the example on this analysis's page if it has no case.

        Sampling settings that are refused are left at their defaults: see `checked_sampling`.
        """
        try:
            sampling = self.checked_sampling()
        except InputError:
            sampling = Sampling()
        study = Study(
            self.cases,
            self.title,
            sampling,
            unit_system=self.unit_system,
            project=dict(self.project),
            comparisons=self.comparisons,
            memory=self.memory,
        )
        if study != self._study:
            self._study = study
        if analysis is None or self.key(analysis) in self.cases:
            return self._study
        example = examples.examples(analysis)[0]
        table = {"example": example.name} | example.table | self._added_to_example.get(analysis, {})
        return replace(study, tables={**self.cases, analysis: table})

    def first_refused(self) -> str | None:
        """The key of a case that would stop a saved study from opening."""
        study = self.study()
        for key in self.cases:
            chain = [self.cases[case] for case in study.cases.in_order(key)]
            accepted = self._accepted.get(key, [])
            if len(chain) != len(accepted) or not all(map(operator.is_, chain, accepted)):
                try:
                    study.check_case(key)
                except InputError:
                    return key
                self._accepted[key] = chain
        return None

    def checked_sampling(self) -> Sampling:
        with named_under("sampling"):
            return parse_sampling(self.sampling)

    def whole_study(self, on_page: str | None) -> Study:
        """What is saved and reported: the project or, with none, the example on the page."""
        return self.study(None if self.cases else on_page)
