"""The answer of Key blocks: the support that holds every block, beside the largest blocks."""

from dataclasses import dataclass

from rockrel_core.blocks.geometry import OVERSIZE_SPANS
from rockrel_core.study.analyses.key_blocks import design_tables, largest
from rockrel_core.study.analyses.key_blocks.recommendation import Recommended, recommend
from rockrel_core.study.analyses.key_blocks.solve import KeyBlocks, solve
from rockrel_core.study.analyses.key_blocks.spec import KeyBlocksSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import decide
from rockrel_core.study.tunnel.central import findings_of
from rockrel_core.study.tunnel.governing import Governing, govern


@dataclass(frozen=True, kw_only=True)
class TunnelDesign(KeyBlocks):
    """The largest blocks, with the search that decides the answer."""

    checked: Governing
    recommended: Recommended | None


def run(spec: KeyBlocksSpec, context: Context) -> Result[TunnelDesign]:
    searching = context.during(0, 0.4).progress
    checked = govern(spec, context.sampling, target_pf=spec.target_pf, progress=searching)
    context.announce(f"{decide(findings_of(checked)).headline} The largest blocks, η and β follow.")
    context.progress(0.4)
    split = 0.8 if spec.recommend_bolts else 0.4
    recommended = recommend(spec, checked, context.during(0.4, split))
    blocks = solve(spec, context.during(split, 1.0))

    values = checked.values() | {"recommended_support": recommended and recommended.support()}
    tables = design_tables.tables(checked) + ([recommended.table()] if recommended else [])
    return Result(
        decide(findings_of(checked), checked.not_checked),
        checked.figures() + _recommended_figures(recommended),
        values | largest.values(blocks),
        checked.notes + _oversize_notes(checked) + spec.input_warnings() + largest.notes(blocks),
        tables + largest.tables(blocks),
        TunnelDesign(**vars(blocks), checked=checked, recommended=recommended),
    )


def _recommended_figures(recommended: Recommended | None) -> list[KeyFigure]:
    return [recommended.figure()] if recommended else []


def _oversize_notes(checked: Governing) -> list[str]:
    need = checked.design.perimeter
    if not (need and need.pressure_kpa > 0 and need.governing.extent_spans > OVERSIZE_SPANS):
        return []
    return [
        f"The block that sets the design pressure needs joints that run for over "
        f"{OVERSIZE_SPANS:g} tunnel spans. If they are shorter, enter their trace lengths."
    ]
