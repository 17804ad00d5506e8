"""Pf against one input, with the slope searched again at each value."""

from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.reliability.sampling import Estimate
from rockrel_core.study.analyses.circular_slope.outcome import work_out
from rockrel_core.study.analysis import Context
from rockrel_core.study.assessment import Assessment
from rockrel_core.study.spec import within_range

_SAMPLES = 2048


class SearchedAfresh(Assessment):
    """A surface held while an input moves would soon miss the critical one, on the unsafe side."""

    def pf_against(self, path: str, centres: Array) -> tuple[Array, Estimate, Array]:
        meta, context, rows = self.spec.describe(path), Context(self.settings.at_most(_SAMPLES)), []
        spec = self.spec.model_copy(update={"circle": None, "surface_m": None, "extra_methods": []})
        for centre in centres:
            try:
                moved = within_range(self.problem.inputs[path].centred_on(float(centre)), meta)
                found = work_out(_with_value(spec, path.split("."), moved), context).overall
            except InputError:
                continue
            pf = found.sampling.tally.estimate() if found.sampling else (np.nan,) * 3
            rows.append((centre, *pf, found.factor_of_safety))
        table = np.array(rows).reshape(-1, 5).T
        return table[0], Estimate(*table[1:4]), table[4]


def _with_value(node: Any, steps: list[str], value: Any) -> Any:
    if not steps:
        return value
    step, *rest = steps
    if isinstance(node, list):
        place = int(step)
        return [*node[:place], _with_value(node[place], rest, value), *node[place + 1 :]]
    return node.model_copy(update={step: _with_value(getattr(node, step), rest, value)})
