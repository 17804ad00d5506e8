"""The keys of `[waveform]`."""

from typing import Any, Self

from pydantic import model_validator

from rockrel_core.errors import InputError
from rockrel_core.files import seismograph
from rockrel_core.files.seismograph import FEWEST_SAMPLES
from rockrel_core.files.tables import MAX_ROWS, Reading
from rockrel_core.study.analysis import Context
from rockrel_core.study.data_file import DataFileSpec
from rockrel_core.study.spec import Spec, field
from rockrel_core.study.vibration_limit import LimitSpec


class ChannelSpec(Spec):
    id: str = field(
        "Name", max_length=80, help="Such as Tran, Vert or Long. Vert or Z marks the vertical."
    )
    velocity_mm_s: list[float] = field(
        "Velocity",
        [],
        at_least=-1e5,
        at_most=1e5,
        item="Sample",
        max_length=MAX_ROWS,
        help="A geophone's samples, evenly spaced in time.",
    )
    acceleration_g: list[float] = field(
        "Acceleration",
        [],
        at_least=-1e4,
        at_most=1e4,
        item="Sample",
        max_length=MAX_ROWS,
        help="An accelerometer's samples, in place of velocities.",
    )
    stated_ppv_mm_s: float | None = field(
        "Stated PPV",
        None,
        above=0,
        help="The instrument's own PPV, where the samples do not reach it. The record then "
        "cannot show compliance.",
    )

    @property
    def samples(self) -> list[float]:
        return self.acceleration_g or self.velocity_mm_s

    @model_validator(mode="after")
    def _hold_one_quantity(self) -> Self:
        if self.velocity_mm_s and self.acceleration_g:
            raise InputError("acceleration_g", "cannot be given as well as velocities. Remove one.")
        if len(self.samples) < FEWEST_SAMPLES:
            key = "acceleration_g" if self.acceleration_g else "velocity_mm_s"
            problem = f"needs at least {FEWEST_SAMPLES} entries, not {len(self.samples)}."
            raise InputError(key, problem)
        return self


class WaveformSpec(DataFileSpec, LimitSpec):
    channels: list[ChannelSpec] = field(
        "Channels", [], item="Channel", max_length=3, help="The components of one instrument."
    )
    sample_rate_hz: float | None = field(
        "Sample rate",
        None,
        at_least=32,
        at_most=200_000,
        help="Needed unless a file gives its times or its rate.",
    )
    start_s: float = field(
        "Time of the first sample",
        0.0,
        at_least=-1e10,
        at_most=1e10,
        help="Negative if the record starts before the trigger.",
    )
    distance_m: float | None = field(
        "Distance from the blast",
        None,
        above=0,
        at_most=100_000,
        usual=(20, 2000),
        help="Used only by a limit that depends on distance.",
    )
    charge_kg: float | None = field(
        "Charge per delay",
        None,
        above=0,
        at_most=1e7,
        usual=(10, 600),
        help="Used only by a limit that has a rule on scaled distance.",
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
        if len({len(channel.samples) for channel in self.channels}) > 1:
            raise InputError("channels", "must all have the same number of samples.")
        if len({bool(channel.acceleration_g) for channel in self.channels}) > 1:
            raise InputError("channels", "must all hold velocities, or all accelerations.")
        if len({channel.id for channel in self.channels}) < len(self.channels):
            raise InputError("channels", "must each have a name of their own.")
        return self

    def stored(self, context: Context) -> tuple["WaveformSpec", Reading | None]:
        """A table that holds the samples themselves, and the reading of any file they came from."""
        reading = self.read(seismograph.WANTED, context, seismograph.find_layout)
        if reading is None:
            return self, None
        return WaveformSpec.parse(keys_of(reading, self.sample_rate_hz)), reading


def keys_of(reading: Reading, rate_hz: float | None) -> dict[str, Any]:
    """A file's record, as a study holds it."""
    record = seismograph.record_of(reading, rate_hz)
    try:
        WaveformSpec.describe("sample_rate_hz").check(record.rate_hz)
    except InputError as error:
        problem = f"the sample rate {error.problem} Check the unit of time."
        raise InputError("sample_rate_hz", problem) from None
    quantity = "acceleration_g" if record.is_acceleration else "velocity_mm_s"
    channels: list[dict[str, Any]] = [
        {"id": name, quantity: samples.round(9).tolist()}
        for name, samples in record.channels.items()
    ]
    for channel in channels:
        if channel["id"] in record.unreached_mm_s:
            channel["stated_ppv_mm_s"] = record.unreached_mm_s[channel["id"]]
    timing = {"sample_rate_hz": record.rate_hz, "start_s": record.start_s}
    return timing | {"channels": channels, "synthetic": False}
