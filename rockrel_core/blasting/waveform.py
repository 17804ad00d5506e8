"""Measures of one velocity trace, in mm/s, sampled evenly at `rate_hz`."""

import math
from typing import NamedTuple

import numpy as np
import pywt

from rockrel_core.arrays import Array
from rockrel_core.units import GRAVITY_M_S2

WAVELET = "db20"
WIDEST_BAND_HZ = 8.0
HIGH_PASS_HZ = 1.0
_FINEST_STEP_HZ = 0.125


class HalfCycles(NamedTuple):
    """Each run of samples of one sign. A run cut by an end of the record has a NaN frequency."""

    start: Array
    peak_mm_s: Array
    frequency_hz: Array

    def holding(self, sample: int) -> int:
        return int(np.searchsorted(self.start, sample, side="right")) - 1


def half_cycles(velocity: Array, rate_hz: float) -> HalfCycles:
    """f = rate / (2 × samples in the half-cycle). A sample of exactly zero belongs to none."""
    start = np.r_[0, np.flatnonzero(np.diff(np.sign(velocity))) + 1]
    peak = np.maximum.reduceat(np.abs(velocity), start)
    frequency = rate_hz / (2.0 * np.diff(start, append=len(velocity)))
    frequency[[0, -1]] = np.nan
    return HalfCycles(start, peak, np.where(peak > 0, frequency, np.nan))


def is_clipped(velocity: Array) -> bool:
    """Whether the peak is a flat top with shoulders too steep for rounding to explain."""
    size = np.abs(velocity)
    at_peak = size == size.max()
    flat = at_peak[:-2] & (velocity[:-2] == velocity[1:-1]) & (velocity[:-2] == velocity[2:])
    if not flat.any() or at_peak.all():
        return False
    resolution = np.diff(np.unique(velocity)).min()
    shoulders = np.r_[np.flatnonzero(flat) - 1, np.flatnonzero(flat) + 3].clip(0, len(size) - 1)
    return bool(size.max() - size[shoulders].min() > 4.5 * resolution)


def band_level(rate_hz: float) -> int:
    """The shallowest wavelet-packet level whose bands are at most 8 Hz wide."""
    return max(1, math.ceil(math.log2(rate_hz / 2 / WIDEST_BAND_HZ)))


class Spectrum(NamedTuple):
    """Fourier amplitude in mm (mm/s per Hz), and each band's share of the energy, lowest first."""

    frequency_hz: Array
    amplitude_mm: Array
    band_edges_hz: Array
    band_shares: Array

    @property
    def dominant_band_hz(self) -> tuple[float, float]:
        band = int(np.argmax(self.band_shares))
        return float(self.band_edges_hz[band]), float(self.band_edges_hz[band + 1])

    @property
    def dominant_hz(self) -> float:
        """The spectral peak inside the band of most energy."""
        low, high = self.dominant_band_hz
        inside = (self.frequency_hz >= low) & (self.frequency_hz <= high) & (self.frequency_hz > 0)
        return float(self.frequency_hz[inside][np.argmax(self.amplitude_mm[inside])])


def spectrum(velocity: Array, rate_hz: float) -> Spectrum:
    """Of a trace that is not constant, with its mean removed and zeros added after it."""
    level = band_level(rate_hz)
    length = 2 ** math.ceil(math.log2(max(2 * len(velocity), rate_hz / _FINEST_STEP_HZ)))
    amplitude = np.abs(np.fft.rfft(velocity - velocity.mean(), length))
    power = (amplitude / amplitude.max()) ** 2
    energy = packet_energies(np.r_[power, power[-2:0:-1]], level)
    return Spectrum(
        np.fft.rfftfreq(length, 1 / rate_hz),
        amplitude / rate_hz,
        np.linspace(0, rate_hz / 2, 2**level + 1),
        energy / energy.sum(),
    )


def packet_energies(power: Array, level: int) -> Array:
    """Wavelet-packet energy by band, in frequency order, averaged over every shift in time.

    A single decomposition depends on which sample the record starts at, enough to change the
    dominant band. The average needs only the two-sided `power` spectrum: each level weights it by
    the wavelet's two filters, and keeping every second sample folds it in half.
    """
    filters = np.array(pywt.Wavelet(WAVELET).filter_bank[:2])
    gains = np.abs(np.fft.fft(filters, len(power))) ** 2 / 2
    bands = power[None, :]
    for depth in range(level):
        split = bands[:, None, :] * gains[:, :: 2**depth]
        bands = split.reshape(2 * len(bands), 2, -1).sum(axis=1)
    # Each high-pass step mirrors the frequencies below it, so the bands lie in Gray-code order.
    order = np.arange(2**level)
    return bands.sum(axis=1)[order ^ (order >> 1)] / len(power)


def acceleration_g(velocity: Array, rate_hz: float) -> Array:
    """The change between neighbouring samples, so one value fewer than there are samples."""
    return np.diff(velocity) * rate_hz / (1000 * GRAVITY_M_S2)


def integrated_mm_s(acceleration_g: Array, rate_hz: float) -> Array:
    """Velocity from acceleration in g: V(f) = A(f) / (2π i f), on the record's Fourier transform.

    Offset and drift are removed by the gain of a fourth-order Butterworth high-pass filter at 1 Hz,
    with no shift of phase. It keeps 99.8% at 2 Hz. The record should begin and end at rest.
    """
    frequency = np.fft.rfftfreq(len(acceleration_g), 1 / rate_hz)[1:]
    gain = 1 / np.sqrt(1 + (HIGH_PASS_HZ / frequency) ** 8)
    transform = np.fft.rfft(acceleration_g * 1000 * GRAVITY_M_S2)[1:]
    velocity = np.r_[0, transform * gain / (2j * np.pi * frequency)]
    return np.fft.irfft(velocity, len(acceleration_g))


def peak_resultant(traces: list[Array]) -> float:
    """The greatest length, at one instant, of the vector that has these components."""
    return float(np.linalg.norm(traces, axis=0).max())


def highest_true_peak(ppv_mm_s: float, frequency_hz: float, rate_hz: float) -> float:
    """v / cos(π f / rate): a sine wave's crest, if it fell midway between two samples."""
    return ppv_mm_s / max(math.cos(math.pi * frequency_hz / rate_hz), 1e-9)
