"""The profile of a benched wall. Its toe is the origin, and it rises to the right."""

from dataclasses import dataclass

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.section import simple_ground


@dataclass(frozen=True)
class BenchedWall:
    """`count` equal benches. The ramp takes the place of the berm on top of bench `ramp_on`,
    counted from 1 at the toe; with 0 there is none.
    """

    height_m: float
    face_dip_deg: float
    berm_m: float
    count: int
    ramp_m: float = 0.0
    ramp_on: int = 0

    @property
    def _face_run_m(self) -> float:
        return self.height_m * float(np.tan(np.radians(90 - self.face_dip_deg)))

    def corners(self) -> Array:
        """The toe and the crest of each bench from the bottom up, as rows of x and level."""
        bench = np.arange(self.count)
        toe_x = bench * (self._face_run_m + self.berm_m)
        if self.ramp_on:
            toe_x = toe_x + (bench >= self.ramp_on) * (self.ramp_m - self.berm_m)
        toes = np.column_stack([toe_x, bench * self.height_m])
        crests = np.column_stack([toe_x + self._face_run_m, (bench + 1) * self.height_m])
        return np.stack([toes, crests], axis=1).reshape(-1, 2)

    @property
    def overall_height_m(self) -> float:
        return self.count * self.height_m

    @property
    def overall_angle_deg(self) -> float:
        """From the lowest toe to the highest crest."""
        run, rise = self.corners()[-1]
        return float(np.degrees(np.arctan2(rise, run)))

    @property
    def inter_ramp_angle_deg(self) -> float:
        """From toe to toe: atan(H / (H / tan β + B)), for height H, face angle β and berm B."""
        return float(np.degrees(np.arctan2(self.height_m, self._face_run_m + self.berm_m)))

    def ground(self, floor_level_m: float | None) -> Array:
        """The corners, with level ground before and behind them that leaves room for deep slips."""
        plain = simple_ground(self.overall_height_m, self.overall_angle_deg, floor_level_m)
        before, behind = np.column_stack([plain.x, plain.y])[[0, -1]]
        # Rounding must not leave a vertical or bermless wall with a step backward.
        return np.vstack([before, self.corners(), behind]).round(9)
