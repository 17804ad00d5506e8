"""Key blocks drawn by verdict, the support they need, and what a blast does to them."""

from collections.abc import Sequence

import numpy as np

from rockrel_core.blocks import blast_limits
from rockrel_core.blocks.faces import block_faces
from rockrel_core.charts import block_reliability, palette, tunnel, tunnel_support
from rockrel_core.charts.block_reliability import LOOKS
from rockrel_core.charts.limit_state import limit_state
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.charts.scene import Scene
from rockrel_core.study.analyses.key_blocks import design_tables
from rockrel_core.study.analyses.key_blocks.largest import (
    blast_sentence,
    criteria,
    unstable_by_joint,
)
from rockrel_core.study.analyses.key_blocks.result import TunnelDesign
from rockrel_core.study.analyses.key_blocks.solve import KeyBlock, KeyBlocks
from rockrel_core.study.analysis import Result
from rockrel_core.study.tunnel import naming

_MOST_BARS = 12
_MOST_DRAWN = 40
_LARGEST_ONLY = (
    "These are only the largest wedges. A smaller wedge, a prism or a slab can be less safe."
)


def combinations(found: KeyBlocks) -> dict[str, list[KeyBlock]]:
    """The blocks of each combination of joints, worst first."""
    groups: dict[str, list[KeyBlock]] = {}
    for block in found.ranked:
        groups.setdefault(block.id.partition(":")[0], []).append(block)
    return groups


def _drawn(found: KeyBlocks, blocks: Sequence[KeyBlock]) -> list[tunnel.Drawn]:
    return [
        tunnel.Drawn(
            block.verdict_words[:1].upper() + block.verdict_words[1:],
            block_faces(found.found.blocks[block.index]),
            LOOKS[block.verdict].colour,
            block.id,
            LOOKS[block.verdict].pattern,
            not block.is_safe,
        )
        for block in blocks[:_MOST_DRAWN]
    ]


def _naming(blocks: Sequence[KeyBlock]) -> str:
    cut = f" The worst {_MOST_DRAWN} of {len(blocks)} are drawn." * (len(blocks) > _MOST_DRAWN)
    return naming.CODE_KEY + cut


def in_3d(found: KeyBlocks, blocks: Sequence[KeyBlock]) -> Scene:
    opening = found.spec.tunnel
    scene = tunnel.blocks_in_3d(
        opening.outline(), opening.frame(), _drawn(found, blocks), "Largest blocks, in 3D"
    )
    scene.caption += f" {_naming(blocks)}"
    return scene


def in_section(found: KeyBlocks, blocks: Sequence[KeyBlock]) -> Plot:
    plot = tunnel.blocks_in_section(
        found.spec.tunnel.outline(), _drawn(found, blocks), "Largest blocks, in section"
    )
    plot.caption = _naming(blocks)
    return plot


def stereonet(found: KeyBlocks) -> Plot:
    return tunnel.joints_on_net(found.spec.normals(), found.spec.tunnel.frame())


def support_needed(found: KeyBlocks) -> Plot | None:
    needy = [block for block in found.ranked if block.facts["pressure_for_eta_kpa"] > 0]
    shown = sorted(needy, key=lambda block: -block.facts["pressure_for_eta_kpa"])[:_MOST_BARS]
    if not shown:
        return None
    wanted = criteria(found)
    plot = Plot(
        "Support pressure for the largest blocks",
        Axis("Pressure", "kpa"),
        Axis(categories=True),
        height=140 + (12 + 9 * len(wanted)) * len(shown),
        caption="The whole pressure, with no bolts. The block at the top governs η ≥ 1."
        if found.uncertain
        else "The whole pressure, with no bolts. The block at the top governs.",
    )
    plot.layout["barmode"] = "group"
    for index, (key, words) in enumerate(wanted.items()):
        pressures = [block.facts[key] for block in shown]
        plot.bars(f"For {words}", pressures, [b.id for b in shown], palette.series(index))
        plot.traces[-1]["marker"]["pattern"] = {
            "shape": ("", "/", ".")[index],
            "fillmode": "overlay",
        }
    if given := found.found.centre.get("support.pressure_kpa"):
        plot.rule("Entered", x=given)
    return plot


def by_joint(found: KeyBlocks) -> Plot | None:
    counts = [len(blocks) for blocks in unstable_by_joint(found)]
    if not any(counts):
        return None
    joints = [
        f"Joint {number}: {joint.dip_deg:.0f}/{joint.dip_direction_deg:03.0f}"
        for number, joint in enumerate(found.spec.joints, start=1)
    ]
    plot = Plot(
        "Unstable largest wedges, by joint",
        Axis("Largest blocks that the joint bounds, and that are not shown to be safe"),
        Axis(categories=True),
        height=120 + 32 * len(joints),
        caption="Watch at the face for the joints that bound most (Gao et al. 2017).",
    )
    plot.layout["xaxis"]["dtick"] = max(max(counts) // 8, 1)
    return plot.bars("Unstable blocks", counts, joints, legend=False)


def against_blast(found: KeyBlocks, block: KeyBlock) -> Plot | None:
    if not found.spec.blast:
        return None
    now, limit = found.spec.blast.ppv_mm_s.central, block.facts["limiting_ppv_mm_s"]
    marks = [ppv for ppv in (now, limit) if 0 < ppv < np.inf]
    ppv = np.unique([*np.linspace(0, 1.5 * max(marks, default=100.0), 15), *marks])
    eta, least = blast_limits.eta_against_ppv(found.found, block.index, ppv)
    has_eta = np.isfinite(eta).sum() > 1
    y = Axis("Interval index η" if has_eta else "Least factor of safety")
    title = f"{'η' if has_eta else 'FS'} of {block.id} against blast intensity"
    plot = Plot(title, Axis("PPV", "mm_s"), y, height=380, caption=blast_sentence(block))
    plot.line(y.name, ppv, eta if has_eta else least, legend=False, mode="lines+markers")
    threshold = 1.0 if has_eta else found.spec.design_factor_of_safety
    if has_eta and (falls := np.isnan(eta) & (least == 0)).any():
        below = np.full(falls.sum(), min(np.nanmin(eta), 0.0))
        plot.points("Falls: no η", ppv[falls], below, palette.FAILING, symbol="triangle-down")
    if has_eta and (np.isnan(eta) & (least > 0)).any():
        plot.caption += " In the gaps no uncertain input changes its factor of safety."
    plot.rule("Safe above", y=threshold, colour=palette.FAILING).rule("Now", x=now)
    if 0 < limit < np.inf:
        plot.rule("\nLimit", x=limit, colour=palette.FAILING, dash="dot")
    return plot


def report_charts(result: Result[TunnelDesign]) -> list[Chart]:
    found, spec = result.detail, result.detail.spec
    worst = next(iter(combinations(found).values()), [])
    charts: list[Chart | None] = []
    if governing := next(iter(design_tables.governing_blocks(found.checked).values()), None):
        views = (tunnel_support.block_in_section, tunnel_support.block_in_3d)
        charts += [view(found.checked, governing) for view in views]
    charts += [
        tunnel_support.pressures(found.checked),
        stereonet(found),
    ]
    of_the_largest = (
        in_section(found, worst),
        block_reliability.fs_ranges(found.ranked, spec.design_factor_of_safety),
        block_reliability.eta_against_beta(found.ranked, spec.target_pf, spec.target_beta),
        by_joint(found),
    )
    for plot in filter(None, of_the_largest):
        plot.caption = f"{_LARGEST_ONLY} {plot.caption}"
        charts.append(plot)
    if judged := next((block for block in found.ranked if block.eta is not None), None):
        charts.append(limit_state(judged))
    if spec.blast and found.ranked:
        charts.append(against_blast(found, found.by_limiting_ppv()[0]))
    return list(filter(None, charts))
