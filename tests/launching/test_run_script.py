"""`run.py`, and what the command prints under a Windows code page."""

import importlib.util
import os
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path
from unittest import mock

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def launcher(tmp_path):
    """`run.py`, in a folder whose name in UTF-8 holds a byte that CP1252 does not have."""
    folder = tmp_path / "Álvaro"
    (folder / ".venv").mkdir(parents=True)
    for name in ("run.py", "pyproject.toml"):
        shutil.copy(ROOT / name, folder)
    spec = importlib.util.spec_from_file_location("launcher", folder / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def commands_of(launcher, monkeypatch, *words):
    monkeypatch.setattr(sys, "argv", ["run.py", *words])
    monkeypatch.setattr(launcher, "make_environment", lambda: None)
    with mock.patch.object(subprocess, "call", return_value=0) as call:
        assert launcher.main() == 0
    return [" ".join(made.args[0][1:]) for made in call.call_args_list]


def test_the_environment_starts_in_a_folder_with_an_accent_under_any_code_page(launcher):
    venv.create(launcher.ENVIRONMENT, symlinks=os.name != "nt")
    path_file = next(launcher.ENVIRONMENT.rglob("site-packages")) / "_editable_impl_rockrel.pth"
    path_file.write_text(str(launcher.ROOT), encoding="utf-8")
    with pytest.raises(UnicodeDecodeError):
        path_file.read_text(encoding="cp1252")

    launcher.make_path_file_portable()
    assert path_file.read_bytes().isascii()
    narrow = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONPATH": ""}
    script = "import run; print(run.ROOT.name.endswith('lvaro'))"
    command = [launcher.PYTHON, "-P", "-c", script]
    assert subprocess.check_output(command, env=os.environ | narrow).strip() == b"True"


def test_quick_tests_neither_install_nor_collect_playwright(launcher, monkeypatch):
    install, tests = commands_of(launcher, monkeypatch, "test", "quick", "-x")
    assert install.endswith("--editable .[test]")
    assert tests.endswith("-m not browser and not slow --ignore tests/browser -x")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert "playwright" not in project["optional-dependencies"]["test"]


def test_the_whole_suite_uses_every_core_and_installs_once(launcher, monkeypatch):
    install, tests = commands_of(launcher, monkeypatch, "test")
    assert install.endswith("--editable .[test,browser]")
    assert tests == "-m pytest -n auto --dist loadfile"
    assert len(commands_of(launcher, monkeypatch, "test", "quick")) == 1


@pytest.mark.slow
def test_piped_output_keeps_greek_letters_and_the_minus_sign(tmp_path):
    (tmp_path / "study.toml").write_text(
        'format = 2\ntitle = "β = −1.05"\n[joint_sets]\nsets = 1\nplanes_deg = [[40, 10]]',
        encoding="utf-8",
    )
    command = [sys.executable, "-m", "rockrel_core", "run", tmp_path / "study.toml"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert printed.decode("utf-8").startswith("β = −1.05")
