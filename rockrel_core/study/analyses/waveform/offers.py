"""What a seismograph record gives to a tunnel that links to it."""

from collections.abc import Mapping
from typing import Any

from rockrel_core.errors import AnalysisError, InputError, suggestion
from rockrel_core.study.analyses.waveform.channel import Channel
from rockrel_core.study.analyses.waveform.result import Waveform
from rockrel_core.study.analysis import Offer, Supplied


def _moving(record: Waveform) -> dict[str, Channel]:
    return {channel.id: channel for channel in record.channels if channel.spectrum}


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
    warnings = []
    if channel.is_clipped or channel.is_cut_at_peak:
        warnings.append(f"The true peak of {name} may be above the recorded one, and so the load.")
    load = {"ppv_mm_s": channel.ppv_mm_s, "frequency_hz": float(channel.dominant_hz)}
    return Supplied(load, warnings)


def _channels(record: Waveform) -> dict[str, dict[str, Any]]:
    return {"": {}} | {name: {"channel": name} for name in _moving(record)}


OFFERS = {"blast": Offer(_blast, ("channel",), _channels)}
