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
from rockrel_core.study.analyses.waveform.result import Waveform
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


def send_to_key_blocks(found: Waveform) -> None:
    moving = {channel.id: channel for channel in found.channels if channel.spectrum}
    if not moving:
        st.info("The record holds no vibration to send.")
        return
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
