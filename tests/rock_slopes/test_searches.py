"""Each search against a dense brute force that shares none of its code."""

import math

import numpy as np
import pytest

from benchmarks.verification import results
from rockrel_core.slopes import toppling
from rockrel_core.slopes.barton_bandis import BartonBandis
from rockrel_core.slopes.planar import PlanarSlope
from rockrel_core.study.analyses.wedge_slope.doubts import over_cracks
from rockrel_core.study.analyses.wedge_slope.spec import WedgeSpec
from rockrel_core.study.outcomes import central_values


def tan(degrees):
    return np.tan(np.radians(degrees))


def random_plane(rng):
    def sometimes(high):
        return float(rng.uniform(0, high) * rng.integers(2))

    face = rng.uniform(45, 90)
    dip = rng.uniform(15, min(face - 2, 60))
    table = {
        "height_m": rng.uniform(5, 80),
        "face_dip_deg": face,
        "plane_dip_deg": dip,
        "upper_dip_deg": rng.uniform(-10, dip - 3) * rng.integers(2),
        "unit_weight_kn_m3": rng.uniform(20, 28),
        "cohesion_kpa": sometimes(150),
        "friction_deg": rng.uniform(15, 45),
        "crack_water_fraction": sometimes(1),
        "seismic_kh": sometimes(0.2),
        "surcharge_kn_m": sometimes(1000),
    }
    return {key: float(value) for key, value in table.items()}


def least_by_brute_force(table, force=0.0, plunge=0.0, passive=False, rough=None, cracks=4001):
    """The least FS over a row of cracks behind the crest, from each block's corners."""
    height, dip = table["height_m"], math.radians(table["plane_dip_deg"])
    crest, upper = height / tan(table["face_dip_deg"]), tan(table["upper_dip_deg"])
    x = np.linspace(crest, (height - crest * upper) / (math.tan(dip) - upper), cracks)
    foot, top = x * math.tan(dip), height + (x - crest) * upper
    area = (crest * height + (x - crest) * (height + top) - x * foot) / 2
    weight, length = table["unit_weight_kn_m3"] * area, np.hypot(x, foot)
    water = table["crack_water_fraction"] * (top - foot)
    down = weight + table["surcharge_kn_m"]
    out = table["seismic_kh"] * weight + 9.81 * water**2 / 2
    turn = dip + math.radians(plunge)
    across = down * math.cos(dip) - out * math.sin(dip) + force * math.sin(turn)
    across -= 9.81 * water * length / 2
    if across.min() < 0:
        return 0.0
    friction = table["friction_deg"]
    if rough:
        friction = np.clip(
            rough[2] + rough[0] * np.log10(1e3 * rough[1] * length / across), rough[2], 70
        )
    resisting = table["cohesion_kpa"] * length + across * tan(friction)
    driving, pull = down * math.sin(dip) + out * math.cos(dip), force * math.cos(turn)
    resisting, driving = (resisting + pull, driving) if passive else (resisting, driving - pull)
    return (resisting / driving)[driving > 0].min(initial=np.inf)


@pytest.mark.slow
@pytest.mark.parametrize("is_rough", [False, True])
def test_the_critical_crack_is_no_better_than_any_of_4001(is_rough):
    rng, floated = np.random.default_rng(12), 0
    for _ in range(300):
        table = random_plane(rng) | ({"cohesion_kpa": 0.0} if is_rough else {})
        force = rng.uniform(0, 3) * table["height_m"] ** 2 * rng.integers(2)
        plunge, passive = rng.uniform(-10, 40), bool(rng.integers(2))
        rough = rng.uniform([0, 5, 18], [20, 150, 32]).tolist() if is_rough else None
        slope = PlanarSlope(
            **table,
            critical_crack=True,
            barton_bandis=rough and BartonBandis(*rough),
            anchor_force_kn_m=force,
            anchor_plunge_deg=plunge,
            anchor_passive=passive,
        )
        least = least_by_brute_force(table, force, plunge, passive, rough)
        assert slope.balance().factor_of_safety == pytest.approx(least, rel=1e-4)
        floated += least == 0
    assert 5 < floated < 100


@pytest.mark.slow
def test_each_design_is_the_first_that_a_dense_row_of_trials_finds():
    rng, anchored, flattened = np.random.default_rng(4), 0, 0
    for _ in range(30):
        table, plunge, required = random_plane(rng), rng.uniform(-10, 30), rng.uniform(1, 1.5)
        table["upper_dip_deg"] = 0.0
        asked = {
            "critical_crack": True,
            "anchor": {"force_kn_m": 0, "plunge_deg": plunge},
            "criterion": {"factor_of_safety": required},
            "design": {},
        }
        design = results("planar_slope", table | asked)["design"]

        def meets(force=0.0, table=table, plunge=plunge, required=required, **changes):
            least = least_by_brute_force(table | changes, force, plunge, cracks=401)
            return least >= required * (1 - 1e-5)

        force, face, dip = (
            design["anchor_force_kn_m"],
            design["face_dip_deg"],
            table["plane_dip_deg"],
        )
        assert meets(force)
        assert not force or not any(map(meets, np.linspace(0, 0.995 * force, 100)))
        if face > dip:
            assert all(meets(face_dip_deg=angle) for angle in np.linspace(dip + 0.01, face, 100))
            assert face == 90 or not meets(face_dip_deg=face + 0.02)
        anchored += force > 0
        flattened += dip < face < table["face_dip_deg"]
    assert anchored > 10
    assert flattened > 1


def stands(heights, width, dip, crest, below, above, kh, mu):
    """Goodman and Bray's statics a block at a time, for a row of friction coefficients."""
    along = math.sin(dip) + kh * math.cos(dip)
    across = math.cos(dip) - kh * math.sin(dip)
    push, holds = np.zeros_like(mu), np.ones(len(mu), dtype=bool)
    for number, y in reversed(list(enumerate(heights, 1))):
        upper = y - above if number >= crest else y
        lower = y - below if number <= crest else y
        moment = push * (upper - width * mu) + y * width / 2 * (y * along - width * across)
        sliding = push - y * width * (across * mu - along) / (1 - mu**2)
        if number == 1 or lower < 1e-9:
            holds &= (moment <= 0) & (sliding <= 0)
            push = 0 * push
        else:
            push = np.maximum(np.maximum(moment / lower, sliding), 0)
    return holds


@pytest.mark.slow
def test_toppling_needs_the_friction_above_which_a_dense_row_of_angles_all_stand():
    rng, mu, solved = np.random.default_rng(7), np.linspace(0.01, 0.9999, 5000), 0
    low, high = [5, 50, 0, 10, 1, 0, 0], [60, 88, 8, 35, 8, 1, 0.15]
    for height, face, upper, dip, width, step, kh in rng.uniform(low, high, (200, 7))[..., None]:
        heights, crest, below, above, state = toppling.layout(height, face, upper, dip, width, step)
        if state[0] != toppling.State.SOLVED:
            continue
        columns = toppling.Columns(heights, width, dip, crest, below, above, kh)
        shape = width[0], math.radians(dip[0]), crest[0], below[0], above[0], kh[0]
        holds = stands(heights[:, 0], *shape, mu)
        (needed,) = toppling.limiting_tangent(columns)
        if holds[-1]:
            assert needed == pytest.approx(mu[~holds].max(), abs=2.1e-4)
            solved += 1
        else:
            assert not needed < mu[-1]
    assert solved > 100


@pytest.mark.slow
def test_the_wedges_worst_crack_is_no_better_than_any_of_2001():
    rng = np.random.default_rng(9)
    for _ in range(25):
        low, high = [45, 110, 0, 20, 0], [70, 140, 80, 40, 20]
        first, second = rng.uniform(low, high, (2, 5)).tolist()
        second[1] = 360 - second[1]
        keys = (
            "dip_deg",
            "dip_direction_deg",
            "cohesion_kpa",
            "friction_deg",
            "water_pressure_kpa",
        )
        crack = rng.uniform([80, 165, 0], [100, 195, 40]).tolist()
        spec = WedgeSpec.parse(
            {
                "height_m": 25,
                "unit_weight_kn_m3": 26,
                "face": {"dip_deg": 75, "dip_direction_deg": 180},
                "joints": [dict(zip(keys, row, strict=True)) for row in (first, second)],
                "crack": dict(zip([*keys[:2], keys[-1]], crack, strict=True)) | {"distance_m": 5},
            }
        )
        row = central_values(spec) | {"crack.distance_m": np.linspace(0, 80, 2001)}
        least = np.nanmin(spec.balance(row).factor_of_safety)
        assert over_cracks(spec).at_centre() + 1 == pytest.approx(least, rel=2e-3)


@pytest.mark.parametrize("crack_dip_deg", [62, 66, 70])
def test_the_worst_crack_follows_each_draw_to_the_toe(crack_dip_deg):
    """A crack flatter than the face is worst just behind the toe, wherever a draw puts that."""
    strength = {"dip_deg": 45, "cohesion_kpa": 20, "friction_deg": 35}
    spec = WedgeSpec.parse(
        {
            "height_m": 20,
            "unit_weight_kn_m3": 26,
            "face": {"dip_deg": 80, "dip_direction_deg": 180},
            "joints": [strength | {"dip_direction_deg": toward} for toward in (120, 240)],
            "crack": {
                "dip_deg": {"interval": [60, 72]},
                "dip_direction_deg": 180,
                "distance_m": 20,
                "water_pressure_kpa": 15,
            },
        }
    )
    draw = {"crack.dip_deg": np.array([float(crack_dip_deg)])}
    # The crack meets the toe H (cot dip − cot face) behind the crest. The trace is 30° off that.
    behind_crest = 20 * (1 / np.tan(np.radians(crack_dip_deg)) - 1 / np.tan(np.radians(80)))
    distances = behind_crest / np.cos(np.radians(30)) + np.geomspace(1e-4, 40, 2000)
    row = central_values(spec) | draw | {"crack.distance_m": distances}
    least = spec.balance(row).factor_of_safety.min()
    assert over_cracks(spec).evaluate(draw, 1) + 1 == pytest.approx(least, rel=2e-3)
