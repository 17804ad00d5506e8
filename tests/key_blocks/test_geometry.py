import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.spatial import ConvexHull, HalfspaceIntersection

from rockrel_core.blocks import bolts, geometry, sections
from rockrel_core.blocks.faces import block_faces, fan
from rockrel_core.errors import InputError
from rockrel_core.rockmass.orientation import plane_normal

seeded = settings(derandomize=True, deadline=None, max_examples=25)
seeds = st.integers(0, 2**31)
LEVEL = sections.tunnel_frame(0.0, 0.0)
OUTLINES = [
    sections.rectangle(5, 4),
    sections.three_centred_arch(4.2, 3, 1.4, chords=4),
    sections.circle(5, chords=4),
    sections.horseshoe(6, 6, chords=3),
    sections.polygon([[-3, 0], [3, 0], [3.4, 2.5], [1.8, 5], [-1.2, 5.4], [-3, 3.5]]),
]
outlines = st.sampled_from(OUTLINES)


def random_ground(seed):
    rng = np.random.default_rng(seed)
    normals = plane_normal(rng.uniform(5, 90, 3), rng.uniform(0, 360, 3))
    return normals, sections.tunnel_frame(rng.uniform(0, 360), rng.uniform(-90, 90))


def joints(*planes):
    return plane_normal(*np.array(planes, dtype=float).T)


def area(polygon):
    corners = fan(polygon)
    edges = corners[:, 1:] - corners[:, :1]
    return np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1).sum() / 2


def qhull_volume(block):
    """The pyramid cut into one convex piece for each side that faces the apex."""
    apex, total = np.append(block.apex_m, 0), 0.0
    for a, b in zip(block.outline, np.roll(block.outline, -1, axis=0), strict=True):
        (ax, ay), (bx, by) = a - block.apex_m, b - block.apex_m
        if ax * by - ay * bx > -1e-9:
            continue
        prism = np.c_[ConvexHull([block.apex_m, a, b]).equations[:, :2], np.zeros(3)]
        offsets = ConvexHull([block.apex_m, a, b]).equations[:, 2]
        planes = np.vstack([prism, -block.local_normals])
        offsets = np.r_[offsets, block.local_normals @ apex]
        ball = linprog([0, 0, 0, -1], np.c_[planes, np.ones(6)], -offsets, bounds=(None, None)).x
        if ball[3] > 1e-7:
            corners = HalfspaceIntersection(np.c_[planes, offsets], ball[:3]).intersections
            total += ConvexHull(corners).volume
    return total


@settings(seeded, max_examples=12)
@given(seeds, outlines, st.sampled_from([np.inf, 2.0]))
def test_volumes_agree_with_qhull(seed, outline, trace):
    blocks = geometry.largest_blocks(*random_ground(seed), outline, np.full(3, trace))
    for code in np.flatnonzero(blocks.exists):
        assert blocks.volume_m3[code] == pytest.approx(qhull_volume(blocks[code]), 1e-5, 1e-7)


@seeded
@given(seeds, outlines)
def test_the_pyramid_just_encloses_the_section(seed, outline):
    blocks = geometry.largest_blocks(*random_ground(seed), outline)
    for code in np.flatnonzero(blocks.exists):
        block = blocks[code]
        edges, rays = np.linalg.inv(block.local_normals)[:2].T, outline - block.apex_m
        toward = rays.mean(axis=0)
        turns = [np.arctan2(v @ (-toward[1], toward[0]), v @ toward) for v in (edges, rays)]
        assert [turns[0].min(), turns[0].max()] == pytest.approx([turns[1].min(), turns[1].max()])


@seeded
@given(seeds, outlines, st.floats(0.1, 20))
def test_volume_scales_with_the_cube_of_the_section(seed, outline, factor):
    small, large = (geometry.largest_blocks(*random_ground(seed), outline * k) for k in (1, factor))
    assert large.volume_m3 == pytest.approx(small.volume_m3 * factor**3)
    assert large.face_areas_m2 == pytest.approx(small.face_areas_m2 * factor**2)
    assert large.apex_height_m == pytest.approx(small.apex_height_m * factor)


@seeded
@given(seeds, outlines, st.sampled_from([np.inf, 2.0]))
def test_drawn_faces_have_the_computed_areas(seed, outline, trace):
    blocks = geometry.largest_blocks(*random_ground(seed), outline, np.full(3, trace))
    for code in np.flatnonzero(blocks.volume_m3 > 1e-4):
        faces = block_faces(blocks[code])
        assert list(map(area, faces.joints)) == pytest.approx(blocks.face_areas_m2[code], 1e-4)
        assert sum(map(area, faces.exposed)) == pytest.approx(blocks.exposed_area_m2[code], 1e-4)


def test_arrays_of_joints_and_axes_match_single_calls():
    grounds = [random_ground(seed) for seed in range(4)]
    normals, frames = (np.array(part) for part in zip(*grounds, strict=True))
    every = geometry.largest_blocks(normals[:, None], frames, OUTLINES[1])
    assert every.volume_m3.shape == (4, 4, 8)
    for i, j in np.ndindex(4, 4):
        one = geometry.largest_blocks(normals[i], frames[j], OUTLINES[1])
        assert every.face_areas_m2[i, j] == pytest.approx(one.face_areas_m2)


def test_a_joint_along_the_tunnel_gives_the_regular_pyramid():
    blocks = geometry.largest_blocks(
        joints((60, 30), (60, 150), (60, 270)), LEVEL, sections.rectangle(4, 3)
    )
    roof, side = blocks[geometry.CODES.index("LLL")], 8 / np.sqrt(3)
    assert roof.volume_m3 == pytest.approx(64 / 9)
    assert roof.apex_height_m == pytest.approx(4 / np.sqrt(3))
    assert roof.face_areas_m2 == pytest.approx([4 * side / 3] * 3)
    assert roof.trace_lengths_m == pytest.approx([side] * 3)
    assert roof.exposed_vector_m2 == pytest.approx([0, 0, -2 * side])
    assert geometry.POSITIONS[roof.position] == "roof"


def test_horizontal_and_vertical_joints_cut_wall_blocks():
    wall = geometry.largest_blocks(
        joints((0, 0), (90, 45), (45, 135)), LEVEL, sections.rectangle(4, 3)
    )
    # On the wall, a right triangle 3 high and 3√2 long; the apex is 3/√2 behind it.
    assert wall.volume_m3[wall.exists] == pytest.approx([4.5, 4.5])
    assert wall.position[wall.exists].tolist() == [1, 1]


def test_a_vertical_joint_flush_with_the_wall_stops_at_the_roof():
    blocks = geometry.largest_blocks(
        joints((90, 270), (45, 45), (45, 135)), LEVEL, sections.rectangle(4, 3)
    )
    roof = blocks[geometry.CODES.index("LLL")]
    # The base is 8 long and 4 wide, and the apex is 4/√2 above it.
    assert roof.volume_m3 == pytest.approx(16 * 4 / np.sqrt(2) / 3)
    assert roof.face_areas_m2[0] == pytest.approx(8 * 4 / np.sqrt(2) / 2)


def test_a_shaft_has_only_walls():
    blocks = geometry.largest_blocks(
        random_ground(3)[0], sections.tunnel_frame(0.0, 90.0), OUTLINES[2]
    )
    assert blocks.exists.sum() >= 4
    assert set(blocks.position[blocks.exists]) == {geometry.POSITIONS.index("wall")}


@pytest.mark.parametrize(
    "planes",
    [
        ((60, 30), (60, 30), (40, 200)),
        ((90, 10), (90, 70), (90, 130)),
        ((50, 90), (50, 270), (80, 0)),
    ],
)
def test_joints_with_no_finite_tetrahedron_are_flagged(planes):
    normals = joints(*planes)
    assert geometry.share_a_line(normals) or geometry.edge_along_axis(normals, LEVEL)
    assert not geometry.largest_blocks(normals, LEVEL, OUTLINES[1]).exists.any()


def test_a_trace_length_scales_a_flat_block_in_proportion():
    normals, limits = joints((60, 30), (60, 150), (60, 270)), np.array([np.inf, 2, np.inf])
    roof = geometry.largest_blocks(normals, LEVEL, sections.rectangle(4, 3), limits)[7]
    assert roof.trace_lengths_m == pytest.approx([2, 2, 2])
    assert roof.volume_m3 == pytest.approx(64 / 9 * (np.sqrt(3) / 4) ** 3)


@seeded
@given(seeds)
def test_scaled_blocks_on_an_arch_reach_their_trace_length(seed):
    outline = sections.three_centred_arch(4.2, 3, 1.4)
    blocks = geometry.largest_blocks(*random_ground(seed), outline, np.full(3, 1.5))
    assert blocks.trace_lengths_m[blocks.scale < 1].max(axis=1) == pytest.approx(1.5, 0.02)


@pytest.mark.parametrize(("reach", "share"), [(0.5, 1 - 0.75**2), (1.0, 0.75), (2.5, 1.0)])
def test_bolts_count_only_where_they_pass_through_the_block(reach, share):
    width = 2 * np.sqrt(3)  # puts the apex 2 m up
    roof = geometry.largest_blocks(
        joints((60, 30), (60, 150), (60, 270)), LEVEL, sections.rectangle(width, 3)
    )[7]
    base = width**2 / np.sqrt(3)
    assert bolts.anchored_area(roof, reach)[0] == pytest.approx(share * base)
    pattern = bolts.bolting(roof, 1.0, reach)
    assert pattern.count <= share * base  # the least is never more than the mean
    assert pattern.pull == pytest.approx([0, 0, float(pattern.count)])


@pytest.mark.parametrize(
    ("outline", "width", "height"),
    [
        (sections.three_centred_arch(4.2, 3, 1.4), 4.2, 4.4),
        (sections.three_centred_arch(4, 0, 3), 4, 3),
        (sections.three_centred_arch(10, 2, 0.1), 10, 2.1),
        (sections.horseshoe(6, 7.5), 6, 7.5),
        (sections.horseshoe(6, 3), 6, 3),
        (sections.circle(5), 5, 5),
    ],
)
def test_built_in_outlines_are_convex_and_of_their_stated_size(outline, width, height):
    assert np.array_equal(sections.polygon(outline), outline)
    assert [*outline.min(axis=0), *outline.max(axis=0)] == pytest.approx(
        [-width / 2, 0, width / 2, height]
    )


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([[0, 0], [4, 4], [4, 0], [0, 4]], "crosses itself"),
        ([[0, 0], [4, 0], [4, 4], [2, 3], [0, 4]], "concave at corner 4"),
        ([[0, 0], [1, 1], [2, 2]], "no area"),
        ([[0, 0], [4, 0], [0, 4]] * 2, "crosses itself"),
    ],
)
def test_bad_outlines_are_named(points, words):
    with pytest.raises(InputError, match=words):
        sections.polygon(points)


def test_a_closed_clockwise_outline_is_accepted():
    typed = sections.polygon([[-2, 0], [-2, 3], [2, 3], [2, 0], [0, 0], [-2, 0]])
    ours, plain = (
        geometry.largest_blocks(*random_ground(1), o) for o in (typed, sections.rectangle(4, 3))
    )
    assert ours.volume_m3 == pytest.approx(plain.volume_m3)
