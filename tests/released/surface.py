"""What a program may rely on. `python -m tests.released.surface` adds today's to the record."""

import inspect
from pathlib import Path

from benchmarks import study_keys
from rockrel_core import reliability, study
from rockrel_core.dashboard.catalogue import ENTRIES

RECORD = Path(__file__).with_name("surface.txt")
FORMAT_1 = Path(__file__).with_name("format_1.toml")
FORMAT_2 = Path(__file__).with_name("format_2.toml")
KEYED_BY_INPUT = ("_point", ".importance", ".share_cut_off", ".first_order", "indices.total")


def paths(node, prefix):
    if isinstance(node, dict) and not prefix.endswith(KEYED_BY_INPUT):
        for key, item in node.items():
            yield f"{prefix}.{key}"
            yield from paths(item, f"{prefix}.{key}")
    elif isinstance(node, list):
        for item in node:
            yield from paths(item, f"{prefix}.N")


def calls():
    for module in (reliability, study):
        for name in module.__all__:
            found = getattr(module, name)
            yield f"{module.__name__}.{name}"
            if inspect.isfunction(found):
                yield from (f"{name}({arg})" for arg in inspect.signature(found).parameters)


def today():
    lines = {f"page {address}" for address in ENTRIES} | {f"python {call}" for call in calls()}
    lines |= {f"key {path}" for path in study_keys.paths()}
    results = (path for fixture in (FORMAT_1, FORMAT_2) for path in paths(study.run(fixture), ""))
    return lines | {f"result {path[1:]}" for path in results}


def released():
    return set(RECORD.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    RECORD.write_text("\n".join(sorted(released() | today())) + "\n", encoding="utf-8")
