"""The parts of the seismograph page that take a record in and send its load on."""

import streamlit as st

from rockrel_core import units
from rockrel_core.blocks.loads import blast_coefficient
from rockrel_core.dashboard import case_links, controls
from rockrel_core.dashboard.form import Form
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.text import plain
from rockrel_core.dashboard.upload import table_input
from rockrel_core.files import seismograph
from rockrel_core.study.analyses.waveform import microseismic
from rockrel_core.study.analyses.waveform.record import Waveform
from rockrel_core.study.analyses.waveform.spec import keys_of


def upload(form: Form) -> None:
    views, key = workspace().views, form.key("rate_of_file")
    with form.panel("Use your own record") as is_open:
        if not is_open:
            return
        rate = views.get(key)
        table_input(
            form.name,
            "Seismograph record",
            seismograph.WANTED,
            lambda reading: keys_of(reading, rate),
            find_layout=seismograph.find_layout,
            template=seismograph.template,
            depends_on=rate,
        )
        controls.number_box(
            units.titled("Sample rate", "hz"),
            key,
            form.spec.describe("sample_rate_hz"),
            rate,
            lambda typed: views.update({key: typed}),
            placeholder="from the file",
            help="Only for a file with no times. An Instantel export states its own.",
            width=200,
        )


def loads(record: Waveform) -> None:
    """A record of acceleration is more often of a microseismic event than of a blast."""
    kinds = {"blast": "A blast", "microseismic": "A microseismic event"}
    if record.is_acceleration:
        kinds = dict(reversed(kinds.items()))
    key = f"waveform_load_{record.is_acceleration}"
    if not any(channel.spectrum for channel in record.channels):
        st.info("The record holds no vibration.")
    elif controls.choose("The record is of", key, kinds) == "blast":
        _as_blast(record)
    else:
        _as_microseismic(record)


def _as_microseismic(record: Waveform) -> None:
    vertical = microseismic.vertical_of(record.channels)
    options = {}
    if not vertical:
        names = {"": "Not known"} | {channel.id: channel.id for channel in record.channels}
        vertical = controls.choose(
            "Vertical channel", "waveform_vertical", names, widget=st.selectbox, width=260
        )
        options = {"vertical": vertical} if vertical else {}
    peaks = microseismic.peaks(record.channels, vertical)
    st.markdown(
        plain(
            f"The peak acceleration is {units.text(peaks.horizontal_g, 'g')} horizontally and "
            f"{units.text(peaks.vertical_g, 'g')} vertically."
        )
    )
    st.caption(
        "These are the values at the instrument: a block nearer the event is shaken harder. Each "
        "block takes the worst horizontal direction, and the worse of upward and downward."
    )
    label = "Load the tunnel with this event"
    without = ["microseismic.trend_deg"]
    case_links.link_button(label, "waveform", "key_blocks", ["microseismic"], options, without)


def _as_blast(record: Waveform) -> None:
    moving = {channel.id: channel for channel in record.channels if channel.spectrum}
    # The load goes as frequency times PPV, so the channel with the most of that comes first.
    ranked = sorted(moving.values(), key=lambda one: -one.dominant_hz * one.ppv_mm_s)
    names = {channel.id: channel.id for channel in ranked}
    channel = moving[
        controls.choose("Channel", "waveform_channel", names, widget=st.selectbox, width=260)
    ]
    load = {"ppv_mm_s": channel.ppv_mm_s, "frequency_hz": round(channel.dominant_hz, 3)}
    peak_g = float(blast_coefficient(load["ppv_mm_s"], load["frequency_hz"], 1.0))
    st.markdown(
        plain(
            f"{units.text(channel.ppv_mm_s, 'mm_s')} at {units.text(channel.dominant_hz, 'hz')} "
            f"is an acceleration 2πfv of {units.text(peak_g, 'g')}; the samples themselves give "
            f"{units.text(channel.peak_acceleration_g, 'g')}."
        )
    )
    st.caption(
        "These are the values at the geophone: a block nearer the blast is shaken harder. "
        "The load acts in the worst direction, until you set one on Key blocks."
    )
    # Another site's direction, such as the example's, may lighten the roof.
    direction = ["blast.trend_deg", "blast.plunge_deg"]
    label, options = "Load the tunnel with this blast", {"channel": channel.id}
    case_links.link_button(label, "waveform", "key_blocks", ["blast"], options, direction)
