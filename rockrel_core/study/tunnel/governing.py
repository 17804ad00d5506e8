"""The checks that every table about tunnel blocks makes: all four kinds, in every position."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.blocks import bolts, sections
from rockrel_core.blocks.governing.checks import Check
from rockrel_core.blocks.governing.columns import SMALLEST_M3
from rockrel_core.blocks.governing.design import Design, Designer, Need
from rockrel_core.blocks.governing.ground import Ground
from rockrel_core.blocks.governing.shapes import Site
from rockrel_core.reliability.sampling import Progress, Sampling, no_progress
from rockrel_core.study.analysis import KeyFigure
from rockrel_core.study.answer import DEFAULT_ALLOWED_PF, MEETS, Criterion, Finding
from rockrel_core.study.tunnel import naming, support_findings
from rockrel_core.study.tunnel.ground import TunnelBlocksSpec
from rockrel_core.study.tunnel.support_findings import margin_kpa, margin_text, pressure_text

ASSUMPTIONS = (
    "Four kinds of rigid block are searched over position and size: tetrahedra (wedges), prisms "
    "between two joints of one set, slabs between two such pairs, and wedges in the face. The "
    "joints are planes at their mean orientations, and may lie anywhere.",
    "A prism's ridge is assumed to lie within one span of the opening. A slab is one spacing "
    "thick. A block between parallel joints presses on one at most, and a joint that carries no "
    "load gives no cohesion.",
    "The design pressure is the whole pressure, with no bolts, that gives every block the design "
    "factor of safety: at the central values, at the worst of any ranges and for the target "
    "probability of failure, both with the loads entered and with gravity and water alone.",
    "Bolts stand normal to the wall and pull along their length. A block gets the least number "
    "of anchored bolts over every offset of the pattern, unless more bolts at a poorer angle "
    "hold it less.",
)

# With bolts or water, a separate dense search has found blocks that need up to 14% more.
SEARCH_MARGIN = 0.15


def govern(
    spec: TunnelBlocksSpec,
    sampling: Sampling | None = None,
    *,
    axis: tuple[float, float] | None = None,
    target_pf: float = DEFAULT_ALLOWED_PF,
    progress: Progress = no_progress,
) -> "Governing":
    """Search every block that the joints can cut, and judge the support entered.

    `axis` is a trend and plunge in degrees that replace the tunnel's own. `sampling` and
    `target_pf` matter only where an input is a distribution. For a result:

        governing = govern(spec, context.sampling, target_pf=spec.target_pf)
        answer = decide([*own_findings, *governing.findings], governing.not_checked)
        values = governing.values() | own_values
        notes = governing.notes + own_notes
    """
    criterion = Criterion(spec.design_factor_of_safety, target_pf)
    entered = spec.support and spec.support.bolts
    pattern = bolts.Pattern(entered.spacing_m, entered.reach_m) if entered else None
    design = designer(spec, sampling or Sampling(), target_pf, axis, progress).design(pattern)
    return Governing(spec, criterion, design, pattern)


def site_of(spec: TunnelBlocksSpec, axis: tuple[float, float] | None = None) -> Site:
    return Site(
        spec.normals(),
        np.array([joint.spacing_m or np.nan for joint in spec.joints]),
        spec.trace_lengths_m(),
        spec.tunnel.outline(),
        spec.tunnel.frame() if axis is None else sections.tunnel_frame(*axis),
        spec.open_face,
        spec.min_volume_m3,
    )


def designer(
    spec: TunnelBlocksSpec,
    sampling: Sampling,
    target_pf: float,
    axis: tuple[float, float] | None = None,
    progress: Progress = no_progress,
) -> Designer:
    shared = TunnelBlocksSpec.model_fields
    inputs = {path: v for path, v in spec.inputs().items() if path.partition(".")[0] in shared}
    every_set = np.arange(len(spec.joints))
    ground = Ground(
        spec.problem(len, inputs),
        frozenset(spec.inputs_in_role("strength", "support")),
        lambda values: spec.conditions(values, every_set),
    )
    site = site_of(spec, axis)
    return Designer(site, ground, spec.design_factor_of_safety, target_pf, sampling, progress)


def _has_narrow_margin(need: Need | None) -> bool:
    return bool(need and 0 <= margin_kpa(need) < SEARCH_MARGIN * need.pressure_kpa)


@dataclass(frozen=True)
class Governing:
    """`design.worst` holds the worst block of each kind, and `design.unsized` what lacks a size."""

    spec: TunnelBlocksSpec
    criterion: Criterion
    design: Design
    pattern: bolts.Pattern | None

    @property
    def design_pressure_kpa(self) -> float:
        """The whole pressure for the perimeter, with no bolts. It covers sized blocks only."""
        return self.design.perimeter.pressure_kpa if self.design.perimeter else 0.0

    @property
    def face_pressure_kpa(self) -> float:
        return self.design.face.pressure_kpa if self.design.face else 0.0

    @property
    def perimeter(self) -> Need | None:
        """What the pressure entered must match: beside the bolts, if there are any."""
        return self.design.lining or self.design.perimeter

    @property
    def spacing_wanted(self) -> list[int]:
        """The positions of the joint sets whose spacing would size a block that may fail."""
        return sorted({joint for each in self.design.unsized for joint in each.needs_spacing_of})

    @cached_property
    def findings(self) -> list[Finding]:
        """Never empty. They cover the support entered, the face, and any missing spacing."""
        unsized, required = self.design.unsized, self.criterion.factor_of_safety
        findings = []
        if unsized:
            findings.append(
                support_findings.spacing_finding(unsized, self.spacing_wanted, required)
            )
        if self.perimeter:
            judged = support_findings.support_finding(self.perimeter, self.criterion, bool(unsized))
            findings.append(judged)
        if self.design.face:
            findings.append(support_findings.support_finding(self.design.face, self.criterion))
        return findings or [Finding(MEETS, "These joints cut no block that needs support.")]

    @property
    def not_checked(self) -> list[str]:
        smallest = units.text(max(self.spec.min_volume_m3, SMALLEST_M3), "m3")
        ways = [
            "Stacks of several beds, and blocks whose joints are closer or farther apart than the "
            "spacing entered.",
            "Blocks that rotate, that have more than three joint sets, or that come loose after "
            "the first has fallen.",
            f"Blocks under {smallest}, and loose rock.",
            "Failure of the intact rock under stress, and bending or buckling of beds.",
        ]
        if self.design.unsized:
            ways.insert(0, "Prisms and slabs of the joint sets that have no spacing.")
        if self.spec.open_face:
            ways.append("Prisms and slabs in the face, and blocks where the face meets the walls.")
        else:
            ways.append("Wedges in the face, which is entered as closed.")
        if self.spec.support:
            ways.append("Failure of the support itself, and the time before it is installed.")
        return ways

    @property
    def notes(self) -> list[str]:
        """Warnings that change no status."""
        need, notes = self.design.perimeter, []
        if need and need.pressure_kpa > 0 and need.governing.at_span_limit:
            notes.append(
                "The prism that sets the design pressure is as high as one is assumed to be: one "
                "span from the opening. A higher one would need more. Trace lengths would limit it."
            )
        doubted = [self.perimeter, self.design.face] if self._is_wet else [self.design.lining]
        if any(map(_has_narrow_margin, doubted)):
            notes.append(
                "With bolts, or water on the joints, the search can miss a block that needs more "
                f"pressure. Leave a margin of {units.text(SEARCH_MARGIN, '%')} or more."
            )
        return notes

    @property
    def _is_wet(self) -> bool:
        wet = self.spec.inputs().items()
        return any(value.central > 0 for path, value in wet if path.endswith("water_pressure_kpa"))

    def figures(self) -> list[KeyFigure]:
        """The design pressure, the margin of any support entered, and the face."""
        design = self.design
        text, note = pressure_text(self.design_pressure_kpa), self._set_by(design.perimeter)
        if design.unsized and self.design_pressure_kpa:
            text = f"at least {text}"
        elif design.unsized:
            text, note = "not known", "it needs the joint spacings"
        figures = [KeyFigure("Design pressure", text, note)]
        if design.lining:
            lining = pressure_text(design.lining.pressure_kpa)
            figures.append(
                KeyFigure("Lining beside the bolts", lining, self._set_by(design.lining))
            )
        if self.perimeter and (given := self.perimeter.governing.given_kpa):
            text = "−" * (margin_kpa(self.perimeter) < 0) + margin_text(self.perimeter)
            figures.append(KeyFigure("Margin", text, f"with {units.text(given, 'kpa')} entered"))
        if self.spec.open_face:
            face = pressure_text(self.face_pressure_kpa)
            figures.append(KeyFigure("Face pressure", face, self._set_by(design.face)))
        return figures

    @staticmethod
    def _set_by(need: Need | None) -> str:
        if need is None:
            return "no block forms"
        return naming.name_of(need.governing) if need.pressure_kpa > 0 else "no block needs any"

    def values(self) -> dict[str, Any]:
        """The JSON result."""
        design = self.design
        between = design.between_bolts and block_values(design.between_bolts.central)
        if between and design.between_bolts:
            between["design_pressure_kpa"] = design.between_bolts.pressure_kpa
        return {
            "design_pressure_kpa": self.design_pressure_kpa,
            "face_pressure_kpa": self.face_pressure_kpa,
            "lining_pressure_kpa": design.lining and design.lining.pressure_kpa,
            "margin_kpa": self.perimeter and margin_kpa(self.perimeter),
            "design_block": design.perimeter and block_values(design.perimeter.governing),
            "worst": {kind: check and block_values(check) for kind, check in design.worst.items()},
            "between_bolts": between,
            "unsized": [
                {
                    "kind": each.kind,
                    "joints": [joint + 1 for joint in each.joints],
                    "needs_spacing_of": [joint + 1 for joint in each.needs_spacing_of],
                    "friction_factor_of_safety": each.friction_fs,
                }
                for each in design.unsized
            ],
        }


def block_values(check: Check) -> dict[str, Any]:
    return {
        "id": naming.code_of(check),
        "name": naming.name_of(check),
        "kind": check.kind,
        "position": check.position,
        "volume_m3": check.volume_m3,
        "weight_kn": check.weight_kn,
        "height_m": check.height_m,
        "mode": check.mode,
        "sliding_on": [joint + 1 for joint in check.sliding_on],
        "factor_of_safety": check.factor_of_safety,
        "required_pressure_kpa": check.pressure_kpa,
        "bolts": check.bolts,
        "basis": check.basis,
        "gravity_alone": check.at_rest,
    }
