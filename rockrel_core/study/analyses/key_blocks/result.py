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

_SEARCHED = 0.4  # of the progress bar
_RECOMMENDED = 0.8


@dataclass(frozen=True)
class SupportDesign:
    """The search that decides the answer."""

    spec: KeyBlocksSpec
    checked: Governing
    recommended: Recommended | None


@dataclass(frozen=True)
class TunnelDesign(SupportDesign, KeyBlocks):
    """That search, with the largest blocks."""


def run(spec: KeyBlocksSpec, context: Context) -> Result[TunnelDesign]:
    return with_largest_blocks(support_design(spec, context), context)


def support_design(spec: KeyBlocksSpec, context: Context) -> Result[SupportDesign]:
    searching = context.during(0, _SEARCHED).progress
    checked = govern(spec, context.sampling, target_pf=spec.target_pf, progress=searching)
    context.announce(f"{decide(findings_of(checked)).headline} The largest blocks, η and β follow.")
    context.progress(_SEARCHED)
    recommended = recommend(spec, checked, context.during(_SEARCHED, _RECOMMENDED))
    return Result(
        decide(findings_of(checked), checked.not_checked),
        checked.figures() + _recommended_figures(recommended),
        checked.values() | {"recommended_support": recommended and recommended.support()},
        checked.notes + _oversize_notes(checked) + spec.input_warnings(),
        design_tables.tables(checked) + ([recommended.table()] if recommended else []),
        SupportDesign(spec, checked, recommended),
    )


def with_largest_blocks(result: Result[SupportDesign], context: Context) -> Result[TunnelDesign]:
    design = result.detail
    done = _RECOMMENDED if design.spec.recommend_bolts else _SEARCHED
    blocks = solve(design.spec, context.during(done, 1.0))
    return Result(
        result.answer,
        result.figures,
        {**result.values, **largest.values(blocks)},
        [*result.notes, *largest.notes(blocks)],
        [*result.tables, *largest.tables(blocks)],
        TunnelDesign(**vars(blocks), checked=design.checked, recommended=design.recommended),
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
