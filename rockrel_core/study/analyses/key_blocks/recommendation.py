"""The bolt pattern to recommend, in round figures of the units in use."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.blocks.governing import pattern
from rockrel_core.files.export import Column, Table
from rockrel_core.study import safe_rounding
from rockrel_core.study.analyses.key_blocks.spec import BoltTypeSpec, KeyBlocksSpec
from rockrel_core.study.analysis import Context, KeyFigure
from rockrel_core.study.tunnel import SupportSpec, governing

TRIALS = "Bolt spacings tried"
# In metres and in feet.
_SPACINGS = {"si": (2.5, 2, 1.75, 1.5, 1.25, 1, 0.75, 0.5), "us": (8, 6, 5, 4, 3, 2)}
_LENGTHS = {"si": np.arange(1.5, 30.1, 0.5), "us": np.arange(6, 101, 2)}


@dataclass(frozen=True)
class Recommended:
    """`sized_only` says that some prisms or slabs lack a spacing, and are not covered."""

    bolt: BoltTypeSpec
    pattern: pattern.Recommendation
    face_pressure_kpa: float
    sized_only: bool

    def support(self) -> dict[str, Any]:
        """The `support` key that enters it, with the pressures rounded up."""
        chosen = self.pattern.chosen
        return {
            "pressure_kpa": _rounded_up(chosen.lining_kpa),
            "face_pressure_kpa": _rounded_up(self.face_pressure_kpa),
            "bolts": {
                "capacity_kn": self.bolt.capacity_kn,
                "spacing_m": chosen.spacing_m,
                "length_m": self.pattern.length_m,
                "anchorage_m": self.bolt.anchorage_m,
            },
        }

    @property
    def sentence(self) -> str:
        chosen, support = self.pattern.chosen, self.support()
        lining = units.text(support["pressure_kpa"], "kpa")
        sentences = [
            f"Use bolts of {units.text(self.bolt.capacity_kn, 'kn')}, "
            f"{units.text(self.pattern.length_m, 'm')} long and "
            f"{units.text(chosen.spacing_m, 'm')} apart"
            + (f", with mesh or shotcrete that gives {lining}." if chosen.lining_kpa else ".")
        ]
        if not chosen.lining_kpa:
            sentences.append("Loose rock, and blocks between closer joints, may still need mesh.")
        else:
            margin = units.text(governing.SEARCH_MARGIN, "%")
            sentences.append(
                f"Add {margin} to that, as the search can miss a block that needs more."
            )
        if not chosen.bolts_suffice:
            sentences.append(
                "The lining also helps to hold blocks too heavy or deep for the bolts."
            )
        if self.face_pressure_kpa:
            sentences.append(f"The face needs {units.text(support['face_pressure_kpa'], 'kpa')}.")
        if self.sized_only:
            sentences.append("This does not cover the prisms and slabs that have no spacing.")
        return " ".join(sentences)

    def figure(self) -> KeyFigure:
        spacing = units.text(self.pattern.chosen.spacing_m, "m")
        length = units.text(self.pattern.length_m, "m")
        lining = safe_rounding.up_text(self.pattern.chosen.lining_kpa, "kpa")
        return KeyFigure("Recommended bolts", f"{spacing} apart", f"{length} long; lining {lining}")

    def table(self) -> Table:
        trials = self.pattern.trials
        between = safe_rounding.up([trial.between_kpa for trial in trials], "kpa")
        lining = safe_rounding.up([trial.lining_kpa for trial in trials], "kpa")
        marks = ["recommended" * (trial is self.pattern.chosen) for trial in trials]
        return Table(
            TRIALS,
            [
                Column("Spacing", [trial.spacing_m for trial in trials], "m"),
                Column("Length", [self.pattern.length_m] * len(trials), "m"),
                Column("Lining for blocks between bolts", between, "kpa"),
                Column("Lining for every block", lining, "kpa"),
                Column("Choice", marks),
            ],
        )


def _rounded_up(pressure_kpa: float) -> float:
    return float(f"{safe_rounding.up(pressure_kpa, 'kpa'):.12g}")


def recommend(
    spec: KeyBlocksSpec, checked: governing.Governing, context: Context
) -> Recommended | None:
    """None unless one is asked for and the perimeter needs support."""
    bolt = spec.recommend_bolts
    if bolt is None:
        return None
    # Only the capacity is read from here: the search tries its own lengths and spacings.
    trial_bolts = {"capacity_kn": bolt.capacity_kn, "spacing_m": 1, "length_m": 1, "anchorage_m": 0}
    bolted = spec.model_copy(update={"support": SupportSpec.parse({"bolts": trial_bolts})})
    lengths, spacings = (
        [units.stored(float(size), "m") for size in sizes[units.system()]]
        for sizes in (_LENGTHS, _SPACINGS)
    )
    designer = governing.designer(bolted, context.sampling, spec.target_pf)
    best = pattern.recommend(
        designer, checked.design, bolt.anchorage_m, lengths, spacings, context.progress
    )
    if best is None:
        return None
    return Recommended(bolt, best, checked.face_pressure_kpa, bool(checked.design.unsized))
