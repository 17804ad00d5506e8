"""Whether the support entered holds every block, in sentences."""

import math
from collections.abc import Sequence

from rockrel_core import units
from rockrel_core.blocks.governing.checks import NOISE, Check
from rockrel_core.blocks.governing.design import Need, Unsized
from rockrel_core.study import safe_rounding
from rockrel_core.study.answer import FAILS, MEETS, Criterion, Evidence, Finding, doubt, judge
from rockrel_core.study.findings import chance, fs_text
from rockrel_core.study.tunnel import naming


def pressure_text(pressure_kpa: float) -> str:
    return safe_rounding.up_text(pressure_kpa, "kpa")


def margin_kpa(need: Need) -> float:
    """The pressure entered, less that needed. It is negative where the support is short."""
    checks = filter(None, (need.central, need.over_ranges, need.risk and need.risk.check))
    return min(check.given_kpa - need.pressure_of(check) for check in checks)


def margin_text(need: Need) -> str:
    """Its size, as the difference of the pressures that are shown."""
    margin = margin_kpa(need)
    if math.isfinite(margin):
        rounding = float(safe_rounding.up(need.pressure_kpa, "kpa")) - need.pressure_kpa
        margin = margin - rounding if margin < 0 else max(margin - rounding, 0.0)
    return pressure_text(-margin) if margin < 0 else units.text(round(margin, 9), "kpa")


def conditions_text(check: Check, target_pf: float) -> str:
    """The values at which a block was checked, where they are not the central ones entered."""
    basis = {
        "central": "",
        "ranges": "at the worst of the ranges",
        "target_pf": f"for a probability of failure of {chance(target_pf)}",
    }[check.basis]
    return ", ".join(filter(None, [basis, "with gravity and water alone" * check.at_rest]))


def _evidence(need: Need, required: float) -> Evidence:
    def factor_of_safety(check: Check) -> float:
        # At the very limit the pressure decides, so that the status agrees with the margin.
        if need.pressure_of(check) > check.given_kpa:
            return min(check.factor_of_safety, math.nextafter(required, 0))
        return check.factor_of_safety * (1 + NOISE)

    central = factor_of_safety(need.central)
    least = factor_of_safety(need.over_ranges) if need.over_ranges else central
    return Evidence(central, least, need.risk.pf_limits if need.risk else None)


def _block_text(check: Check, criterion: Criterion, bolted: bool) -> str:
    shape = naming.shape_of(check)
    block = f"a {shape} of {units.text(check.volume_m3, 'm3')} on {naming.joints_text(check.sides)}"
    if bolted:
        block += f" with {naming.bolts_of(check)}"
    if check.factor_of_safety == 0:
        behaviour = check.mode
    else:
        behaviour = f"has FS {fs_text(check.factor_of_safety, criterion.factor_of_safety)}"
    text = f"{block}, which {behaviour} {conditions_text(check, criterion.pf)}".rstrip()
    required = criterion.factor_of_safety
    return text if required == 1 else f"{text} (FS {required:g} required)"


def support_finding(need: Need, criterion: Criterion, sized_only: bool = False) -> Finding:
    """For the perimeter or the face. `sized_only` says that some blocks could not be sized."""
    status = judge(_evidence(need, criterion.factor_of_safety), criterion)
    check, margin = need.governing, margin_kpa(need)
    in_face = check.kind == "face"
    place = "face" if in_face else "perimeter"
    blocks = "every wedge in the face" if in_face else "every block"
    blocks += " that can be sized" * sized_only
    block = _block_text(check, criterion, need.bolted)
    pressure, given = pressure_text(need.pressure_kpa), units.text(check.given_kpa, "kpa")
    lining = "the mesh or shotcrete" if need.bolted else f"the support of the {place}"
    needed = f"the design pressure is {pressure}"
    if need.bolted:
        needed = f"{pressure} is needed beside the bolts"
    comparison = f"gives {given}, and {needed}. That is set by {block}"

    if need.pressure_kpa == 0 and check.factor_of_safety == math.inf:
        sentence = f"Of the blocks that these joints cut round the {place}, none can move."
    elif need.pressure_kpa == 0:
        held = "The bolts alone hold" if need.bolted else "The joints alone hold"
        sentence = f"{held} {blocks}: the weakest is {block}."
    elif margin >= 0:
        held = "The bolts and lining hold" if need.bolted else "The support holds"
        sentence = f"{held} {blocks}, with a margin of {margin_text(need)}: "
        sentence += f"{lining if need.bolted else 'it'} {comparison}."
    elif check.given_kpa > 0:
        sentence = f"{lining.capitalize()} is {margin_text(need)} short: it {comparison}."
    elif need.bolted:
        sentence = (
            f"The bolts alone do not hold {blocks}: mesh or shotcrete must give {pressure} "
            f"for {block}."
        )
    else:
        sentence = f"The {place} needs a support pressure of {pressure} to hold {blocks}. "
        sentence += f"It is set by {block}."
    if status not in (MEETS, FAILS):
        sentence += f" {_what_would_decide(need, margin)}"
    return Finding(status, sentence)


def _what_would_decide(need: Need, margin: float) -> str:
    if need.risk and not need.risk.proven:
        return "The samples are too few to show the target Pf, so raise their number."
    if margin >= 0:
        return "The criterion is not shown to be met for all the values entered, so add support."
    return (
        "The criterion is met only at the central values. Add that support, or narrow the ranges "
        "with more tests."
    )


def spacing_finding(unsized: Sequence[Unsized], wanted: Sequence[int], required: float) -> Finding:
    """The weakest comes first in `unsized`, and `wanted` are the sets that need a spacing."""
    first = unsized[0]
    if first.friction_fs == 0:
        reason = "is free to fall"
    elif first.friction_fs < required:
        reason = f"is free to slide, with FS {fs_text(first.friction_fs, required)} from friction"
    else:
        reason = "can be pushed out by water"
    kinds = naming.listed(sorted({f"{each.kind}s" for each in unsized}))
    return doubt(
        f"A {first.kind} on {naming.joints_text(first.joints)} {reason}, and its size is not "
        f"known. Enter the spacing of {naming.joints_text(wanted)}: until then the design "
        f"pressure does not cover {kinds}."
    )
