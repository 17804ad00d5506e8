"""What every analysis takes and gives."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, NamedTuple, Protocol, TypeVar, runtime_checkable

import numpy as np

from rockrel_core.errors import InputError
from rockrel_core.files.export import Table
from rockrel_core.reliability.sampling import Progress, Sampling, no_progress
from rockrel_core.study.answer import Answer, Status
from rockrel_core.study.spec import Spec

MAX_FILE_BYTES = 50 * 2**20
Detail = TypeVar("Detail")


@runtime_checkable
class Audience(Protocol):
    """A progress callback that can also show a first answer while the rest is computed."""

    def announce(self, sentence: str) -> None: ...


@dataclass(frozen=True)
class Context:
    """`folder` is the study file's own. It is None for an uploaded study, which reads no path."""

    sampling: Sampling = field(default_factory=Sampling)
    folder: Path | None = None
    progress: Progress = no_progress

    def read(self, data: str) -> bytes:
        """The file that a `data` key names."""
        if self.folder is None:
            problem = f"only the command line reads a file by name. Upload {data} on its page."
            raise InputError("data", problem)
        return read_file(self.folder / data, "data")

    def announce(self, sentence: str) -> None:
        """Give what is known so far to whoever is waiting, if they can show it."""
        if isinstance(self.progress, Audience):
            self.progress.announce(sentence)

    def during(self, start: float, end: float) -> "Context":
        """The context for one stage, which fills this part of the progress bar."""
        return Context(
            self.sampling, self.folder, lambda done: self.progress(start + (end - start) * done)
        )


def read_file(path: Path, key: str) -> bytes:
    try:
        if not path.is_file():
            raise InputError(key, f"there is no file {path}. Check its name and folder.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(key, f"{path.name} is over the {MAX_FILE_BYTES >> 20} MB limit.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(key, f"{path} cannot be read: {error.strerror}.") from None


class KeyFigure(NamedTuple):
    """One number of the answer, already worded with `units.text`."""

    label: str
    text: str
    note: str = ""


@dataclass(frozen=True)
class Result(Generic[Detail]):
    """`values` is the JSON result, in SI. `detail` is whatever the charts need."""

    answer: Answer
    figures: Sequence[KeyFigure]
    values: Mapping[str, Any]
    notes: Sequence[str]
    tables: Sequence[Table]
    detail: Detail

    @property
    def status(self) -> Status | None:
        return self.answer.status

    @property
    def headline(self) -> str:
        return self.answer.headline

    @property
    def warnings(self) -> list[str]:
        """The findings that the headline leaves out, then the analysis's own notes."""
        said = dict.fromkeys([*self.answer.also, *self.notes])
        return [warning for warning in said if warning != self.headline]

    def table(self, title: str) -> Table:
        """KeyError if the result has no table of this title."""
        return {table.title: table for table in self.tables}[title]

    def as_json(self) -> dict[str, Any]:
        answer = {
            "status": self.status,
            "headline": self.headline,
            "not_checked": self.answer.not_checked,
        }
        return plain({**answer, **self.values, "warnings": self.warnings})


@dataclass(frozen=True)
class Method:
    """Plain Unicode text, so that the page and the offline report show the same words."""

    equations: Sequence[str]
    assumptions: Sequence[str]
    sources: Sequence[str]


class Supplied(NamedTuple):
    """What a link brings, as study keys, and what the case that takes it must warn of.

    For a key that holds a table, `values` go into that table. For any other key they go beside it,
    and include the key itself. `doubts` say why the values may be unsafe, and what would decide
    it: a case that takes them never meets.
    """

    values: Mapping[str, Any]
    warnings: Sequence[str] = ()
    doubts: Sequence[str] = ()


@dataclass(frozen=True)
class Offer:
    """What a case gives to a key that links to it. Both functions take the result's `detail`.

    `supply` also takes the link's `options`, such as `set = 1`. It raises `InputError` for a bad
    option, and `AnalysisError`, worded to follow "which", if it has nothing to give. `choices`
    lists the options by label, for a page. If it `rests_on_data`, synthetic data are a doubt.
    """

    supply: Callable[[Any, Mapping[str, Any]], Supplied]
    options: Sequence[str] = ()
    choices: Callable[[Any], Mapping[str, Mapping[str, Any]]] = lambda detail: {"": {}}
    rests_on_data: bool = True


class Stages(NamedTuple):
    """A run in two parts, so that a page can give its answer without waiting for the rest.

    `answer` gives the final status, headline and key figures. `complete` takes that result and
    adds values, tables, and the notes on those tables.
    """

    answer: Callable[[Any, Context], Result[Any]]
    complete: Callable[[Result[Any], Context], Result[Any]]


@dataclass(frozen=True)
class Analysis:
    """`offers` are by the name of the key that links here, such as "allowed_charge_kg"."""

    spec: type[Spec]
    run: Callable[[Any, Context], Result[Any]]
    method: Method
    offers: Mapping[str, Offer] = field(default_factory=dict)
    stages: Stages | None = None  # together they do what `run` does


@contextmanager
def named_under(parent: str) -> Iterator[None]:
    """Prefix the key of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise error.under(parent) from None


def plain(value: Any) -> Any:
    """A value as JSON holds it: no arrays, and null for NaN and infinity."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
