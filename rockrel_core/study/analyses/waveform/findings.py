"""The one answer of [waveform]: over the limit, within it, or not shown to be either."""

from collections.abc import Iterator

from rockrel_core.blasting import waveform
from rockrel_core.blasting.limits import Limit
from rockrel_core.study.analyses.waveform.channel import Channel, Judged
from rockrel_core.study.analyses.waveform.record import Waveform
from rockrel_core.study.answer import Answer, Finding, decide, doubt, judge_limit, statement
from rockrel_core.units import text

_EXCEEDED = judge_limit(exceeded=True, proven_within=False)
_WITHIN = judge_limit(exceeded=False, proven_within=True)
_NOT_CHECKED = (
    "Air overpressure: a microphone channel is not read.",
    "Vibration anywhere but at the instrument, and amplification inside a building.",
    "The instrument's calibration, and how well it was coupled to the ground.",
    "A standard's rules on the share of all blasts that may exceed a value.",
)


def answer(record: Waveform) -> Answer:
    if record.limit is None:
        largest = record.largest
        peak = f"The ground peaked at {text(largest.ppv_mm_s, 'mm_s')}, on {largest.id}"
        return statement(f"{peak}; choose a limit to have it judged.", _NOT_CHECKED)
    findings = [_of_channel(one) for one in record.worst_first]
    findings += _broken_rules(record, record.limit)
    peak = _against_limit(record.worst_first[0])
    for clause in _doubts(record, record.limit):
        is_first = all(finding.status == _WITHIN for finding in findings)
        words = f"{peak}, but {clause}" if is_first else clause[0].upper() + clause[1:]
        findings.append(doubt(f"{words}."))
    return decide(findings, _NOT_CHECKED)


def _figures(one: Judged) -> tuple[str, str]:
    """The PPV and its limit, with enough digits to tell them apart."""
    digits = 5 if abs(one.share - 1) < 0.01 else 3
    return text(one.channel.ppv_mm_s, "mm_s", digits), text(one.limit_mm_s, "mm_s", digits)


def _against_limit(one: Judged) -> str:
    ppv, limit = _figures(one)
    return f"{one.channel.id} peaked at {ppv}, against {limit} allowed"


def _of_channel(one: Judged) -> Finding:
    channel = one.channel
    if one.verdict == "over":
        return Finding(_EXCEEDED, f"Over the limit: {_against_limit(one)}.")
    if one.verdict == "within":
        return Finding(_WITHIN, f"Within the limit: {_against_limit(one)}.")
    peak = f"May be over the limit: {channel.id} peaked at {_figures(one)[0]}"
    if one.share > 1:
        return doubt(
            f"{peak}, and is allowed {text(one.at_zero_crossing_mm_s, 'mm_s')} at its "
            f"zero-crossing frequency ({text(channel.zero_crossing_hz, 'hz')}) but "
            f"{text(one.at_dominant_mm_s, 'mm_s')} at its dominant one "
            f"({text(channel.dominant_hz, 'hz')}); check which your standard asks for."
        )
    if one.swing_over is not None:
        _, height, frequency = (values[one.swing_over] for values in channel.half_cycles)
        return doubt(
            f"{peak}, which is allowed, but a slower half-cycle of {text(height, 'mm_s')} at "
            f"{text(frequency, 'hz')} is not; check whether your standard judges every half-cycle."
        )
    return doubt(f"Compliance is not known: {missing_peak(channel)}.")


def missing_peak(channel: Channel) -> str:
    """Why a channel's true peak may not be in the record, or ""."""
    if channel.spectrum is None:
        return f"{channel.id} never changes, so check the instrument"
    if channel.is_clipped:
        return (
            f"{channel.id} looks clipped at its peak, so its true PPV may be much higher; "
            "record with a wider range"
        )
    if channel.is_cut_at_peak:
        return (
            f"the record ends or begins during the peak of {channel.id}, so its true PPV may be "
            "higher; export the whole record"
        )
    if channel.may_lack_peak:
        stated = text(channel.stated_ppv_mm_s, "mm_s")
        return (
            f"the instrument states a PPV of {stated}, which the samples of {channel.id} do not "
            "reach; export the whole record"
        )
    return ""


def _broken_rules(record: Waveform, limit: Limit) -> Iterator[Finding]:
    distance = record.distance_m
    least = limit.least_distance_m(record.charge_kg or 0.0)
    if distance is not None and distance < least:
        charge = f" of {text(record.charge_kg, 'kg')} per delay" * (least > limit.nearest_m)
        rule = f"{limit.title} allows no blast{charge} within {text(least, 'm')}, at any PPV"
        yield Finding(_EXCEEDED, f"Too near: {rule}, and this one was at {text(distance, 'm')}.")


def _doubts(record: Waveform, limit: Limit) -> Iterator[str]:
    if record.is_synthetic:
        yield "this record is synthetic: load your own to decide"
    if (count := len(record.channels)) < 3:
        yield (
            f"the record has only {count} of the three components, and another may be larger: "
            "load all three to decide"
        )
    for one in record.judged:
        channel = one.channel
        crest = waveform.highest_true_peak(
            channel.ppv_mm_s, channel.zero_crossing_hz, record.rate_hz
        )
        if one.verdict == "within" and channel.is_coarse(record.rate_hz) and crest > one.limit_mm_s:
            yield (
                f"{channel.id} has so few samples a cycle that its true peak may exceed the "
                "limit: record at a higher sample rate to decide"
            )
    if record.distance_m is None and (limit.nearest_m or limit.meant_beyond_m):
        yield "the limit has a rule on distance: give the distance from the blast to decide"
    elif record.distance_m is not None and record.distance_m < limit.meant_beyond_m:
        yield (
            f"the limit ({limit.title}) is not meant for a community within "
            f"{text(limit.meant_beyond_m, 'm')}: choose the awareness tier, or your own, to decide"
        )
    if limit.least_scaled_distance and record.charge_kg is None:
        yield "the limit has a rule on scaled distance: give the charge per delay to decide"
