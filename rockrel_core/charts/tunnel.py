"""A tunnel with its blocks: in three dimensions, in section, and on the stereonet."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import sections
from rockrel_core.blocks.faces import Faces
from rockrel_core.blocks.governing.drawing import Solid
from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Plot, escape
from rockrel_core.charts.scene import Scene
from rockrel_core.charts.stereonet import Stereonet

SECTION_AXES = (Axis("Across, looking along the axis", "m"), Axis("Up", "m"))
_IN_VIEW_SPANS = 1.5  # how far from the opening a 3D view reaches
_BREAK = np.full((1, 3), np.nan)


class Drawn(NamedTuple):
    """A block's polygons. Blocks of one `name` share a legend entry.

    Labels collide in 3D, so there only a block that `stands_out` wears its own.
    """

    name: str
    faces: Faces | Solid
    colour: str
    label: str = ""
    pattern: str = ""
    stands_out: bool = True


def half_length(outline: Array, blocks: Sequence[Faces | Solid]) -> float:
    """Half of the length of tunnel to draw: enough for these blocks, unless they are huge."""
    span = sections.span(outline)
    reach = max((np.abs(np.vstack(block.exposed)[:, 2]).max() for block in blocks), default=0.0)
    return float(np.clip(1.15 * reach, 0.8 * span, 2 * _IN_VIEW_SPANS * span))


def tunnel_scene(
    outline: Array,
    frame: Array,
    blocks: Sequence[Faces | Solid] = (),
    title: str = "Tunnel and blocks",
    ends_at_face: bool = False,
) -> Scene:
    """The opening alone. Add to it at `points @ frame`; a face is at zero along the axis."""
    half = half_length(outline, blocks)
    ends = (-half, 0.0 if ends_at_face else half)
    rings = [np.column_stack([outline, np.full(len(outline), z)]) for z in ends]
    east, north, up = np.array([0.95, 0.4, -2.1]) @ frame
    scene = Scene(title, eye=(east, north, max(up, 0.4)), height=500)
    scene.layout["scene"]["camera"]["center"] = {"x": 0, "y": 0, "z": -0.25}
    here = np.arange(len(outline))
    after, far = np.roll(here, -1), len(here)
    walls = np.r_[np.c_[here, after, here + far], np.c_[after, after + far, here + far]]
    points = np.vstack(rings) @ frame
    scene.mesh("Tunnel", points, walls, palette.GREY, opacity=0.2, legend=False, hoverinfo="skip")
    rims = np.vstack([np.vstack([ring, ring[:1], _BREAK]) for ring in rings]) @ frame
    return scene.line("Tunnel", rims, palette.GREY, legend=False, hoverinfo="skip")


def frame_view(scene: Scene, outline: Array, frame: Array, points: Array) -> bool:
    """Frame the tunnel, and as much of these points (n, 3) as lies near. False if cut off."""
    rims = np.column_stack([scene.traces[0][key] for key in "xyz"]) / scene.axes[0].position(1.0)
    near = _IN_VIEW_SPANS * sections.span(outline)
    placed = np.vstack([rims, points @ frame])
    low = np.maximum(np.nanmin(placed, axis=0), rims.min(axis=0) - near)
    high = np.minimum(np.nanmax(placed, axis=0), rims.max(axis=0) + near)
    margin = 0.03 * (high - low)
    scene.show_only(low - margin, high + margin)
    return not np.any((placed < low) | (placed > high))


def add_block(scene: Scene, block: Drawn, frame: Array, opacity: float = 0.8) -> None:
    corners = block.faces.surface.reshape(-1, 3)
    points, triangles = np.unique(corners.round(6), axis=0, return_inverse=True)
    hover: dict[str, Any] = {"hoverinfo": "text+name", "hovertext": escape(block.label)}
    scene.mesh(block.name, points @ frame, triangles, block.colour, opacity=opacity, **hover)
    add_edges(scene, block if block.stands_out else block._replace(label=""), frame)


def add_edges(scene: Scene, block: Drawn, frame: Array) -> None:
    """The outline of each joint face, with the block's label at its apex."""
    edges = np.vstack([np.vstack([edge, _BREAK]) for edge in block.faces.edges]) @ frame
    labels = [block.label, *[""] * (len(edges) - 1)] if block.label else None
    scene.line(block.name, edges, block.colour, labels=labels, legend=False, hoverinfo="skip")


def blocks_in_3d(
    outline: Array, frame: Array, blocks: Sequence[Drawn], title: str = "Tunnel and blocks"
) -> Scene:
    scene = tunnel_scene(outline, frame, [block.faces for block in blocks], title)
    for block in blocks:
        add_block(scene, block, frame)
    corners = [block.faces.surface.reshape(-1, 3) for block in blocks]
    whole = frame_view(scene, outline, frame, np.vstack([np.empty((0, 3)), *corners]))
    scene.caption = "A block can lie anywhere along the tunnel."
    scene.caption += " The largest blocks run beyond this view." * (not whole)
    return scene


def blocks_in_section(outline: Array, blocks: Sequence[Drawn], title: str = "Section") -> Plot:
    plot = Plot(title, *SECTION_AXES, equal=True, height=480)
    for block in blocks:
        x, y = block.faces.silhouette.T
        plot.polygon(block.name, x, y, block.colour, pattern=block.pattern, hoverinfo="name")
        if block.label:
            plot.label(block.label, x[0], y[0], **_outward(outline, x[0], y[0]))
    x, y = outline.T
    plot.polygon("Tunnel", x, y, palette.GREY, opacity=0.12, legend=False, hoverinfo="skip")
    return plot


def _outward(outline: Array, x: float, y: float) -> dict[str, str]:
    """Anchors that put a label on the far side of a point from the opening."""
    low, high = outline.min(axis=0), outline.max(axis=0)
    across, up = ((x, y) - (low + high) / 2) / (high - low)
    if abs(across) > abs(up):
        return {"xanchor": "left" if across > 0 else "right"}
    return {"yanchor": "bottom" if up > 0 else "top"}


def joints_on_net(normals: Array, frame: Array, title: str = "Joint sets and axis") -> Stereonet:
    """Each joint's great circle and numbered pole, and the tunnel axis."""
    net = Stereonet(title)
    for number, normal in enumerate(normals):
        name, colour = f"Joint {number + 1}", palette.series(number)
        net.plane(name, normal, colour, dash=palette.dash(number))
        net.directions(name, normal, colour, labels=[str(number + 1)], legend=False)
    return net.directions("Tunnel axis", frame[2], palette.GREY, symbol="star", size=14)
