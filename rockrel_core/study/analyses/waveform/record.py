"""A whole record, measured and set against its limit."""

from dataclasses import dataclass

from rockrel_core.arrays import Array
from rockrel_core.blasting.limits import Limit
from rockrel_core.study.analyses.waveform.channel import BEST_TO_WORST, Channel, Judged


@dataclass(frozen=True)
class Waveform:
    """`judged` follows `channels`, and is empty with no limit."""

    rate_hz: float
    times_s: Array
    channels: list[Channel]
    vector_sum_mm_s: Array
    limit: Limit | None
    distance_m: float | None
    charge_kg: float | None
    judged: list[Judged]
    is_acceleration: bool
    is_synthetic: bool

    @property
    def largest(self) -> Channel:
        return max(self.channels, key=lambda channel: channel.ppv_mm_s)

    @property
    def worst_first(self) -> list[Judged]:
        return sorted(self.judged, key=lambda one: (-BEST_TO_WORST.index(one.verdict), -one.share))
