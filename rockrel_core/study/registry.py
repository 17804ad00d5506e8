"""The analyses that a study can hold. Each is imported only when it is used."""

from importlib import import_module

from rockrel_core.study.analysis import Analysis

TITLES = {
    "crack_zone": "Crack zone",
    "vibration": "Blast vibration",
    "waveform": "Seismograph record",
    "bench": "Bench check",
    "planar_slope": "Planar slide",
    "circular_slope": "Slip surfaces",
    "wedge_slope": "Wedge slide",
    "toppling_slope": "Toppling",
    "quick_check": "Quick check",
    "key_blocks": "Key blocks",
    "given_blocks": "Surveyed blocks",
    "block_probability": "Block probability",
    "axis_map": "Tunnel direction",
    "tunnel_stress": "Stress round the tunnel",
    "joint_sets": "Joint sets",
    "blast_damage": "Blast damage",
    "rock_mass": "Rock-mass strength",
}


def analysis(name: str) -> Analysis:
    if name not in TITLES:
        raise KeyError(name)
    return import_module(f"rockrel_core.study.analyses.{name}").ANALYSIS
