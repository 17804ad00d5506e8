"""Which failure can happen on a face: the answer, figures and tables of a screened survey."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.files.export import Column, Table
from rockrel_core.rockmass.clustering import NO_SET
from rockrel_core.slopes.kinematics import ON_PAIRS, Mode
from rockrel_core.slopes.screening import DIRECTIONS_DEG, Screening
from rockrel_core.study.analyses.joint_sets.sets import Survey, attitude, joined
from rockrel_core.study.analysis import KeyFigure
from rockrel_core.study.answer import MEETS, Answer, Finding, decide, doubt, judge_limit

NAMES: dict[Mode, str] = {
    "planar": "Planar sliding",
    "wedge": "Wedge sliding",
    "flexural_toppling": "Flexural toppling",
    "direct_toppling": "Direct toppling",
}
_NOT_CHECKED = (
    "Water pressure and shaking, which can move blocks on joints flatter than the friction angle.",
    "The size and strength of each block, so a share is not a probability of failure.",
    "Sliding or toppling outside the lateral limit, overhangs, and corners of the face.",
    "Failure through the rock mass, or on steps between joints.",
)


def share_text(share: float) -> str:
    return units.text(share, "%", 2)


def _share_beside(share: float, allowed: float) -> str:
    """With enough digits to show which side of the allowed share it is on."""
    digits = next((n for n in (2, 3, 4) if _differ(share, allowed, n)), 2)
    return units.text(share, "%", digits)


def _differ(share: float, allowed: float, digits: int) -> bool:
    shown = float(f"{share:.{digits}g}")
    return (shown - allowed) * (share - allowed) > 0


def sets_text(sets: Sequence[int]) -> str:
    """Positions in the list of sets as "set 1", "sets 1 and 3" or "two planes of set 2"."""
    names = ["no set" if index == NO_SET else f"set {index + 1}" for index in sets]
    if len(sets) == 1:
        return names[0]
    if sets[0] == sets[1]:
        return f"two planes of {names[0]}"
    if sets[0] == NO_SET:
        return f"{names[1]} and a plane of no set"
    return f"sets {sets[0] + 1} and {sets[1] + 1}"


def _things(mode: Mode) -> str:
    return "intersections" if mode in ON_PAIRS else "planes"


def _angle_text(dip_deg: float) -> str:
    return "none" if math.isnan(dip_deg) else units.text(dip_deg, "deg")


@dataclass(frozen=True)
class FaceCheck:
    survey: Survey
    screening: Screening

    @property
    def _face_text(self) -> str:
        face = self.screening.face
        return f"a face of {attitude(face.dip_deg, face.dip_direction_deg)}"

    @property
    def _largest_first(self) -> list[Mode]:
        return sorted(self.screening.modes, key=lambda mode: -self.screening.modes[mode].share)

    def answer(self, not_checked: Sequence[str]) -> Answer:
        allowed = self.survey.allowed_share
        left_open = [*_NOT_CHECKED, *not_checked]
        if allowed is None:
            return decide([Finding(None, self._unjudged_headline())], left_open)
        doubts = [doubt(sentence) for sentence in self._doubts()]
        if self.survey.lines is not None and not self.survey.is_weighted:
            doubts.append(
                doubt(
                    "The shares are not corrected for the direction of the scanline or hole. "
                    "Turn on Terzaghi weighting to judge the face."
                )
            )
        shares = [self._judged(mode, allowed) for mode in self._largest_first]
        return decide([*doubts, *shares], left_open)

    def _unjudged_headline(self) -> str:
        modes = self.screening.modes
        possible = [mode for mode in self._largest_first if modes[mode].count]
        if not possible:
            return f"On {self._face_text}, none of the measured joints is free to slide or topple."
        mode = possible[0]
        return (
            f"On {self._face_text}, {NAMES[mode].lower()} has the largest share: it is possible "
            f"on {share_text(modes[mode].share)} of the {_things(mode)}."
        )

    def _judged(self, mode: Mode, allowed: float) -> Finding:
        screened = self.screening.modes[mode]
        upper = screened.limits[1]
        status = judge_limit(exceeded=screened.exceeds(allowed), proven_within=upper <= allowed)
        limit = f"the allowed {units.text(allowed, '%', 4)}"
        share = _share_beside(screened.share, allowed)
        possible = f"{NAMES[mode].lower()} is possible on {share} of the {_things(mode)}"
        if screened.exceeds(allowed):
            return Finding(status, f"On {self._face_text}, {possible}, which exceeds {limit}.")
        if status != MEETS:
            return Finding(
                status,
                f"On {self._face_text}, {possible}, but with so few planes the true share could "
                f"be {_share_beside(upper, allowed)}, above {limit}. Measure more planes, or "
                "flatten the face.",
            )
        opening = f"On {self._face_text}, every share is within {limit}, even with sampling error"
        if not screened.count:
            return Finding(status, f"{opening}. No measured joint is free to slide or topple.")
        return Finding(status, f"{opening}. At most, {possible}.")

    def _doubts(self) -> list[str]:
        """What a small share can hide."""
        doubts = []
        on_means = [
            f"{NAMES[mode].lower()} on {', and on '.join(map(sets_text, groups))}"
            for mode in self._largest_first
            if (groups := self.screening.modes[mode].critical_means)
        ]
        if on_means:
            doubts.append(
                f"The mean planes of the sets can cause {'; '.join(on_means)}. Such a failure can "
                "recur all along the face, so analyse it separately or change the face."
            )
        if unseen := [NAMES[m].lower() for m, blind in self.screening.unseen.items() if blind[-1]]:
            doubts.append(
                f"The scanline or hole runs along most of the planes that would cause "
                f"{joined(unseen)}, so the survey may have missed them. Map a line that crosses "
                "them."
            )
        return doubts

    def notes(self) -> list[str]:
        notes = self._doubts() if self.survey.allowed_share is None else []
        pairs = self.screening.modes["wedge"].population
        if pairs.is_sample:
            notes.append(
                f"A random sample of {len(pairs.axes):,} of about {pairs.total:,} intersections "
                "was checked, so the counts for wedge sliding and direct toppling are estimates. "
                "The 95% limits of their shares include this sampling error."
            )
        elif not pairs.total:
            notes.append("No two planes intersect, so wedges and direct toppling are not checked.")
        return notes

    def figures(self) -> list[KeyFigure]:
        allowed = self.survey.allowed_share
        weighted = ", weighted" if self.survey.is_weighted else ""
        figures = []
        for mode, screened in self.screening.modes.items():
            if screened.population.is_sample:
                note = f"of a sample of {_things(mode)}"
            else:
                note = f"{screened.count:,} of {screened.population.total:,} {_things(mode)}"
            share = share_text(screened.share)
            if allowed is not None:
                share = _share_beside(screened.share, allowed)
            figures.append(KeyFigure(NAMES[mode] + weighted, share, note))
        if allowed is not None:
            as_measured = _angle_text(self.screening.steepest_face_deg(allowed)[-1])
            with_margin = _angle_text(self.screening.steepest_with_margin_deg(allowed)[-1])
            figures.append(KeyFigure("Steepest face", with_margin, f"{as_measured} with no margin"))
        return figures

    def values(self) -> dict[str, Any]:
        allowed = self.survey.allowed_share
        values: dict[str, Any] = {}
        for mode, screened in self.screening.modes.items():
            values[mode] = {
                "count": screened.count,
                "total": screened.population.total,
                "share": screened.share,
                "share_limits": screened.limits,
                "sampled": screened.population.is_sample,
                "by_set": [
                    {
                        "sets": _numbers(group.sets),
                        "count": group.critical,
                        "total": group.total,
                        "share": group.share,
                    }
                    for group in screened.by_group
                ],
                "critical_means": [_numbers(sets) for sets in screened.critical_means],
                "share_by_direction": screened.share_by_direction[:-1],
            }
            if allowed is not None:
                values[mode]["steepest_face_deg"] = screened.steepest_face_deg(allowed)[-1]
        round_the_pit: dict[str, Any] = {
            "face_dip_direction_deg": DIRECTIONS_DEG,
            "unseen": self.screening.any_unseen[:-1],
        }
        if allowed is not None:
            for key, dips in (
                ("steepest_face_deg", self.screening.steepest_face_deg(allowed)),
                ("steepest_with_margin_deg", self.screening.steepest_with_margin_deg(allowed)),
            ):
                values[key] = dips[-1]
                round_the_pit[key] = dips[:-1]
        return values | {"by_direction": round_the_pit}

    def tables(self) -> list[Table]:
        return [self._modes_table(), self._sets_table(), self._directions_table()]

    def _modes_table(self) -> Table:
        rows = [
            {
                "mode": NAMES[mode],
                "things": _things(mode).capitalize(),
                "count": screened.count,
                "total": screened.population.total,
                "share": _rounded(screened.share),
                "low": _rounded(screened.limits[0]),
                "high": _rounded(screened.limits[1]),
            }
            for mode, screened in self.screening.modes.items()
        ]
        headers = {
            "mode": "Failure",
            "things": "Counted over",
            "count": "Critical",
            "total": "Out of",
            "share": (self._share_header, "%"),
            "low": ("Lower 95% limit", "%"),
            "high": ("Upper 95% limit", "%"),
        }
        return Table.of_rows("Shares by failure", rows, headers)

    @property
    def _share_header(self) -> str:
        return "Weighted share" if self.survey.is_weighted else "Share"

    def _sets_table(self) -> Table:
        rows = [
            {
                "mode": NAMES[mode],
                "sets": sets_text(group.sets).capitalize(),
                "count": group.critical,
                "total": group.total,
                "share": _rounded(group.share),
                "mean": "yes" if group.sets in screened.critical_means else "no",
            }
            for mode, screened in self.screening.modes.items()
            for group in screened.by_group
        ]
        headers = {
            "mode": "Failure",
            "sets": "Sets",
            "count": "Critical",
            "total": "Out of",
            "share": (self._share_header, "%"),
            "mean": "Mean is critical",
        }
        return Table.of_rows("Shares by set", rows, headers)

    def _directions_table(self) -> Table:
        screening = self.screening
        columns = [Column("Face dip direction", DIRECTIONS_DEG, "deg")]
        if (allowed := self.survey.allowed_share) is not None:
            columns += [
                Column("Steepest face", screening.steepest_with_margin_deg(allowed)[:-1], "deg"),
                Column("With no margin", screening.steepest_face_deg(allowed)[:-1], "deg"),
            ]
        for mode, screened in screening.modes.items():
            shares = [_rounded(share) for share in screened.share_by_direction[:-1]]
            columns.append(Column(NAMES[mode], shares, "%"))
        if screening.any_unseen.any():
            unseen = np.where(screening.any_unseen[:-1], "yes", "no").tolist()
            columns.append(Column("Critical planes may be missed", unseen))
        return Table("Round the pit", columns, printed=False)


def _rounded(share: float) -> float:
    """As `share_text` shows it."""
    return float(f"{share:.2g}")


def _numbers(sets: Sequence[int]) -> list[int]:
    """Set numbers from 1, with 0 for a plane in no set."""
    return [index + 1 for index in sets]
