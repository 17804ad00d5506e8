"""The `benches` table: a pit wall in a few numbers, in place of its points."""

from typing import Any, Self

from pydantic import model_validator

from rockrel_core.errors import InputError
from rockrel_core.slopes.benches import BenchedWall
from rockrel_core.study.spec import Spec, field

MAX_BENCHES = 60
OTHER_GROUND_KEYS = ("height_m", "face_dip_deg", "ground_m")


class BenchesSpec(Spec):
    height_m: float = field(
        "Bench height",
        at_least=0.1,
        at_most=200,
        usual=(5, 30),
        help="Of each bench, from its toe to its crest.",
    )
    face_dip_deg: float = field(
        "Bench face angle",
        at_least=5,
        at_most=90,
        usual=(45, 90),
        help="Of each bench's face, from the horizontal.",
    )
    berm_m: float = field(
        "Berm width",
        at_least=0,
        at_most=1000,
        usual=(0, 20),
        help="The level step between one bench's crest and the toe of the next.",
    )
    count: int = field(
        "Number of benches",
        at_least=1,
        at_most=MAX_BENCHES,
        help=f"From 1 to {MAX_BENCHES}. The lowest toe is at x = 0, level 0.",
    )
    ramp_m: float | None = field(
        "Ramp width",
        None,
        above=0,
        at_most=1000,
        usual=(10, 45),
        help="A haul road that takes the place of one berm. It carries no load of its own.",
    )
    ramp_on_bench: int | None = field(
        "Ramp on top of bench",
        None,
        at_least=1,
        at_most=MAX_BENCHES,
        help="Counted from 1 at the toe. By default, the ramp is halfway up.",
    )

    @model_validator(mode="after")
    def _put_the_ramp_between_benches(self) -> Self:
        if self.ramp_m is None:
            if self.ramp_on_bench is not None:
                raise InputError("ramp_m", "is missing. Give it, or remove ramp_on_bench.")
        elif self.count == 1:
            raise InputError("ramp_m", "needs a bench above it. Add a bench, or remove the ramp.")
        elif (self.ramp_on_bench or 0) >= self.count:
            problem = f"must be from 1 to {self.count - 1}, so that a bench stands above the ramp."
            raise InputError("ramp_on_bench", problem)
        return self

    @property
    def wall(self) -> BenchedWall:
        ramp_on = (self.ramp_on_bench or self.count // 2) if self.ramp_m else 0
        return BenchedWall(
            self.height_m, self.face_dip_deg, self.berm_m, self.count, self.ramp_m or 0.0, ramp_on
        )


def benches_field() -> Any:
    tip = "A wall of equal benches that rises to the right, in place of ground_m."
    return field("Benches", None, help=tip)
