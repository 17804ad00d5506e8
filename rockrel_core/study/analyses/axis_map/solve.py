"""The map, the axis that it recommends, and the full search on that axis and the present one."""

from dataclasses import dataclass

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import axis_choice
from rockrel_core.blocks.axis_survey import Survey
from rockrel_core.study.analyses.axis_map.spec import AxisMapSpec
from rockrel_core.study.analyses.axis_map.survey import survey
from rockrel_core.study.analysis import Context
from rockrel_core.study.answer import decide
from rockrel_core.study.tunnel.central import findings_of, full_search
from rockrel_core.study.tunnel.governing import Governing


@dataclass(frozen=True)
class AxisMap:
    """The survey holds the grid, plunge by plunge, and then the present axis.

    `checks` are the full searches, by position in the survey. `is_least` says that no other
    candidate can beat the recommended axis.
    """

    spec: AxisMapSpec
    survey: Survey
    near_prisms: Array
    candidates: Array
    checks: dict[int, Governing]
    best_axis: int | None
    is_least: bool

    @property
    def present_axis(self) -> int:
        return len(self.near_prisms) - 1

    @property
    def trends(self) -> Array:
        return np.unique(self.survey.trend_deg[:-1])

    @property
    def plunges(self) -> Array:
        return np.unique(self.survey.plunge_deg[:-1])

    @property
    def present(self) -> dict[str, float]:
        return self.at(self.present_axis)

    @property
    def best(self) -> dict[str, float] | None:
        return None if self.best_axis is None else self.at(self.best_axis)

    @property
    def judged(self) -> Governing:
        """The search that gives the status: on the recommended axis, if there is one."""
        return self.checks[self.present_axis if self.best_axis is None else self.best_axis]

    def at(self, axis: int) -> dict[str, float]:
        """The mapped quantities and the full search's pressures, at an axis that had one."""
        check = self.checks[axis]
        return self.survey.at(axis) | {
            "design_pressure_kpa": check.design_pressure_kpa,
            "face_pressure_kpa": check.face_pressure_kpa,
        }

    def on_grid(self, values: Array) -> Array:
        return values[:-1].reshape(len(self.plunges), len(self.trends))


def solve(spec: AxisMapSpec, context: Context) -> AxisMap:
    now = decide(findings_of(full_search(spec, context.sampling, spec.target_pf))).headline
    context.announce(f"On the present axis: {now} The map of other directions follows.")
    surveyed = survey(spec, context.during(0, 0.5).progress)
    trends, plunges = surveyed.trend_deg, surveyed.plunge_deg
    checks: dict[int, Governing] = {}

    def design_pressure(axis: int) -> float:
        if axis not in checks:
            heading = float(trends[axis]), float(plunges[axis])
            checks[axis] = full_search(spec, context.sampling, spec.target_pf, heading)
            context.progress(0.5 + 0.5 * len(checks) / (axis_choice.MOST_SEARCHES + 1))
        return checks[axis].design_pressure_kpa

    present = len(trends) - 1
    design_pressure(present)
    near_prisms = axis_choice.near_prisms(spec.normals(), trends, plunges)
    allowed = (spec.min_plunge_deg <= plunges) & (plunges <= spec.max_plunge_deg)
    candidates = allowed & ~surveyed.no_finite_block
    if (candidates & ~near_prisms).any():
        candidates &= ~near_prisms

    axes = axis_choice.ranked(surveyed, candidates, spec.objective)
    best, is_least = None, False
    if len(axes) and spec.objective == "required_pressure_kpa":
        # Near prisms, the present axis still competes if its prisms could all be sized.
        competes = candidates[present] or (allowed[present] and not checks[present].design.unsized)
        searched = [present] * bool(competes)
        best, is_least = axis_choice.least_design_pressure(
            surveyed, axes, searched, design_pressure
        )
    elif len(axes):
        best, is_least = int(axes[0]), True
        design_pressure(best)
    context.progress(1)
    return AxisMap(spec, surveyed, near_prisms, candidates, checks, best, is_least)
