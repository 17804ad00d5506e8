"""Whatever one key is set to, a study gives an answer or a named refusal."""

import json
from copy import deepcopy

import pytest

from rockrel_core.charts import report
from rockrel_core.errors import AnalysisError, InputError
from rockrel_core.reliability import Sampling
from rockrel_core.resources import EXAMPLES
from rockrel_core.study import document, registry


def places(node, path=()):
    """Every key, and the first entry of every list."""
    is_input = isinstance(node, dict) and ("dist" in node or "interval" in node)
    if isinstance(node, dict | list) and not is_input:
        for key, item in node.items() if isinstance(node, dict) else enumerate(node[:1]):
            yield (*path, key), item
            yield from places(item, (*path, key))


def changed(table, path, value):
    node = table = deepcopy(table)
    for step in path[:-1]:
        node = node[step]
    if value is None:
        del node[path[-1]]
    else:
        node[path[-1]] = value
    return table


def outcome(name, table):
    try:
        result = document.Study({name: table}, sampling=Sampling(samples=64)).run(name)
    except InputError as error:
        assert error.key.startswith(name)
        return "refused"
    except AnalysisError:
        return "refused"
    json.dumps(result.as_json(), allow_nan=False)
    assert "nan" not in result.headline.split()
    report.charts_of(name, result)
    return "answered"


@pytest.mark.slow
@pytest.mark.parametrize("name", registry.TITLES)
def test_a_removed_emptied_or_zeroed_key_never_crashes(name):
    table = document.load(EXAMPLES / f"{name}.toml").tables[name]
    seen = set()
    for path, value in places(table):
        for bad in (None, [] if isinstance(value, list) else 0, "text"):
            seen.add(outcome(name, changed(table, path, bad)))
    assert "refused" in seen
