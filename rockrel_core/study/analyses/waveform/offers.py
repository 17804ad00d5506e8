"""What a seismograph record gives to a tunnel that links to it."""

from collections.abc import Mapping
from typing import Any

from rockrel_core.errors import AnalysisError, InputError, suggestion
from rockrel_core.study.analyses.waveform import microseismic
from rockrel_core.study.analyses.waveform.channel import Channel
from rockrel_core.study.analyses.waveform.record import Waveform
from rockrel_core.study.analysis import Offer, Supplied


def _moving(record: Waveform) -> dict[str, Channel]:
    return {channel.id: channel for channel in record.channels if channel.spectrum}


def _doubts(channels: list[Channel]) -> list[str]:
    return [
        f"The true peak of {channel.id} may be above the recorded one, and so may the load. "
        "A record that holds the whole peak would decide it."
        for channel in channels
        if channel.may_lack_peak
    ]


def _blast(record: Waveform, options: Mapping[str, Any]) -> Supplied:
    """With no `channel`, the one that loads a block most: the greatest frequency × PPV."""
    channels = _moving(record)
    if not channels:
        raise AnalysisError("holds no motion")
    strongest = max(channels.values(), key=lambda one: one.ppv_mm_s * one.dominant_hz)
    name = options.get("channel", strongest.id)
    if not isinstance(name, str) or name not in channels:
        raise InputError("channel", f"is not a channel of the record. {suggestion(name, channels)}")
    channel = channels[name]
    load = {"ppv_mm_s": channel.ppv_mm_s, "frequency_hz": float(channel.dominant_hz)}
    return Supplied(load, doubts=_doubts([channel]))


def _channels(record: Waveform) -> dict[str, dict[str, Any]]:
    return {"": {}} | {name: {"channel": name} for name in _moving(record)}


def _microseismic(record: Waveform, options: Mapping[str, Any]) -> Supplied:
    """Shaking acts both up and down, and either can be the worse, so the vertical is a range."""
    if not _moving(record):
        raise AnalysisError("holds no motion")
    names = [channel.id for channel in record.channels]
    vertical = options.get("vertical", microseismic.vertical_of(record.channels))
    if "vertical" in options and vertical not in names:
        hint = suggestion(vertical, names)
        raise InputError("vertical", f"is not a channel of the record. {hint}")
    peaks = microseismic.peaks(record.channels, vertical)
    doubts = _doubts(record.channels)
    cautions = []
    if len(names) < 3:
        doubts.append(
            "The record lacks a component, so the true load may be higher. "
            "Load all three to decide."
        )
    if not vertical:
        cautions.append(
            "No channel is named as the vertical, so the peak resultant acts both horizontally "
            "and vertically."
        )
    load = {
        "horizontal_acceleration_g": peaks.horizontal_g,
        "vertical_acceleration_g": {"interval": [-peaks.vertical_g, peaks.vertical_g]},
    }
    return Supplied(load, cautions, doubts)


def _verticals(record: Waveform) -> dict[str, dict[str, Any]]:
    if microseismic.vertical_of(record.channels):
        return {"": {}}
    return {"": {}} | {f"{name} vertical": {"vertical": name} for name in _moving(record)}


_EVENT = Offer(_microseismic, ("vertical",), _verticals)
# A listed block holds its own two accelerations, so each row of `blocks` takes the same link.
OFFERS = {"blast": Offer(_blast, ("channel",), _channels), "microseismic": _EVENT, "blocks": _EVENT}
