"""The real dashboard server and a Chromium to drive it, for tests and benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_SOFTWARE_3D = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",
]
DASHBOARD = (sys.executable, "-m", "rockrel_core", "--no-browser", "--port")


class Server(NamedTuple):
    url: str
    pid: int


def chromium_path() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("ROCKREL_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Any) -> Any:
    return playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET + _SOFTWARE_3D)


@contextmanager
def serving(log: Path, command: Sequence[str] = DASHBOARD, port: int = 0) -> Iterator[Server]:
    """Run `command PORT` from the log's folder until the block ends."""
    if not port:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, str(port)], cwd=log.parent, stdout=output, stderr=subprocess.STDOUT
        )
    try:
        deadline = time.monotonic() + 90
        while not _listening(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"The server did not start:\n{log.read_text(encoding='utf-8')}")
            time.sleep(0.2)
        yield Server(f"http://127.0.0.1:{port}", process.pid)
    finally:
        stop(process)


def stop(process: subprocess.Popen[bytes]) -> None:
    """On Windows an environment's python.exe only starts the real one, so its tree is ended."""
    if sys.platform == "win32" and process.poll() is None:
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    process.kill()
    process.wait()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
