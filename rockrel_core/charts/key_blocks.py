"""Key blocks drawn by verdict, the support they need, and what a blast does to them."""

from collections.abc import Sequence

import numpy as np

from rockrel_core.blocks import blast_limits
from rockrel_core.blocks.faces import block_faces
from rockrel_core.charts import block_reliability, palette, tunnel
from rockrel_core.charts.block_reliability import LOOKS
from rockrel_core.charts.limit_state import limit_state
from rockrel_core.charts.plot import Axis, Chart, Plot
from rockrel_core.charts.scene import Scene
from rockrel_core.study.analyses.key_blocks.result import blast_sentence, criteria
from rockrel_core.study.analyses.key_blocks.solve import KeyBlock, KeyBlocks
from rockrel_core.study.analysis import Result

_MOST_BARS = 12
_MOST_DRAWN = 40


def combinations(found: KeyBlocks) -> dict[str, list[KeyBlock]]:
    """The blocks of each combination of joints, worst first."""
    groups: dict[str, list[KeyBlock]] = {}
    for block in found.ranked:
        groups.setdefault(block.id.partition(":")[0], []).append(block)
    return groups


def _drawn(found: KeyBlocks, blocks: Sequence[KeyBlock]) -> list[tunnel.Drawn]:
    return [
        tunnel.Drawn(
            block.verdict.capitalize(),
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
    return f"A block's name gives its joints, then U where it lies above one and L below.{cut}"


def in_3d(found: KeyBlocks, blocks: Sequence[KeyBlock]) -> Scene:
    opening = found.spec.tunnel
    scene = tunnel.blocks_in_3d(opening.outline(), opening.frame(), _drawn(found, blocks))
    scene.caption += f" {_naming(blocks)}"
    return scene


def in_section(found: KeyBlocks, blocks: Sequence[KeyBlock]) -> Plot:
    plot = tunnel.blocks_in_section(found.spec.tunnel.outline(), _drawn(found, blocks))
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
        "Support pressure needed",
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
        plot.rule("Given", x=given)
    return plot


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
        plot.caption += " In the gaps no uncertain input changes its fate."
    plot.rule("Safe above", y=threshold, colour=palette.FAILING).rule("Now", x=now)
    if 0 < limit < np.inf:
        plot.rule("\nLimit", x=limit, colour=palette.FAILING, dash="dot")
    return plot


def report_charts(result: Result[KeyBlocks]) -> list[Chart]:
    found, spec = result.detail, result.detail.spec
    worst = next(iter(combinations(found).values()), [])
    charts = [
        in_3d(found, worst),
        in_section(found, worst),
        stereonet(found),
        block_reliability.fs_ranges(found.ranked, spec.design_factor_of_safety),
        block_reliability.eta_against_beta(found.ranked, spec.target_pf, spec.target_beta),
        support_needed(found),
    ]
    if judged := next((block for block in found.ranked if block.eta is not None), None):
        charts.append(limit_state(judged))
    if spec.blast and found.ranked:
        charts.append(against_blast(found, found.by_limiting_ppv()[0]))
    return list(filter(None, charts))
