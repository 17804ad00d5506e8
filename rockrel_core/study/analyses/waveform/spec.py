"""The keys of `[waveform]`."""

from typing import Any, Self

import numpy as np
from pydantic import model_validator

from rockrel_core.errors import InputError
from rockrel_core.files import seismograph
from rockrel_core.files.seismograph import FEWEST_SAMPLES, Record
from rockrel_core.files.tables import MAX_ROWS, Reading
from rockrel_core.study.analysis import Context
from rockrel_core.study.data_file import DataFileSpec
from rockrel_core.study.spec import Spec, field
from rockrel_core.study.vibration_limit import LimitSpec


class ChannelSpec(Spec):
    id: str = field("Name", max_length=80)
    velocity_mm_s: list[float] = field(
        "Velocity",
        at_least=-1e5,
        at_most=1e5,
        item="Sample",
        min_length=FEWEST_SAMPLES,
        max_length=MAX_ROWS,
    )


class WaveformSpec(DataFileSpec, LimitSpec):
    channels: list[ChannelSpec] = field(
        "Channels", [], item="Channel", max_length=3, help="The components of one geophone."
    )
    sample_rate_hz: float | None = field(
        "Sample rate",
        None,
        at_least=32,
        at_most=200_000,
        help="Needed unless a file gives its times or its rate.",
    )
    start_s: float = field("Time of the first sample", 0.0, at_least=-1e10, at_most=1e10)
    distance_m: float | None = field(
        "Distance from the blast",
        None,
        above=0,
        at_most=100_000,
        usual=(20, 2000),
        help="Used only by a limit that depends on distance.",
    )
    synthetic: bool = field("Synthetic record", False, help="Marks a record that was made up.")

    @model_validator(mode="after")
    def _one_whole_record(self) -> Self:
        if self.data is not None and self.channels:
            raise InputError("channels", "give these or a file in `data`, not both.")
        if self.data is None and not self.channels:
            raise InputError("channels", "there is no record. Upload one, or name it in `data`.")
        if self.channels and self.sample_rate_hz is None:
            raise InputError("sample_rate_hz", "is missing. Add it.")
        if len({len(channel.velocity_mm_s) for channel in self.channels}) > 1:
            raise InputError("channels", "must all have the same number of samples.")
        if len({channel.id for channel in self.channels}) < len(self.channels):
            raise InputError("channels", "must each have a name of their own.")
        return self

    def record(self, context: Context) -> tuple[Record, Reading | None]:
        reading = self.read(seismograph.WANTED, context, seismograph.find_layout)
        if reading is None:
            channels = {channel.id: np.array(channel.velocity_mm_s) for channel in self.channels}
            return Record(self.sample_rate_hz or 0.0, self.start_s, channels), None
        stored = WaveformSpec.parse(keys_of(reading, self.sample_rate_hz))
        return stored.record(context)[0], reading


def keys_of(reading: Reading, rate_hz: float | None) -> dict[str, Any]:
    """A file's record, as a study holds it."""
    record = seismograph.record_of(reading, rate_hz)
    try:
        WaveformSpec.describe("sample_rate_hz").check(record.rate_hz)
    except InputError as error:
        problem = f"the sample rate {error.problem} Check the unit of time."
        raise InputError("sample_rate_hz", problem) from None
    channels = [
        {"id": name, "velocity_mm_s": velocity.round(9).tolist()}
        for name, velocity in record.channels.items()
    ]
    timing = {"sample_rate_hz": record.rate_hz, "start_s": record.start_s}
    return timing | {"channels": channels, "synthetic": False}
