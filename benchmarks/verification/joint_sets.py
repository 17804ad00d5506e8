"""Fisher statistics, kinematic shares and core angles, against a textbook and separate work."""

from collections.abc import Iterator

from benchmarks.verification import Check, results
from rockrel_core.slopes.kinematics import MODES

TITLE = "Joint sets"
NOT_REPRODUCED: list[str] = []

# Fisher, Lewis and Embleton (1993), Table B2, as quoted in mplstereonet's examples.
_TRENDS = """122.5 130.5 132.5 148.5 140 133 157.5 153 140 147.5 142 163.5 141 156 139.5 153.5 151.5
147.5 141 143.5 131.5 147.5 147 149 144 139.5"""
_PLUNGES = """55.5 58 44 56 63 64.5 53 44.5 61.5 54.5 51 56 59.5 56.5 54 47.5 61 58.5 57 67.5 62.5
63.5 55.5 62 53.5 58"""
_SMALL_SETS = {
    "A set across north": (
        [[41, 355], [44, 4], [39, 358], [46, 9], [42, 351], [40, 360], [43, 7]],
        (41.982, 0.74012, 261.24),
    ),
    "A set across vertical": (
        [[84, 91], [87, 268], [81, 94], [89, 273], [86, 88], [83, 97]],
        (86.326, 91.825, 189.1),
    ),
}
_TEN_PLANES = [[40, 185], [25, 175], [65, 180], [45, 215], [75, 5]]
_TEN_PLANES += [[55, 350], [55, 130], [55, 235], [80, 300], [80, 70]]
_FACE = {"face_dip_deg": 60, "face_dip_direction_deg": 180, "friction_deg": 30}
_SHARES = {
    "Ten planes behind a face": ({}, (0.1, 0.2222, 0.1, 0.1111)),
    "The same, along a scanline": (
        {"scanline": {"trend_deg": 180}},
        (0.0864, 0.2541, 0.0575, 0.1199),
    ),
}
_CORE_PLANES = {"bottom": (70.0, 25.0), "top": (28.0, 88.3)}
_QUANTITIES = {"dip_deg": "dip, °", "dip_direction_deg": "dip direction, °", "fisher_k": "K"}


def checks() -> Iterator[Check]:
    lines = zip(map(float, _TRENDS.split()), map(float, _PLUNGES.split()), strict=True)
    planes = [[90 - plunge, trend + 180] for trend, plunge in lines]
    (found,) = results("joint_sets", {"planes_deg": planes, "sets": 1})["sets"]
    for quantity, expected, ours, room in (
        ("mean trend, °", 144.2, found["dip_direction_deg"] - 180, 0.05),
        ("mean plunge, °", 57.2, 90 - found["dip_deg"], 0.05),
        ("K", 109, found["fisher_k"], 0.5),
        ("95% cone, °", 2.7, found["confidence_cone_deg"], 0.05),
    ):
        yield Check("Fisher et al., Table B2", quantity, expected, ours, room, "second-hand")

    for case, (given, values) in _SMALL_SETS.items():
        (found,) = results("joint_sets", {"planes_deg": given, "sets": 1})["sets"]
        for (key, quantity), value in zip(_QUANTITIES.items(), values, strict=True):
            yield Check(case, quantity, value, found[key], 0.01, "independent")

    for case, (line_keys, shares) in _SHARES.items():
        table = {"planes_deg": _TEN_PLANES, "sets": 1, "kinematics": _FACE} | line_keys
        modes = results("joint_sets", table)["kinematics"]
        for mode, share in zip(MODES, shares, strict=True):
            quantity = f"share of {mode.replace('_', ' ')}"
            yield Check(case, quantity, share, modes[mode]["share"], 0.0001, "independent")

    log = {"core_deg": [[60, 320]], "sets": 1, "scanline": {"trend_deg": 225, "plunge_deg": 45}}
    for line, angles in _CORE_PLANES.items():
        (plane,) = results("joint_sets", log | {"core_reference": line})["sets"]
        for (key, quantity), angle in zip(_QUANTITIES.items(), angles, strict=False):
            yield Check(
                f"Core marked on the {line}", quantity, angle, plane[key], 0.05, "independent"
            )
