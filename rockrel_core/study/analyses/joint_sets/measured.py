"""From what was written down to poles: core angles, the lines that met them, and their weights."""

from dataclasses import dataclass

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.rockmass.fisher import upward
from rockrel_core.rockmass.orientation import line_vector, plane_normal
from rockrel_core.rockmass.oriented_core import core_poles, side_facing, top_of_core
from rockrel_core.rockmass.scanline import terzaghi_weights
from rockrel_core.study.analyses.joint_sets.spec import JointSetsSpec

_VERTICAL_DEG = 89
_NEARLY_VERTICAL_DEG = 85
# Neighbouring readings whose lines differ by more than 20° are on different lines.
_SAME_LINE_COSINE = 0.94
_SHORTEST_RUN = 5


@dataclass(frozen=True)
class Measured:
    """One entry a plane, before the declination is added. None is for what was not recorded.

    `along` holds each plane's distance along its line, in m, and the number of that line.
    """

    poles: Array
    lines: Array | None
    weights: Array | None
    along: tuple[Array, Array] | None
    notes: list[str]


def is_weighted(stated: bool | None, is_log_with_holes: bool) -> bool:
    """A hole's direction is in a core log to place its planes, so it does not ask for weights."""
    return not is_log_with_holes if stated is None else stated


def measured(spec: JointSetsSpec) -> Measured:
    """`spec` holds its rows itself, not in a file."""
    notes: list[str] = []
    line_angles = _line_angles(spec, notes)
    lines = None if line_angles is None else line_vector(*line_angles.T)
    if spec.core_deg:
        poles = _poles_of_core(spec, line_angles, notes)
    else:
        poles = plane_normal(*np.array(spec.planes_deg).T)
    if lines is None:
        if spec.weighted:
            notes.append("Terzaghi weighting is not used until the scanline's direction is given.")
        if spec.distances_m:
            notes.append("The distances give no spacing until the scanline's direction is given.")
        return Measured(poles, None, None, None, notes)
    weights = None
    if is_weighted(spec.weighted, bool(spec.core_deg and not spec.scanline)):
        weights = terzaghi_weights(poles, lines)
    if not spec.distances_m:
        return Measured(poles, lines, weights, None, notes)
    distances = np.array(spec.distances_m)
    numbers = _line_numbers(spec.line_names, distances, lines, notes)
    return Measured(poles, lines, weights, None if numbers is None else (distances, numbers), notes)


def _line_angles(spec: JointSetsSpec, notes: list[str]) -> Array | None:
    """The trend, and the plunge with downward positive, of each plane's line."""
    if not spec.lines_deg:
        if spec.scanline is None:
            return None
        count = len(spec.planes_deg or spec.core_deg)
        return np.tile([spec.scanline.trend_deg, spec.scanline.plunge_deg], (count, 1))
    if spec.scanline:
        notes.append("Each plane has its own line, so the scanline or hole entered is not used.")
    angles = np.array(spec.lines_deg)
    if spec.downward_sign is None and angles[:, 1].min() < 0:
        raise InputError(
            "downward_sign",
            f"is needed, because a line has an angle of {angles[:, 1].min():g}°. Choose "
            '"negative" if that line goes down, or "positive" if it goes up.',
        )
    return angles * [1, -1 if spec.downward_sign == "negative" else 1]


def _poles_of_core(spec: JointSetsSpec, hole_angles: Array | None, notes: list[str]) -> Array:
    is_steep = np.zeros(1, bool) if hole_angles is None else _steeper(hole_angles, _VERTICAL_DEG)
    if is_steep.any() and spec.core_reference_trend_deg is None:
        raise InputError(
            "core_reference_trend_deg",
            "is needed, because a vertical hole has no top or bottom. Give the compass direction "
            "that the reference line faces.",
        )
    if spec.core_reference is None and not is_steep.all():
        raise InputError(
            "core_reference",
            "is needed for an oriented core log. Say whether β is measured from a line on the "
            '"top" or on the "bottom" of the core: the two give different planes.',
        )
    if hole_angles is None:
        problem = "is needed, because the core log does not give the hole's trend and plunge."
        raise InputError("scanline", problem)
    holes = line_vector(*hole_angles.T)
    references = top_of_core(*hole_angles.T) * (-1 if spec.core_reference == "bottom" else 1)
    if spec.core_reference_trend_deg is not None:
        references[is_steep] = side_facing(holes[is_steep], spec.core_reference_trend_deg)
        if not is_steep.all():
            notes.append("The reference direction is used only where a hole is vertical.")
    if (_steeper(hole_angles, _NEARLY_VERTICAL_DEG) & ~is_steep).any():
        notes.append(
            "A hole is within 5° of vertical. Its top is hard to mark, so the dip directions may "
            "be very wrong."
        )
    alpha, beta = np.array(spec.core_deg).T
    return upward(core_poles(alpha, beta, holes, references))


def _steeper(angles: Array, plunge_deg: float) -> Array:
    return np.abs(angles[:, 1]) >= plunge_deg


def _line_numbers(
    names: list[str], distances: Array, lines: Array, notes: list[str]
) -> Array | None:
    """Which line each plane is on. With no names, a line ends where it turns or starts again.

    Distances in no order may be gaps from the previous joint, and would give too close a spacing.
    """
    named = np.unique(names or [""] * len(distances), return_inverse=True)[1]
    order = np.argsort(named, kind="stable")
    steps = np.diff(distances[order])[np.diff(named[order]) == 0]
    reversals = min(np.count_nonzero(steps < 0), np.count_nonzero(steps > 0))
    if reversals * _SHORTEST_RUN > len(steps):
        notes.append(
            "The distances are not in order, so no spacing is given. They must be measured from "
            "the start of each line, and the rows sorted by them."
        )
        return None
    if names:
        return named
    turns = np.sum(lines[1:] * lines[:-1], axis=1) < _SAME_LINE_COSINE
    is_counted_back = np.count_nonzero(steps < 0) > reversals
    restarts = turns | (steps > 0 if is_counted_back else steps < 0)
    if restarts.any():
        notes.append(
            f"The rows were taken as {np.count_nonzero(restarts) + 1:,} lines, each beginning "
            "where the distances start again or the direction changes. To be sure of the spacing, "
            "add a column that names each scanline or hole."
        )
    return np.r_[0, np.cumsum(restarts)]
