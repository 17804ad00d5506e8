"""The pages, and the worked examples they open on."""

from typing import NamedTuple

from rockrel_core.resources import PAGES
from rockrel_core.study.examples import examples
from rockrel_core.study.registry import TITLES

__all__ = ["ENTRIES", "SECTIONS", "TUNNEL_ANALYSES", "Entry", "examples"]

# These share one tunnel, with its joints, loads and support.
TUNNEL_ANALYSES = ("key_blocks", "block_probability", "axis_map", "tunnel_stress")


class Entry(NamedTuple):
    """`address` is the page's URL path and script name; `analysis` is the table it edits."""

    address: str
    analysis: str
    title: str
    question: str

    @property
    def script(self) -> str:
        return str(PAGES / f"{self.address}.py")


def _own(analysis: str, question: str) -> Entry:
    return Entry(analysis, analysis, TITLES[analysis], question)


SECTIONS = {
    "Blasting": (
        _own("crack_zone", "How far will one blast hole crack the rock?"),
        Entry(
            "sensitivity",
            "crack_zone",
            "Sensitivity and decoupling",
            "Which input drives the cracking, and where?",
        ),
        _own("vibration", "What charge per delay keeps the neighbours within limits?"),
        _own("waveform", "What did the seismograph record, and does it comply?"),
        _own("bench", "Does the bench pattern meet the limit, and at what cost?"),
    ),
    "Slopes": (
        Entry("kinematics", "joint_sets", "Kinematics", "Which failure can happen here?"),
        _own("planar_slope", "Will a block slide on one plane?"),
        _own("circular_slope", "Will soil, fill or broken rock slip, on a circle or along a seam?"),
        _own("wedge_slope", "Will a wedge slide out on two joints?"),
        _own("toppling_slope", "Will steep columns topple?"),
        _own("quick_check", "What does a factor of safety mean when data are scarce?"),
    ),
    "Tunnels": (
        _own("key_blocks", "Which blocks can form, which will stand, and with what support?"),
        _own("given_blocks", "Will blocks of known weight and area stand?"),
        _own("block_probability", "How likely is a block to form and fail, given joint scatter?"),
        _own("axis_map", "Which way is it best to drive?"),
        _own("tunnel_stress", "What stress surrounds the opening?"),
    ),
    "Rock mass": (
        _own("joint_sets", "Which joint sets does a survey hold?"),
        _own("blast_damage", "How much did blasting damage the rock?"),
        _own("rock_mass", "What cohesion and friction does the rock mass have?"),
    ),
}
ENTRIES = {entry.address: entry for section in SECTIONS.values() for entry in section}
