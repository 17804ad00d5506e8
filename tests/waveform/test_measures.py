import numpy as np
import pytest
import pywt

from rockrel_core.blasting import waveform

RATE = 1024
TIMES = np.arange(2 * RATE) / RATE


def burst(hertz, times=TIMES):
    return np.sin(2 * np.pi * hertz * times) * np.hanning(len(times))


def test_band_energies_are_pywavelets_own_averaged_over_shifts():
    signal, level = np.random.default_rng(1).normal(size=512), 3
    expected = np.zeros(2**level)
    for shift in range(2**level):
        tree = pywt.WaveletPacket(np.roll(signal, shift), waveform.WAVELET, "periodization", level)
        expected += [np.sum(node.data**2) / 2**level for node in tree.get_level(level, "freq")]
    ours = waveform.packet_energies(np.abs(np.fft.fft(signal)) ** 2, level)
    np.testing.assert_allclose(ours, expected, rtol=1e-9)
    assert ours.sum() == pytest.approx(np.sum(signal**2))


@pytest.mark.parametrize("rate", [500, 1024, 4096])
@pytest.mark.parametrize("hertz", [3, 13, 30, 35, 52, 66, 101, 190])
def test_a_tone_lands_in_its_own_band(hertz, rate):
    found = waveform.spectrum(5 + burst(hertz, np.arange(2 * rate) / rate), rate)
    low, high = found.dominant_band_hz
    assert low <= hertz <= high <= low + 8
    assert found.dominant_hz == pytest.approx(hertz, abs=0.13)


def test_the_bands_do_not_depend_on_when_the_record_starts():
    signal = burst(31) + burst(52)
    early, late = (
        waveform.spectrum(np.r_[np.zeros(n), signal, np.zeros(9 - n)], RATE) for n in (0, 5)
    )
    np.testing.assert_allclose(early.band_shares, late.band_shares, atol=1e-6)


def test_fourier_amplitude_of_a_steady_tone_is_half_its_height_times_its_length():
    found = waveform.spectrum(10 * np.sin(2 * np.pi * 20 * TIMES), RATE)
    assert found.amplitude_mm.max() == pytest.approx(10)


def test_a_half_cycle_counts_the_samples_of_one_sign():
    cycles = waveform.half_cycles(np.array([1.0, 0, -1, -4, -2, -1, 2, 3, -1]), 80)
    assert cycles.frequency_hz[cycles.holding(3)] == 10
    assert cycles.frequency_hz[cycles.holding(7)] == 20
    assert np.isnan(cycles.frequency_hz[[0, 1, -1]]).all()


def test_peak_acceleration_of_a_sine():
    found = waveform.acceleration_g(10 * np.sin(2 * np.pi * 20 * TIMES), RATE).max()
    assert found == pytest.approx(2 * np.pi * 20 * 10 / 9806.65, rel=0.003)


def test_clipping_is_told_from_rounding():
    assert waveform.is_clipped(np.clip(300 * burst(20), -254, 254).round(2))
    for height in (0.05, 0.3, 2, 50):
        for hertz in (2, 7, 20):
            assert not waveform.is_clipped((height * burst(hertz)).round(2))
