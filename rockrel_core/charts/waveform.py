"""Charts of a seismograph record."""

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blasting.limits import LOWEST_HZ
from rockrel_core.charts import palette
from rockrel_core.charts.compliance import Readings, compliance
from rockrel_core.charts.plot import Axis, Chart, Plot, escape
from rockrel_core.study.analyses.waveform.record import Waveform
from rockrel_core.study.analysis import Result
from rockrel_core.units import text

# The order of the compliance chart, so that a channel keeps its colour.
_COLOURS = (palette.BLUE, palette.GREEN, palette.PURPLE)
_PATTERNS = ("", "/", ".")
_MOST_POINTS = 3000
_MOST_SWINGS = 150


def _extremes(values: Array) -> Array:
    """Indices that keep the highest and lowest of each stretch, so thinning loses no peak."""
    if len(values) <= _MOST_POINTS:
        return np.arange(len(values))
    size = -(-2 * len(values) // _MOST_POINTS)
    stretches = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    starts = size * np.arange(len(stretches))
    return np.unique(np.r_[starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1)])


def traces(record: Waveform, whole: bool = True, of_acceleration: bool = False) -> Plot:
    """One strip a channel, then the vector sum, all to one scale.

    Only a record of acceleration can be drawn `of_acceleration`.
    """
    quantity, unit = ("Acceleration", "g") if of_acceleration else ("Velocity", "mm_s")
    strips = [
        (channel.id, channel.acceleration_g if of_acceleration else channel.velocity_mm_s, colour)
        for channel, colour in zip(record.channels, _COLOURS, strict=False)
    ]
    vector_sum = np.linalg.norm([values for _, values, _ in strips], axis=0)
    if len(strips) > 1:
        strips.append(("Vector sum", vector_sum, palette.GREY))
    span = slice(None) if whole else _shaking(record)
    times, reach = record.times_s[span], 1.15 * float(vector_sum.max()) or 1.0
    plot = Plot(
        f"{quantity} traces",
        Axis("Time", "s", range=(times[0], times[-1])),
        Axis(quantity, unit, range=(-reach, reach)),
        height=max(360, 130 * len(strips)),
        caption="A long record is thinned for drawing; every peak is kept."
        if len(times) > _MOST_POINTS
        else "",
    )
    shared = plot.layout["yaxis"]
    for place, (name, values, colour) in enumerate(strips):
        axis, shown, peak = (
            f"y{place + 1 if place else ''}",
            values[span],
            np.argmax(np.abs(values)),
        )
        top, kept = 1 - place / len(strips), _extremes(shown)
        plot.layout[axis.replace("y", "yaxis")] = shared | {
            "domain": [max(top - 0.88 / len(strips), 0), top],
            "title": {"text": escape(plot.y.title), "font": {"size": 12}},
            "nticks": 5,
        }
        plot.line(name, times[kept], shown[kept], colour, width=1.3, legend=False, yaxis=axis)
        at = record.times_s[peak], values[peak]
        plot.points(f"{name}, peak", *at, colour, legend=False, yaxis=axis)
        corner = {"xref": "paper", "yref": "paper", "x": 1, "y": top, "yanchor": "top"}
        label = escape(f"{name}: {text(abs(values[peak]), unit)}")
        plot.layout["annotations"].append(corner | {"text": label, "showarrow": False})
    plot.layout["xaxis"]["anchor"] = axis
    plot.layout["showlegend"] = False
    return plot


def _shaking(record: Waveform) -> slice:
    """The stretch in which the ground moves at over 5% of its peak, with a margin."""
    strong = np.flatnonzero(record.vector_sum_mm_s >= 0.05 * record.vector_sum_mm_s.max())
    margin = max((strong[-1] - strong[0]) // 8, 16)
    return slice(max(strong[0] - margin, 0), strong[-1] + margin)


def against_limit(record: Waveform) -> Plot:
    series = [
        Readings(
            channel.id,
            np.maximum([channel.zero_crossing_hz, channel.dominant_hz], LOWEST_HZ),
            channel.ppv_mm_s,
            ["Zero crossing", "Dominant"],
            record.distance_m,
        )
        for channel in record.channels
    ]
    plot = compliance(record.limit, series)
    for trace in plot.traces:
        if "hovertext" in trace:
            symbol = trace["marker"]["symbol"]
            trace["marker"] |= {"symbol": [symbol, f"{symbol}-open"], "size": 11}
            trace["marker"]["line"] = {"width": 2, "color": trace["marker"]["color"]}
    _, peaks, frequencies = np.hstack([channel.half_cycles for channel in record.channels])
    swings = np.argsort(np.where(np.isnan(frequencies), 0, -peaks))[:_MOST_SWINGS]
    at = frequencies[swings], peaks[swings]
    plot.points("Other half-cycles", *at, palette.GREY, size=4, legendrank=2000)
    plot.traces.insert(0, plot.traces.pop())
    key = "Each channel's PPV at its zero-crossing (filled) and dominant (open) frequency."
    plot.caption = f"{key} {plot.caption}".strip()
    return plot


def _top_hz(record: Waveform) -> float:
    """The frequency below which every channel has 99% of its energy."""
    spectra = [channel.spectrum for channel in record.channels if channel.spectrum]
    tops = [
        one.band_edges_hz[np.searchsorted(np.cumsum(one.band_shares), 0.99) + 1] for one in spectra
    ]
    return float(min(max([*tops, 96.0]), record.rate_hz / 2))


def spectrum(record: Waveform) -> Plot:
    top = _top_hz(record)
    plot = Plot(
        "Spectrum",
        Axis("Frequency", "hz", range=(0, top)),
        Axis("Fourier amplitude", "mm"),
        height=340,
        caption="Velocity per unit of frequency. A dot marks each dominant frequency.",
    )
    for place, channel in enumerate(record.channels):
        if one := channel.spectrum:
            kept, colour = _extremes(one.amplitude_mm[one.frequency_hz <= top]), _COLOURS[place]
            curve = one.frequency_hz[kept], one.amplitude_mm[kept]
            plot.line(channel.id, *curve, colour, dash=palette.dash(place), width=1.6)
            height = np.interp(one.dominant_hz, one.frequency_hz, one.amplitude_mm)
            plot.points(f"{channel.id}, dominant", one.dominant_hz, height, colour, legend=False)
    return plot


def band_energy(record: Waveform) -> Plot:
    top = _top_hz(record)
    plot = Plot(
        "Wavelet-packet energy by band",
        Axis("Frequency", "hz", range=(0, top)),
        Axis("Share of the channel's energy", "%"),
        height=340,
    )
    for place, channel in enumerate(record.channels):
        if one := channel.spectrum:
            band, starts = one.band_edges_hz[1], one.band_edges_hz[:-1]
            width, kept = 0.84 * band / len(record.channels), starts < top
            bars = starts[kept] + 0.08 * band + (place + 0.5) * width, one.band_shares[kept]
            hatch = {"pattern": {"shape": _PATTERNS[place], "fillmode": "overlay", "size": 5}}
            plot.bars(channel.id, *bars, _COLOURS[place], width=width, marker=hatch)
            plot.caption = f"Bands are {text(band, 'hz')} wide."
            plot.layout["xaxis"]["dtick"] = band * np.ceil(top / band / 16)
    return plot


def report_charts(result: Result[Waveform]) -> list[Chart]:
    record = result.detail
    recorded = [traces(record, of_acceleration=True)] if record.is_acceleration else []
    return [against_limit(record), *recorded, traces(record), spectrum(record), band_energy(record)]
