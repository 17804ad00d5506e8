"""The block that governs a tunnel's support, with its bolts, and the pressures that blocks need."""

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.blocks.governing import drawing
from rockrel_core.blocks.governing.checks import Check
from rockrel_core.charts import palette, tunnel
from rockrel_core.charts.plot import Axis, Plot
from rockrel_core.charts.scene import Scene
from rockrel_core.study import safe_rounding
from rockrel_core.study.tunnel import naming
from rockrel_core.study.tunnel.governing import Governing
from rockrel_core.study.tunnel.support_findings import pressure_text

_COUNTED = "Bolts that hold it"
_OTHERS = "Other bolts"


def _drawn(check: Check) -> tunnel.Drawn:
    held = check.lining_kpa <= check.given_kpa
    name = naming.name_of(check).capitalize()
    return tunnel.Drawn(
        f"{name}: {'held' if held else 'not held'}",
        drawing.solid(check.block),
        palette.SAFE if held else palette.FAILING,
        naming.code_of(check),
        "" if held else "x",
    )


def _caption(governing: Governing, check: Check) -> str:
    size = f"{units.text(check.volume_m3, 'm3')} and {units.text(check.weight_kn, 'kn')}"
    caption = f"The {naming.shape_of(check)} of {size} {naming.motion_of(check)}."
    if governing.pattern and check.kind != "face":
        count = naming.bolts_of(check)
        caption += f" The pattern is drawn where it lies worst for the block, which gets {count}."
    return caption


def _bolts(governing: Governing, check: Check, half_length_m: float) -> drawing.PlacedBolts | None:
    if governing.pattern is None or check.kind == "face":
        return None
    return drawing.placed_bolts(check.block, governing.pattern, half_length_m)


def _bolt_lines(governing: Governing, bolts: drawing.PlacedBolts, chosen: Array) -> Array:
    """(3 n, 3): from collar to tip, each followed by a break."""
    assert governing.spec.support and governing.spec.support.bolts
    collars = bolts.collars[chosen]
    tips = collars + governing.spec.support.bolts.length_m * bolts.outward[chosen]
    return np.stack([collars, tips, np.full(tips.shape, np.nan)], axis=1).reshape(-1, 3)


def block_in_section(governing: Governing, check: Check, title: str = "Governing block") -> Plot:
    outline, block = governing.spec.tunnel.outline(), _drawn(check)
    plot = tunnel.blocks_in_section(outline, [block], f"{title}, in section")
    plot.caption = f"{_caption(governing, check)} {naming.CODE_KEY}"
    if bolts := _bolts(governing, check, tunnel.half_length(outline, [block.faces])):
        for name, chosen, style in (
            (_OTHERS, ~bolts.holds, {"colour": palette.GREY, "width": 1.0, "dash": "dot"}),
            (_COUNTED, bolts.holds, {"colour": palette.BLUE, "width": 3.0}),
        ):
            rows = np.flatnonzero(chosen)
            rows = rows[np.unique(bolts.collars[rows, :2], axis=0, return_index=True)[1]]
            if len(rows):
                x, y, _ = _bolt_lines(governing, bolts, rows).T
                plot.line(name, x, y, hoverinfo="name", **style)  # type: ignore[arg-type]
    return plot


def block_in_3d(governing: Governing, check: Check, title: str = "Governing block") -> Scene:
    outline, frame = governing.spec.tunnel.outline(), governing.spec.tunnel.frame()
    block = _drawn(check)
    scene = tunnel.tunnel_scene(
        outline, frame, [block.faces], f"{title}, in 3D", ends_at_face=check.kind == "face"
    )
    tunnel.add_block(scene, block, frame, opacity=0.55 if governing.pattern else 0.8)
    in_view = [block.faces.surface.reshape(-1, 3)]
    if bolts := _bolts(governing, check, tunnel.half_length(outline, [block.faces])):
        for name, chosen, colour, width in (
            (_OTHERS, bolts.near & ~bolts.holds, palette.GREY, 1.5),
            (_COUNTED, bolts.holds, palette.BLUE, 7),
        ):
            if chosen.any():
                in_view.append(_bolt_lines(governing, bolts, chosen))
                scene.line(name, in_view[-1] @ frame, colour, width=width, hoverinfo="name")
    tunnel.frame_view(scene, outline, frame, np.vstack(in_view))
    scene.caption = _caption(governing, check)
    return scene


def pressures(governing: Governing) -> Plot | None:
    """What each kind of block needs, and how the ranges and the target Pf raise the design."""
    design = governing.design
    bars = {
        f"Worst {naming.SHAPE_WORDS[kind]}, loads as entered": check.pressure_kpa
        for kind, check in design.worst.items()
        if check and kind != "face"
    }
    if not (design.perimeter and governing.design_pressure_kpa > 0):
        return None
    need = design.perimeter
    if need.central.at_rest:
        bars["Any block, gravity and water alone"] = need.central.pressure_kpa
    if need.over_ranges:
        bars["Any block, worst of the ranges"] = need.over_ranges.pressure_kpa
    if need.risk:
        bars["Any block, for the target Pf"] = need.risk.check.pressure_kpa
    plot = Plot(
        "What sets the design pressure",
        Axis("Whole pressure on the perimeter", "kpa"),
        Axis(categories=True),
        height=130 + 34 * len(bars),
        caption=f"The design pressure, {pressure_text(need.pressure_kpa)}, is the largest of "
        "these. Each bar is the worst block of its own search, with no bolts.",
    )
    plot.bars("Pressure", safe_rounding.up(list(bars.values()), "kpa"), list(bars), legend=False)
    if not design.lining and (given := need.governing.given_kpa):
        plot.rule("Entered", x=given)
    return plot
