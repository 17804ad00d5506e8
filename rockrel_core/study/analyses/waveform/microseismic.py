"""A record's peak accelerations, as the microseismic load of Dong et al."""

import re
from typing import NamedTuple

from rockrel_core.blasting.waveform import peak_resultant
from rockrel_core.study.analyses.waveform.channel import Channel

_VERTICAL = re.compile(r"vert.*|[av]?[vz]|(acc|accel|vel)[vz]|up|ud|[behs][hnl]z|.*(垂|竖).*")


class Peaks(NamedTuple):
    horizontal_g: float
    vertical_g: float


def vertical_of(channels: list[Channel]) -> str:
    """The one channel that is named as the vertical, or ""."""
    named = [
        channel.id
        for channel in channels
        if any(map(_VERTICAL.fullmatch, re.findall(r"[^\W\d_]+", channel.id.lower())))
    ]
    return named[0] if len(named) == 1 else ""


def peaks(channels: list[Channel], vertical: str) -> Peaks:
    """The horizontal peak is the resultant of the two horizontal channels.

    A direction that was not recorded, or is not known, takes the resultant of every channel.
    """
    level = [channel.acceleration_g for channel in channels if channel.id != vertical]
    upright = [channel.acceleration_g for channel in channels if channel.id == vertical]
    every = level + upright
    horizontal = peak_resultant(level if len(level) > 1 else every)
    return Peaks(horizontal, peak_resultant(upright or every))
