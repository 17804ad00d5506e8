"""A record's answer: sentence, figures, warnings and tables."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blasting.limits import Limit
from rockrel_core.files.export import Column, Table
from rockrel_core.study.analyses.waveform.channel import BEST_TO_WORST, Channel, Judged
from rockrel_core.study.analyses.waveform.spec import WaveformSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.answer import statement
from rockrel_core.study.vibration_limit import limit_warnings
from rockrel_core.units import text

# At ten samples a cycle, the true peak can lie 5% above the highest sample.
_FEWEST_SAMPLES_A_CYCLE = 10


@dataclass(frozen=True)
class Waveform:
    """`judged` follows `channels`, and is empty with no limit."""

    rate_hz: float
    times_s: Array
    channels: list[Channel]
    vector_sum_mm_s: Array
    limit: Limit | None
    distance_m: float | None
    judged: list[Judged]

    @property
    def largest(self) -> Channel:
        return max(self.channels, key=lambda channel: channel.ppv_mm_s)

    @property
    def governing(self) -> Judged | None:
        return max(
            self.judged, key=lambda one: (BEST_TO_WORST.index(one.verdict), one.share), default=None
        )


def run(spec: WaveformSpec, context: Context) -> Result[Waveform]:
    (rate, start, traces), reading = spec.record(context)
    channels = [Channel.measure(name, trace, rate, start) for name, trace in traces.items()]
    vector_sum = np.linalg.norm(list(traces.values()), axis=0)
    limit = spec.limit()
    judged = [Judged.under(limit, one, spec.distance_m) for one in channels] if limit else []
    times = start + np.arange(len(vector_sum)) / rate
    found = Waveform(rate, times, channels, vector_sum, limit, spec.distance_m, judged)
    rows = [channel.values() | {"limit_mm_s": None, "verdict": None} for channel in channels]
    for row, one in zip(rows, judged, strict=False):
        row |= {"limit_mm_s": one.limit_mm_s, "verdict": one.verdict}
    values = {
        "sample_rate_hz": rate,
        "duration_s": len(times) / rate,
        "ppv_mm_s": found.largest.ppv_mm_s,
        "peak_vector_sum_mm_s": vector_sum.max(),
        "verdict": found.governing.verdict if found.governing else None,
        "channels": rows,
    }
    notes = [
        *spec.file_warnings(reading),
        *_record_warnings(found),
        *_verdict_warnings(found),
    ]
    if spec.synthetic:
        notes.append("This record is synthetic. Upload your own before using any figure.")
    tables = [channel_table(found), band_table(found), *spec.file_tables(reading)]
    return Result(statement(_headline(found)), _figures(found), values, notes, tables, found)


def _headline(found: Waveform) -> str:
    one = found.governing
    if one is None:
        largest = found.largest
        return f"The ground peaked at {text(largest.ppv_mm_s, 'mm_s')}, on {largest.id}."
    channel = one.channel
    digits = 5 if abs(one.share - 1) < 0.01 else 3
    peak = f"{channel.id} peaked at {text(channel.ppv_mm_s, 'mm_s', digits)}"
    if one.verdict != "unclear":
        side = f"{one.verdict.capitalize()} the limit"
        return f"{side}: {peak}, against {text(one.limit_mm_s, 'mm_s', digits)} allowed."
    if one.share > 1:
        return f"May be over the limit: {peak}, which passes at one frequency and not the other."
    if one.swing_over is not None:
        return f"May be over the limit: {peak}, which passes, but a slower swing does not."
    return f"Compliance cannot be told: the true peak of {channel.id} may not be in the record."


def _figures(found: Waveform) -> list[KeyFigure]:
    largest = found.largest
    sharpest = max(found.channels, key=lambda channel: channel.peak_acceleration_g)
    crossing = f"{text(largest.zero_crossing_hz, 'hz')} by zero crossing"
    instant = found.times_s[np.argmax(found.vector_sum_mm_s)]
    return [
        KeyFigure("PPV", text(largest.ppv_mm_s, "mm_s"), largest.id),
        KeyFigure(
            "Vector sum", text(found.vector_sum_mm_s.max(), "mm_s"), f"at {text(instant, 's')}"
        ),
        KeyFigure("Dominant frequency", text(largest.dominant_hz, "hz"), crossing),
        KeyFigure("Peak acceleration", text(sharpest.peak_acceleration_g, "g"), sharpest.id),
    ]


def _record_warnings(found: Waveform) -> Iterator[str]:
    for channel in found.channels:
        if channel.spectrum is None:
            yield f"{channel.id} never changes, so it has no frequency. Check the geophone."
        if channel.is_clipped:
            yield f"{channel.id} looks clipped at its peak: the true PPV may be much higher."
        if channel.is_cut_at_peak:
            yield (
                f"The record ends or begins during the peak of {channel.id}, so it has no "
                "zero-crossing frequency, and its true PPV may be higher."
            )
        if found.rate_hz < _FEWEST_SAMPLES_A_CYCLE * channel.zero_crossing_hz:
            yield (
                f"{channel.id} has under {_FEWEST_SAMPLES_A_CYCLE} samples a cycle at its peak, "
                "so its PPV may read low and its zero-crossing frequency is rough."
            )


def _verdict_warnings(found: Waveform) -> Iterator[str]:
    limit = found.limit
    if limit is None:
        yield "No limit is chosen, so there is no verdict."
        return
    for one in found.judged:
        channel = one.channel
        if one.verdict == "unclear" and one.share > 1:
            yield (
                f"{channel.id} is allowed {text(one.at_zero_crossing_mm_s, 'mm_s')} at its "
                f"zero-crossing frequency ({text(channel.zero_crossing_hz, 'hz')}) but "
                f"{text(one.at_dominant_mm_s, 'mm_s')} at its dominant one "
                f"({text(channel.dominant_hz, 'hz')}). Check which your standard asks for."
            )
        elif one.verdict == "unclear" and one.swing_over is not None:
            _, peak, frequency = (values[one.swing_over] for values in channel.half_cycles)
            yield (
                f"{channel.id} has a half-cycle of {text(peak, 'mm_s')} at "
                f"{text(frequency, 'hz')}, which is over the limit at that frequency."
            )
    if len(found.channels) < 3:
        yield "The record has fewer than three components. One not recorded may be larger."
    if limit.by_distance and found.distance_m is None:
        yield "No distance is given, so the limit for the farthest zone, the strictest, is used."
    if found.distance_m is not None and found.distance_m < limit.nearest_m:
        yield f"{limit.title} allows no blast within {text(limit.nearest_m, 'm')}, at any PPV."
    elif found.distance_m is not None and found.distance_m < limit.meant_beyond_m:
        yield f"{limit.title} is meant beyond {text(limit.meant_beyond_m, 'm')}: check the tier."
    yield from limit_warnings(limit)


def channel_table(found: Waveform) -> Table:
    headers = {
        "id": "Channel",
        "ppv_mm_s": "PPV",
        "peak_time_s": "At",
        "zero_crossing_hz": "Zero crossing",
        "dominant_hz": "Dominant",
        "peak_acceleration_g": "Acceleration",
    }
    table = Table.of_rows("Channels", [channel.values() for channel in found.channels], headers)
    verdicts = [
        Column("Limit", [one.limit_mm_s for one in found.judged], "mm_s"),
        Column("Verdict", [one.verdict for one in found.judged]),
    ]
    return Table(table.title, [*table.columns, *(verdicts if found.judged else [])])


def band_table(found: Waveform) -> Table:
    spectra = {channel.id: channel.spectrum for channel in found.channels if channel.spectrum}
    edges = next((one.band_edges_hz for one in spectra.values()), np.zeros(1))
    shares = [Column(name, one.band_shares, "%") for name, one in spectra.items()]
    bands = [Column("From", edges[:-1], "hz"), Column("To", edges[1:], "hz")]
    return Table("Energy by band", [*bands, *shares], printed=False)
