"""One block's limit state, with its ranges, the cube of η and FORM's design point."""

from collections.abc import Sequence

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Plot
from rockrel_core.reliability.contour import limit_contour, margin_along
from rockrel_core.study import findings
from rockrel_core.study.assessment import Assessment
from rockrel_core.study.tunnel.verdicts import Judged

_POINTS = 123
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])


def leading_inputs(found: Assessment) -> list[str]:
    """The uncertain inputs, those that matter most first."""
    importance = found.form.importance if found.form else {}
    return sorted(found.problem.uncertain, key=lambda path: -importance.get(path, 0))


def limit_state(block: Judged, paths: Sequence[str] = ()) -> Plot | None:
    """The plane of two inputs, by default those that matter most."""
    found = block.assessment
    paths = paths or leading_inputs(found)[:2]
    if not (found.interval and found.form):
        return None
    if len(set(paths)) == 1:
        return _along_one_input(block, paths[0])
    bounds = np.array([found.problem.inputs[path].bounds for path in paths])
    centre, half = bounds.mean(axis=1), np.ptp(bounds, axis=1) / 2
    touch, design_point = found.interval.touching_point, found.form.design_point
    cube = abs(found.interval.eta or 0) if touch else 0
    offset = [design_point[path] for path in paths] - centre if design_point else 0
    reach = 1.25 * np.maximum(np.abs(offset) / half, max(cube, 1))
    view = centre[:, None] + np.outer(half * reach, (-1, 1))
    x, y = (_axis(found, path, (span[0], span[1])) for path, span in zip(paths, view, strict=True))
    plot = Plot(f"Limit state of {block.id}", x, y, height=460)

    def square(half_width: float) -> Array:
        return (centre + half_width * half * _SQUARE).T

    box = square(1)
    plot.polygon("Ranges", box[0, :4], box[1, :4], palette.BLUE, opacity=0.15, hoverinfo="skip")
    middle = {path: sum(value.bounds) / 2 for path, value in found.problem.uncertain.items()}
    curve = limit_contour(found.problem, paths, view, touch or middle)
    plot.line(f"FS = {found.design:g}", curve[0], curve[1], palette.FAILING)
    if touch:
        box, name = square(cube), f"Scaled ranges, η = {findings.eta_text(found.interval)}"
        plot.line(name, box[0], box[1], palette.ORANGE, dash="dash", width=1.6)
        plot.points(
            name,
            [touch[paths[0]]],
            [touch[paths[1]]],
            palette.ORANGE,
            symbol="square",
            size=10,
            legend=False,
        )
    if design_point:
        name = f"Design point, β = {findings.fs_text(found.form.beta or 0, 0)}"
        at = [[design_point[path]] for path in paths]
        plot.points(name, at[0], at[1], palette.PURPLE, symbol="star", size=13)
        if len(middle) > 2:
            curve = limit_contour(found.problem, paths, view, design_point)
            plot.line(name, curve[0], curve[1], palette.PURPLE, dash="dot", width=1.4, legend=False)
    plot.points("Middle", centre[:1], centre[1:], palette.BLUE, symbol="cross", legend=False)
    side = "safe" if (found.interval.eta or 0) >= 0 else "failing"
    plot.caption = (
        f"The ranges are scaled about their middle, which is on the {side} side, until they just "
        "reach the limit state. The interval index η is that scale."
    )
    if len(middle) > 2:
        plot.caption += (
            " The other inputs are held at their values at that point (solid curve), or at the "
            "design point (dotted curve)."
        )
    return plot


def _axis(found: Assessment, path: str, span: tuple[float, float] | None = None) -> Axis:
    meta = found.spec.describe(path)
    return Axis(input_label(found, path), meta.unit or "", range=span)


def input_label(found: Assessment, path: str) -> str:
    """Without the row number of a surveyed block, which is not its name."""
    label = found.spec.describe(path).label
    return label.split(" ", 2)[2].capitalize() if path.startswith("blocks.") else label


def _along_one_input(block: Judged, path: str) -> Plot:
    found = block.assessment
    low, high = found.problem.inputs[path].bounds
    touch = found.interval.touching_point if found.interval else {}
    ends = np.array([low, high, touch.get(path, low)])
    values = np.linspace(ends.min() - 0.1 * np.ptp(ends), ends.max() + 0.1 * np.ptp(ends), _POINTS)
    middle = {name: value.central for name, value in found.problem.uncertain.items()}
    plot = Plot(f"Limit state of {block.id}", _axis(found, path), Axis("Factor of safety"))
    plot.line(
        "Factor of safety",
        values,
        margin_along(found.problem, middle, {path: values}) + found.design,
    )
    plot.rule("Range", x=low).rule(x=high)
    return plot.rule("Design", y=found.design, colour=palette.FAILING)
