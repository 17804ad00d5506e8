"""A wedge in its slope, and its planes on a stereonet."""

from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.charts import palette, reliability
from rockrel_core.charts.plot import Chart
from rockrel_core.charts.scene import Scene
from rockrel_core.charts.stereonet import Stereonet
from rockrel_core.rockmass.fisher import cone_holding
from rockrel_core.rockmass.orientation import line_vector
from rockrel_core.slopes.wedge_crack import split
from rockrel_core.study.analyses.wedge_slope.result import WedgeFindings
from rockrel_core.study.analysis import Result
from rockrel_core.study.outcomes import central_values

_JOINT_COLOURS = (palette.BLUE, palette.PURPLE)
# The sides on joint 1, joint 2, the face and the upper surface.
_TETRAHEDRON = np.array([(0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)])
_CRACK_COLOUR = palette.TEAL
_BREAK = np.full(3, np.nan)


def _normals(found: WedgeFindings) -> list[Array]:
    """The face, the upper surface and the two joints."""
    centre = central_values(found.spec)
    planes = ("face", "upper", "joints.0", "joints.1")
    return [found.spec.normal(centre, plane)[0] for plane in planes]


def _unit(vector: Array) -> Array:
    return vector / np.linalg.norm(vector)


def wedge_in_3d(found: WedgeFindings) -> Scene | None:
    if not found.exists:
        return None
    wedge, motion = found.balance.wedge, found.balance.motion
    face, upper, *_ = _normals(found)
    toe, apex, (first, second) = np.zeros(3), wedge.apex[0], wedge.crest_points[0]
    corners = np.array([toe, apex, first, second])
    size = float(np.linalg.norm(corners, axis=1).max())
    facing = found.spec.face.dip_direction_deg.central
    scene = Scene(
        "The wedge in its slope",
        eye=(2.25 * line_vector(facing + 25, -22)).tolist(),
        height=460,
        caption="To scale, at the central values, with the wedge drawn part of the way out.",
    )
    scene.layout["scene"]["camera"]["center"] = {"x": 0, "y": 0, "z": -0.25}
    _ground(scene, corners, face, upper, size)
    fronts, backs, crack = split(corners[_TETRAHEDRON], wedge.crack)
    _faces(scene, "Slope", backs[2:], palette.ROCK, opacity=0.45, hoverinfo="skip")
    for place, point in enumerate((first, second)):
        name, colour = f"Joint {place + 1}", _JOINT_COLOURS[place]
        _faces(scene, name, [fronts[place]], colour, hoverinfo="name")
        scene.line(name, [point, point], colour, labels=[f"J{place + 1}", ""], legend=False)
    _faces(scene, "Crack", [crack], _CRACK_COLOUR, opacity=0.8, hoverinfo="name")
    shift = 0.3 * size * motion.direction[0]
    moved = [side + shift for side in (*fronts, crack)]
    _faces(scene, "Wedge", moved, palette.ORANGE, opacity=0.75, hoverinfo="name")
    if motion.direction[0].any():
        scene.line("Motion", [toe, shift], palette.RED, width=7)
    return scene


def _faces(scene: Scene, name: str, polygons: list[Array], colour: str, **style: Any) -> None:
    """Flat, convex polygons with their outlines. Those with no area are left out."""
    points: list[Array] = []
    triangles, outline = [], []
    for polygon in (polygon for polygon in polygons if len(polygon) > 2):
        start = len(points)
        triangles += [(start, start + i, start + i + 1) for i in range(1, len(polygon) - 1)]
        points += list(polygon)
        outline += [*polygon, polygon[0], _BREAK]
    if points:
        scene.mesh(name, points, triangles, colour, **style)
        scene.line(name, outline, colour, legend=False, hoverinfo="skip")


def _ground(scene: Scene, corners: Array, face: Array, upper: Array, size: float) -> None:
    """The face and the upper surface, each notched where the wedge comes out."""
    toe, apex, first, second = corners
    along, margin = _unit(second - first), 0.2 * size
    reach = corners @ along
    left = first + along * (reach.min() - margin - reach[2])
    right = second + along * (reach.max() + margin - reach[3])
    points, outline = [], []
    for normal, tip in ((face, toe), (upper, apex)):
        away = np.cross(normal, along)
        depth = (tip - first) @ away
        shift = away * (depth + np.copysign(margin, depth))
        points += [left, first, tip, second, right, right + shift, left + shift]
        outline += [first, left, left + shift, right + shift, right, second, _BREAK]
    fan = np.array([(2, 1, 0), (2, 0, 6), (2, 6, 5), (2, 5, 4), (2, 4, 3)])
    scene.mesh("Slope", points, [fan, fan + 7], palette.ROCK, opacity=0.45, hoverinfo="skip")
    scene.line("Slope", outline, palette.ROCK, legend=False, hoverinfo="skip")


def stereonet(found: WedgeFindings) -> Stereonet:
    face, upper, *joints = _normals(found)
    net = Stereonet()
    net.caption += " A wedge daylights when the intersection lies between the face and the rim."
    net.plane("Face", face, palette.ROCK, width=3.5)
    if upper[2] < 1:
        net.plane("Upper surface", upper, palette.ROCK, dash="dot")
    for place, (normal, joint) in enumerate(zip(joints, found.spec.joints, strict=True)):
        name, colour = f"Joint {place + 1}", _JOINT_COLOURS[place]
        net.plane(name, normal, colour, dash=palette.dash(place))
        net.directions(name, normal, colour, labels=[f"Pole {place + 1}"], legend=False)
        if joint.fisher_k:
            scatter = min(cone_holding(0.95, joint.fisher_k.central), 90)
            net.cone("95% of poles", normal, scatter, colour, dash="dot")
    if found.spec.crack:
        crack = found.spec.normal(central_values(found.spec), "crack")[0]
        net.plane("Crack", crack, _CRACK_COLOUR, dash="dashdot")
    net.directions(
        "Intersection", found.balance.wedge.line, palette.ORANGE, symbol="square", size=11
    )
    direction = found.balance.motion.direction
    if found.exists and direction.any():
        name = "Motion, upward" if direction[0, 2] > 0 else "Motion"
        net.directions(name, direction, palette.RED, symbol="x", size=9)
    return net


def report_charts(result: Result[WedgeFindings]) -> list[Chart]:
    own = filter(None, [wedge_in_3d(result.detail), stereonet(result.detail)])
    return [*own, *reliability.report_charts(result.detail.assessment)]
