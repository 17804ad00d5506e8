"""The `rockrel` command. Imports wait until they are needed, so that it starts quickly."""

import argparse
import io
import json
import os
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from rockrel_core import __version__
from rockrel_core.errors import AnalysisError, InputError

_BAD_INPUT = 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rockrel", description="Open the RockRel dashboard, or run a study file."
    )
    parser.add_argument("--version", action="version", version=f"RockRel {__version__}")
    parser.add_argument("--port", type=int, help="default: 8501, or the next free one")
    parser.add_argument("--url", help="the address that a team or a proxy's visitors will type")
    parser.add_argument("--address", help="where to listen; there is no login (127.0.0.1)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    run = parser.add_subparsers(dest="command").add_parser("run", help="run a study file")
    run.add_argument("study", type=Path)
    run.add_argument("--json", action="store_true", help="print the results alone, in SI")
    run.add_argument("--out", type=Path, metavar="DIR", help="write the report and tables here")
    run.add_argument("--brief", action="store_true", help="a shorter report: two pages a case")
    run.add_argument(
        "--case", action="append", metavar="NAME", help="run only this case; it can be repeated"
    )
    run.add_argument(
        "--units", choices=("si", "us"), help="of the summary and files; default: the study's"
    )
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe on Windows would take a code page that lacks β and the minus sign.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        return _run(options) if options.command else _serve(options)
    except (InputError, AnalysisError) as error:
        print(f"rockrel: {_printable(str(error))}", file=sys.stderr)
        return _BAD_INPUT
    except BrokenPipeError:  # the reader, such as `head`, has stopped reading
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 130


def _serve(options: argparse.Namespace) -> int:
    from rockrel_core import serving

    site = serving.site_for(options.address, options.port, options.url)
    return serving.serve(site, open_browser=not options.no_browser)


def _run(options: argparse.Namespace) -> int:
    from rockrel_core import units
    from rockrel_core.study import document
    from rockrel_core.study.analysis import named_under

    study = document.load(options.study)
    with named_under("--case"):
        keys = list(map(study.cases.find, options.case or ())) or list(study.tables)

    def run_all() -> dict[str, Any]:
        results = {key: study.run(key, _progress_line(key)) for key in keys}
        if sys.stderr.isatty():
            print(" " * 100, end="\r", file=sys.stderr, flush=True)  # wipes the progress line
        return results

    with units.shown_in(options.units or study.unit_system):
        if options.out:
            from rockrel_core.charts.report import exports

            _write(options.out, exports(study, run_all(), brief=options.brief))
        if not options.json:
            print(_printable(_summary(study, run_all())))
    if options.json:
        print(json.dumps(study.results(run_all()), indent=1, allow_nan=False))
    return 0


def _progress_line(name: str) -> Callable[[float], None]:
    shown_at = time.monotonic()

    def show(done: float) -> None:
        nonlocal shown_at
        if sys.stderr.isatty() and time.monotonic() - shown_at > 1:
            shown_at = time.monotonic()
            print(f"{_printable(name)}: {done:4.0%}", end="\r", file=sys.stderr, flush=True)

    return show


def _write(folder: Path, files: dict[str, bytes]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise InputError("--out", f"cannot write {error.filename}: {error.strerror}.") from None


def _summary(study: Any, results: dict[str, Any]) -> str:
    from rockrel_core.study.answer import WORDS

    lines = [study.title, ""] if study.title else []
    for key, result in results.items():
        status = f": {WORDS[result.status].upper()}" if result.status else ""
        lines += [study.cases.heading(key) + status, f"  {result.headline}"]
        for label, text, note in result.figures:
            lines.append(f"  {label}: {text}" + (f" ({note})" if note else ""))
        lines += [f"  Warning: {warning}" for warning in result.warnings]
        lines += [f"  Not checked: {item}" for item in result.answer.not_checked]
        lines.append("")
    return "\n".join(lines).rstrip()


def _printable(text: str) -> str:
    """Users' text must not drive the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)
