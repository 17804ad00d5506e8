"""Set RockRel up in its own environment and open it.

    python run.py               open the dashboard (later words go to the `rockrel` command)
    python run.py test          run the tests (later words go to pytest)
    python run.py test quick    the same, without the browser tests and the slow ones

Standard library only, in syntax that an old Python can still read to give its message.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
# Each holds all that those before it hold.
TARGETS = [".", ".[test]", ".[test,browser]"]
ON_EVERY_CORE = ["-n", "auto", "--dist", "loadfile"]
QUICK = ["-m", "not browser and not slow", "--ignore", "tests/browser"]


def make_path_file_portable() -> None:
    """Name this folder in the editable install's .pth file by a relative path, which is ASCII.

    pip writes the full path in UTF-8. Python before 3.12.4 reads it in the Windows code page, and
    then cannot start at all if the folder has a name such as Álvaro.
    """
    for packages in ("Lib/site-packages", "lib/*/site-packages"):
        for path_file in ENVIRONMENT.glob(f"{packages}/*rockrel.pth"):
            relative = os.path.relpath(ROOT, path_file.parent).encode("ascii")
            if path_file.read_bytes() != relative:
                path_file.write_bytes(relative)


def make_environment() -> None:
    has_pip = [str(PYTHON), "-c", "import pip"]
    if PYTHON.exists() and subprocess.call(has_pip, stderr=subprocess.DEVNULL) == 0:
        return
    print("Making a Python environment in .venv", flush=True)
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not make .venv: {error}\nOn Debian or Ubuntu, install python3-venv.")


def install(target: str) -> None:
    """Only when the dependencies or the folder have changed, so that later starts work offline."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "rockrel-installed.txt"
    installed = stamp.read_text().splitlines() if stamp.exists() else []
    if f"{state} {target}" in installed:
        return
    print("Installing RockRel. The first time takes a minute or two.", flush=True)
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    failed = subprocess.call([*command, "--editable", target], cwd=ROOT)
    make_path_file_portable()
    if failed:
        sys.exit("The installation failed; see pip's message above. It needs a network connection.")
    included = TARGETS[: TARGETS.index(target) + 1]
    stamp.write_text("\n".join(f"{state} {each}" for each in included))


def run_tests(words: "list[str]") -> int:
    is_quick = words[:1] == ["quick"]
    install(".[test]" if is_quick else ".[test,browser]")
    options = [*QUICK, *words[1:]] if is_quick else words
    return subprocess.call([str(PYTHON), "-m", "pytest", *ON_EVERY_CORE, *options], cwd=ROOT)


def main() -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"RockRel needs Python 3.11 or newer. This is {sys.version.split()[0]}.")
    words = sys.argv[1:]
    make_path_file_portable()
    make_environment()
    if words[:1] == ["test"]:
        return run_tests(words[1:])
    install(".")
    command = [str(PYTHON), "-m", "rockrel_core", *words]
    if os.name == "posix":
        os.execv(PYTHON, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
