"""Each visitor's projects on disk, so that work outlives the browser and the server."""

import json
import os
import re
import secrets
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from threading import RLock
from typing import Any, NamedTuple

import platformdirs

from rockrel_core.dashboard.history import Content

# Held while a project is read, merged and written, since each tab runs in its own thread.
LOCK = RLock()
_TOKEN = re.compile(r"[0-9a-f]{16,64}")
Stamp = tuple[int, int, int]


def new_token() -> str:
    return secrets.token_hex(16)


def is_token(text: object) -> bool:
    """Tokens become file names, so nothing else is ever used as one."""
    return isinstance(text, str) and bool(_TOKEN.fullmatch(text))


def home() -> Path:
    chosen = os.environ.get("ROCKREL_HOME")
    return Path(chosen or platformdirs.user_data_dir("RockRel", appauthor=False)) / "work"


class Stored(NamedTuple):
    content: Content
    shown: dict[str, str]


class Listed(NamedTuple):
    token: str
    title: str
    cases: list[str]
    changed: datetime


class ProjectFile:
    """One line of JSON that describes the project, then one line for each case.

    It is not a study file, because work in progress may hold inputs that a study would refuse.
    """

    def __init__(self, visitor: str, token: str) -> None:
        self.token = token
        self.path = home() / visitor / f"{token}.jsonl"
        self._lines: dict[str, tuple[Mapping[str, Any], str]] = {}

    def stamp(self) -> Stamp | None:
        """Changes with every write. None if there is no file."""
        try:
            status = self.path.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size, status.st_ino

    def read(self) -> Stored | None:
        try:
            head, *cases = map(json.loads, self.path.read_text(encoding="utf-8").splitlines())
            head["cases"] = dict(zip(head["cases"], cases, strict=True))
            return Stored(Content(*(head[name] for name in Content._fields)), head["shown"])
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def write(self, stored: Stored) -> None:
        """All or nothing. Only the cases that changed are encoded again."""
        cases, known = stored.content.cases, self._lines
        self._lines = {
            key: known[key]
            if key in known and known[key][0] is table
            else (table, json.dumps(table))
            for key, table in cases.items()
        }
        head = stored.content._asdict() | {"cases": list(cases), "shown": stored.shown}
        lines = [json.dumps(head), *(line for _, line in self._lines.values())]
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        unfinished = self.path.with_suffix(f".{os.getpid()}.part")
        unfinished.write_text("\n".join(lines), encoding="utf-8")
        unfinished.replace(self.path)


def projects_of(visitor: str) -> list[Listed]:
    """Those that hold a case, the latest first."""
    listed = []
    for path in (home() / visitor).glob("*.jsonl"):
        try:
            with path.open(encoding="utf-8") as lines:
                head = json.loads(lines.readline())
            changed = datetime.fromtimestamp(path.stat().st_mtime)
            listed.append(Listed(path.stem, head["title"], head["cases"], changed))
        except (OSError, ValueError, KeyError):
            continue
    return sorted((one for one in listed if one.cases), key=lambda one: one.changed, reverse=True)
