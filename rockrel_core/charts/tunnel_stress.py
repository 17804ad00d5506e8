"""Stress round the opening, along its wall, and on the blocks' faces."""

from functools import lru_cache

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks.clamping import resolve
from rockrel_core.blocks.stress import Opening, principal_in_section
from rockrel_core.charts import palette, tunnel
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.charts.scene import Scene
from rockrel_core.study.analyses.tunnel_stress.blocks import StressedBlock
from rockrel_core.study.analyses.tunnel_stress.result import TunnelStress
from rockrel_core.study.analysis import Result

FIELDS = {"major": "Major stress", "minor": "Minor stress", "shear": "Greatest shear"}
ON_FACES = {"normal": "Normal stress", "shear": "Shear stress"}
_ACROSS, _UP = 97, 69
_SPANS_BEYOND = np.array([1.25, 0.75])


@lru_cache(maxsize=4)
def _grid(opening: Opening) -> tuple[Array, Array, Array, Array]:
    """x, y, the response and which points are inside. Those take the wall's, for a clean edge."""
    wall = np.column_stack([opening.middles.real, opening.middles.imag])
    reach = _SPANS_BEYOND * np.ptp(wall, axis=0).max()
    low, high = wall.min(axis=0) - reach, wall.max(axis=0) + reach
    x, y = np.linspace(low[0], high[0], _ACROSS), np.linspace(low[1], high[1], _UP)
    points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    inside = opening.encloses(points)
    points[inside] = opening.nearest_on_wall(points[inside])
    return x, y, opening.response(points), inside.reshape(_UP, _ACROSS)


def stress_field(found: TunnelStress, kind: str = "major") -> Plot:
    spec = found.spec
    x, y, response, inside = _grid(spec.opening())
    major, minor, _ = principal_in_section(spec.far_field().stress(response))
    values = {"major": major, "minor": minor, "shear": (major - minor) / 2}[kind]
    values = values.reshape(inside.shape)
    # The corners would take the whole colour scale.
    low, high = np.quantile(values[~inside], (0, 0.997))
    axis = Axis(FIELDS[kind], "mpa", range=(low, max(high, low + 1e-6)))
    caption = "In the plane of the section; compression is positive."
    title = f"{FIELDS[kind]} round the opening"
    plot = Plot(title, *tunnel.SECTION_AXES, equal=True, height=430, caption=caption)
    plot.field(axis, x, y, np.where(inside, np.nan, values), ncontours=16)
    plot.traces[-1]["z"] = axis.shown(values).astype(np.float32)
    across, up = spec.tunnel.outline().T
    plot.polygon("Opening", across, up, palette.GREY, opacity=1, hoverinfo="skip")
    shown = [
        (number, point["x_m"], point["y_m"])
        for number, point in enumerate(found.points, 1)
        if x[0] <= point["x_m"] <= x[-1] and y[0] <= point["y_m"] <= y[-1]
    ]
    if shown:
        numbers, xs, ys = zip(*shown, strict=True)
        labels = list(map(str, numbers))
        plot.points("Points", xs, ys, palette.BLUE, labels=labels, textfont={"color": "#1D232B"})
    for key, ends in (("xaxis", x), ("yaxis", y)):
        plot.layout[key]["range"] = plot.x.shown(ends[[0, -1]]).tolist()
    return plot


def wall_stress(found: TunnelStress) -> Plot:
    wall = found.wall
    centre = np.average(wall.places, weights=found.spec.opening().halves)
    angle = (np.angle(wall.places - centre, deg=True) + 90) % 360
    order = np.argsort(angle)
    angle, stress, clear = angle[order], wall.stress_mpa[order], wall.clear[order]
    low, high = min(stress[clear].min(), 0), max(stress[clear].max(), 1e-6)
    plot = Plot(
        "Stress along the wall",
        Axis("Round the opening", "deg", range=(0, 360)),
        Axis("Stress", "mpa", range=(low - 0.1 * (high - low), high + 0.5 * (high - low))),
        caption="Compression is positive. Compare the peak with the rock's strength.",
    )
    names = ["Floor", "Right wall", "Roof", "Left wall", "Floor"]
    plot.layout["xaxis"] |= {"tickvals": [0, 90, 180, 270, 360], "ticktext": names}
    plot.layout["xaxis"]["title"] = {"text": "Round the opening"}
    if not clear.all():
        plot.line("Near a corner, with no limit", angle, stress, palette.GREY, dash="dot")
    plot.line("Along the wall", angle, np.where(clear, stress, np.nan))
    return plot.rule("Tension below", y=0)


def stress_on_faces(found: TunnelStress, blocks: list[StressedBlock], kind: str) -> Scene:
    spec, points, triangles, values = found.spec, [], [], []
    far, frame, count = spec.far_field(), spec.tunnel.frame(), 0
    for sampled in (block.sampled for block in blocks):
        for mesh, normal in zip(sampled.meshes, sampled.block.local_normals, strict=True):
            points.append(mesh.points @ frame)
            triangles.append(mesh.triangles + count)
            values.append(resolve(far.stress(mesh.response), normal)[kind == "shear"])
            count += len(mesh.points)
    faces = [block.sampled.faces for block in blocks]
    title = f"{ON_FACES[kind]} on the joint faces"
    scene = tunnel.tunnel_scene(spec.tunnel.outline(), frame, faces, title)
    stress = np.concatenate(values)
    low, high = np.quantile(stress, (0.01, 0.98))
    axis = Axis(ON_FACES[kind], "mpa", range=(min(low, 0), max(high, 1e-6)))
    scene.mesh(
        axis.name, np.vstack(points), np.vstack(triangles), values=(axis, stress), legend=False
    )
    scene.traces[-1]["hovertemplate"] = "%{intensity:.3~g}<extra></extra>"
    for block in blocks:
        drawn = tunnel.Drawn(block.name, block.sampled.faces, palette.GREY, block.name)
        tunnel.add_edges(scene, drawn, frame)
    scene.caption = "The colour scale stops short of the peaks at corners."
    return scene


def both_factors(found: TunnelStress) -> Plot:
    """Each block's stressed FS against its unstressed one."""
    design = found.spec.design_factor_of_safety
    top = 4 * design
    axes = (
        Axis(f"FS, {name}", range=(-0.03 * top, 1.05 * top)) for name in ("unstressed", "stressed")
    )
    caption = f"A factor above {top:g}, or a block that cannot move, is drawn at {top:g}."
    plot = Plot("What stress does to each block", *axes, caption=caption)
    standing = [block for block in found.blocks if block.unstressed >= design]
    for name, colour, symbol, blocks in (
        ("Fails unstressed", palette.FAILING, "x", found.failing(stressed=False)),
        ("Stands unstressed", palette.BLUE, "circle", standing),
    ):
        x, y = np.minimum([(b.unstressed, b.stressed) for b in blocks], top).reshape(-1, 2).T
        plot.points(
            name,
            x,
            y,
            colour,
            symbol=symbol,
            hover=[f"{block.title} ({block.name})" for block in blocks],
        )
    return plot.rule("Design", x=design).rule(y=design)


def report_charts(result: Result[TunnelStress]) -> list[Chart]:
    found = result.detail
    charts: list[Chart] = [stress_field(found), stress_field(found, "minor"), wall_stress(found)]
    if found.blocks:
        worst = found.blocks[:1]
        charts += [both_factors(found), *(stress_on_faces(found, worst, k) for k in ON_FACES)]
    return charts
