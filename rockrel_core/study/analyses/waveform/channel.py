"""One channel's measures, and its verdict under a limit."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blasting import waveform
from rockrel_core.blasting.limits import LOWEST_HZ, Limit
from rockrel_core.blasting.waveform import HalfCycles, Spectrum

Verdict = Literal["within", "unclear", "over"]
BEST_TO_WORST: tuple[Verdict, ...] = ("within", "unclear", "over")
# At ten samples a cycle, the true peak can lie 5% above the highest sample.
FEWEST_SAMPLES_A_CYCLE = 10


@dataclass(frozen=True)
class Channel:
    """`peak` is the sample of the PPV. A channel that never moves has no `spectrum`.

    `stated_ppv_mm_s` is the instrument's own figure, or 0.
    """

    id: str
    velocity_mm_s: Array
    peak: int
    peak_time_s: float
    acceleration_g: Array
    is_clipped: bool
    half_cycles: HalfCycles
    spectrum: Spectrum | None
    stated_ppv_mm_s: float = 0.0

    @classmethod
    def measure(
        cls, name: str, samples: Array, rate_hz: float, start_s: float, is_acceleration: bool
    ) -> "Channel":
        """`samples` are velocities in mm/s, or accelerations in g."""
        if is_acceleration:
            velocity = waveform.integrated_mm_s(samples, rate_hz)
            acceleration = samples - samples.mean()  # an offset, such as gravity, shakes nothing
        else:
            velocity = samples
            acceleration = waveform.acceleration_g(samples, rate_hz)
        peak = int(np.argmax(np.abs(velocity)))
        return cls(
            name,
            velocity,
            peak,
            start_s + peak / rate_hz,
            acceleration,
            waveform.is_clipped(acceleration if is_acceleration else velocity),
            waveform.half_cycles(velocity, rate_hz),
            waveform.spectrum(velocity, rate_hz)
            if min(np.ptp(samples), np.ptp(velocity)) > 1e-12
            else None,
        )

    @property
    def ppv_mm_s(self) -> float:
        return abs(float(self.velocity_mm_s[self.peak]))

    @property
    def peak_acceleration_g(self) -> float:
        return float(np.abs(self.acceleration_g).max())

    def is_coarse(self, rate_hz: float) -> bool:
        return rate_hz < FEWEST_SAMPLES_A_CYCLE * self.zero_crossing_hz

    @property
    def zero_crossing_hz(self) -> float:
        return float(self.half_cycles.frequency_hz[self.half_cycles.holding(self.peak)])

    @property
    def dominant_hz(self) -> float:
        return self.spectrum.dominant_hz if self.spectrum else math.nan

    @property
    def is_cut_at_peak(self) -> bool:
        return self.spectrum is not None and math.isnan(self.zero_crossing_hz)

    @property
    def may_lack_peak(self) -> bool:
        return self.is_clipped or self.is_cut_at_peak or self.stated_ppv_mm_s > self.ppv_mm_s

    def values(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "ppv_mm_s": self.ppv_mm_s,
            "peak_time_s": self.peak_time_s,
            "zero_crossing_hz": self.zero_crossing_hz,
            "dominant_hz": self.dominant_hz,
            "dominant_band_hz": self.spectrum.dominant_band_hz if self.spectrum else None,
            "peak_acceleration_g": self.peak_acceleration_g,
        }


@dataclass(frozen=True)
class Judged:
    """The limit at each of a channel's two frequencies, and a smaller half-cycle that is over."""

    channel: Channel
    at_zero_crossing_mm_s: float
    at_dominant_mm_s: float
    swing_over: int | None

    @classmethod
    def under(cls, limit: Limit, channel: Channel, distance_m: float | None) -> "Judged":
        def allowed(frequency_hz: Any) -> Array:
            # An offset makes long, tiny half-cycles, below the range of any standard.
            return limit.ppv_mm_s(np.maximum(frequency_hz, LOWEST_HZ), distance_m)

        _, peaks, frequencies = channel.half_cycles
        shares = np.where(np.isnan(frequencies), 0, peaks / allowed(frequencies))
        return cls(
            channel,
            float(allowed(channel.zero_crossing_hz)),
            float(allowed(channel.dominant_hz)),
            int(np.argmax(shares)) if shares.max() > 1 else None,
        )

    @property
    def limit_mm_s(self) -> float:
        return min(self.at_zero_crossing_mm_s, self.at_dominant_mm_s)

    @property
    def share(self) -> float:
        return self.channel.ppv_mm_s / self.limit_mm_s

    @property
    def only_lacks_peak(self) -> bool:
        """Whether all that is recorded meets the limit, but the true peak may be missing."""
        return self.verdict == "unclear" and self.share <= 1 and self.swing_over is None

    @property
    def verdict(self) -> Verdict:
        channel = self.channel
        if channel.ppv_mm_s > max(self.at_zero_crossing_mm_s, self.at_dominant_mm_s):
            return "over"
        peak_unknown = channel.may_lack_peak or channel.spectrum is None
        is_unclear = self.share > 1 or self.swing_over is not None or peak_unknown
        return "unclear" if is_unclear else "within"
