"""Running [waveform]: its figures, warnings and tables."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rockrel_core.blasting.waveform import HIGH_PASS_HZ
from rockrel_core.files.export import Column, Table
from rockrel_core.study.analyses.waveform import findings, microseismic
from rockrel_core.study.analyses.waveform.channel import FEWEST_SAMPLES_A_CYCLE, Channel, Judged
from rockrel_core.study.analyses.waveform.record import Waveform
from rockrel_core.study.analyses.waveform.spec import WaveformSpec
from rockrel_core.study.analysis import Context, KeyFigure, Result
from rockrel_core.study.vibration_limit import limit_warnings
from rockrel_core.units import text


def run(spec: WaveformSpec, context: Context) -> Result[Waveform]:
    stored, reading = spec.stored(context)
    record = _measured(spec, stored)
    notes = [*spec.file_warnings(reading), *_record_warnings(record), *_limit_warnings(record)]
    tables = [channel_table(record), band_table(record), *spec.file_tables(reading)]
    return Result(findings.answer(record), _figures(record), _values(record), notes, tables, record)


def _measured(spec: WaveformSpec, stored: WaveformSpec) -> Waveform:
    """`stored` holds the samples, which may have come from a file."""
    rate = stored.sample_rate_hz or 0.0
    is_acceleration = bool(stored.channels[0].acceleration_g)
    channels = [
        replace(
            Channel.measure(
                given.id, np.array(given.samples), rate, stored.start_s, is_acceleration
            ),
            stated_ppv_mm_s=given.stated_ppv_mm_s or 0.0,
        )
        for given in stored.channels
    ]
    vector_sum = np.linalg.norm([channel.velocity_mm_s for channel in channels], axis=0)
    limit = spec.limit()
    return Waveform(
        rate_hz=rate,
        times_s=stored.start_s + np.arange(len(vector_sum)) / rate,
        channels=channels,
        vector_sum_mm_s=vector_sum,
        limit=limit,
        distance_m=spec.distance_m,
        charge_kg=spec.charge_kg,
        judged=[Judged.under(limit, one, spec.distance_m) for one in channels] if limit else [],
        is_acceleration=is_acceleration,
        is_synthetic=spec.synthetic,
    )


def _values(record: Waveform) -> dict[str, Any]:
    rows = [channel.values() | {"limit_mm_s": None, "verdict": None} for channel in record.channels]
    for row, one in zip(rows, record.judged, strict=False):
        row |= {"limit_mm_s": one.limit_mm_s, "verdict": one.verdict}
    peaks = microseismic.peaks(record.channels, microseismic.vertical_of(record.channels))
    return {
        "recorded": "acceleration" if record.is_acceleration else "velocity",
        "sample_rate_hz": record.rate_hz,
        "duration_s": len(record.times_s) / record.rate_hz,
        "ppv_mm_s": record.largest.ppv_mm_s,
        "peak_vector_sum_mm_s": record.vector_sum_mm_s.max(),
        "horizontal_acceleration_g": peaks.horizontal_g,
        "vertical_acceleration_g": peaks.vertical_g,
        "verdict": record.worst_first[0].verdict if record.judged else None,
        "channels": rows,
    }


def _figures(record: Waveform) -> list[KeyFigure]:
    largest = record.largest
    sharpest = max(record.channels, key=lambda channel: channel.peak_acceleration_g)
    crossing = f"{text(largest.zero_crossing_hz, 'hz')} by zero crossing"
    instant = record.times_s[np.argmax(record.vector_sum_mm_s)]
    return [
        KeyFigure("PPV", text(largest.ppv_mm_s, "mm_s"), largest.id),
        KeyFigure(
            "Vector sum", text(record.vector_sum_mm_s.max(), "mm_s"), f"at {text(instant, 's')}"
        ),
        KeyFigure("Dominant frequency", text(largest.dominant_hz, "hz"), crossing),
        KeyFigure("Peak acceleration", text(sharpest.peak_acceleration_g, "g"), sharpest.id),
    ]


def _record_warnings(record: Waveform) -> Iterator[str]:
    # The answer itself names a missing peak only where nothing else is wrong with the channel.
    named = {one.channel.id for one in record.judged if one.only_lacks_peak}
    for channel in record.channels:
        if channel.id not in named and (why := findings.missing_peak(channel)):
            yield f"The peak may be missing: {why}."
        if channel.is_coarse(record.rate_hz):
            yield (
                f"{channel.id} has under {FEWEST_SAMPLES_A_CYCLE} samples a cycle at its peak, "
                "so its PPV may be understated and its zero-crossing frequency is rough."
            )
    if record.is_acceleration:
        yield (
            "The record is of acceleration. Its velocities are integrated from it, leaving out "
            f"motion slower than {text(HIGH_PASS_HZ, 'hz')}."
        )
    if record.is_synthetic and record.limit is None:
        yield "This record is synthetic. Load your own before using any figure."


def _limit_warnings(record: Waveform) -> Iterator[str]:
    if limit := record.limit:
        if limit.by_distance and record.distance_m is None:
            yield "No distance is given, so the limit of the farthest zone, the strictest, is used."
        yield from limit_warnings(limit)


def channel_table(record: Waveform) -> Table:
    headers = {
        "id": "Channel",
        "ppv_mm_s": "PPV",
        "peak_time_s": "At",
        "zero_crossing_hz": "Zero crossing",
        "dominant_hz": "Dominant",
        "peak_acceleration_g": "Acceleration",
    }
    table = Table.of_rows("Channels", [channel.values() for channel in record.channels], headers)
    verdicts = [
        Column("Limit", [one.limit_mm_s for one in record.judged], "mm_s"),
        Column("Verdict", [one.verdict for one in record.judged]),
    ]
    return Table(table.title, [*table.columns, *(verdicts if record.judged else [])])


def band_table(record: Waveform) -> Table:
    spectra = {channel.id: channel.spectrum for channel in record.channels if channel.spectrum}
    edges = next((one.band_edges_hz for one in spectra.values()), np.zeros(1))
    shares = [Column(name, one.band_shares, "%") for name, one in spectra.items()]
    bands = [Column("From", edges[:-1], "hz"), Column("To", edges[1:], "hz")]
    return Table("Energy by band", [*bands, *shares], printed=False)
