"""The offset of a pattern that gives the fewest bolts is not always the one that holds least."""

import numpy as np
import pytest

from rockrel_core.blocks import bolts
from rockrel_core.study.analyses.key_blocks.spec import KeyBlocksSpec
from rockrel_core.study.tunnel import governing


def test_both_sides_of_a_corner_give_their_least_pull():
    """A synthetic block takes 1.5 m of roof, 1.5 m of wall and 1.2 m along the axis.

    Rows 1 m apart give it three bolts: one in the roof and two in the wall, or the reverse.
    """
    outline = np.array([[-3.0, 0], [3, 0], [3, 4], [-3, 4]])
    normals = np.array([[[1.0, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, -1], [-1, 0, 0], [0, -1, 0]]])
    distances = np.array([[1.5, 2.5, 0, -1.2, -3.5, -4.5]])
    feet = np.array([[[3, 2.5], [1.5, 4]]])
    block = bolts.Exposure(normals, distances, feet, np.array([[-1.0, -1]]))
    anchored = bolts.least_anchored(block, outline, bolts.Pattern(1, 2), 16, proven=False)
    assert anchored.bolts == 3
    pulls = {tuple(pull) for pull in anchored.pulls[0, 1:].round(6).tolist()}
    assert pulls >= {(1, 2), (2, 1)}


def test_two_bolts_at_a_poor_angle_set_the_lining():
    """27.355 kPa is from a separate search of this synthetic ground, which placed every bolt."""
    keys = "dip_deg", "dip_direction_deg", "friction_deg", "spacing_m", "trace_length_m"
    joints = [(76, 218, 25, 2.5, 11.3), (40, 270, 39, 2.3, 4), (35, 73, 40, 2.4)]
    pattern = {"capacity_kn": 150, "spacing_m": 1.75, "length_m": 4, "anchorage_m": 0.5}
    spec = KeyBlocksSpec.parse(
        {
            "tunnel": {"shape": "horseshoe", "width_m": 3.6, "height_m": 3.6, "trend_deg": 15},
            "joints": [dict(zip(keys, joint, strict=False)) for joint in joints],
            "unit_weight_kn_m3": 28,
            "design_factor_of_safety": 1.7,
            "seismic": {"coefficient": 0.08, "trend_deg": 223, "plunge_deg": -6},
            "support": {"pressure_kpa": 2.4, "bolts": pattern},
        }
    )
    found = governing.govern(spec)
    assert found.design.lining.pressure_kpa == pytest.approx(27.355, rel=0.003)
    assert found.findings[0].status == "fails"


def test_a_block_that_only_just_fits_between_the_bolts_sets_the_lining():
    """The separate search found a wedge with no bolt that needs 9.84 kPa."""
    keys = "dip_deg", "dip_direction_deg", "friction_deg", "spacing_m", "water_pressure_kpa"
    joints = [(11, 103, 35, 2.2, 5), (14, 315, 29, 1.6, 0), (83, 156, 27, 1.4, 5)]
    pattern = {"capacity_kn": 150, "spacing_m": 1.25, "length_m": 2.5, "anchorage_m": 0.5}
    spec = KeyBlocksSpec.parse(
        {
            "tunnel": {"shape": "circle", "diameter_m": 10.9, "trend_deg": 313, "plunge_deg": -6},
            "joints": [dict(zip(keys, joint, strict=True)) for joint in joints],
            "unit_weight_kn_m3": 23.6,
            "design_factor_of_safety": 1.5,
            "seismic": {"coefficient": 0.39, "trend_deg": 313, "plunge_deg": 32},
            "support": {"bolts": pattern},
        }
    )
    assert 9.84 <= governing.govern(spec).design.lining.pressure_kpa < 1.03 * 9.84
