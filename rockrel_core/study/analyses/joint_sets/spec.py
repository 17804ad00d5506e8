"""The `[joint_sets]` table."""

from typing import Literal, Self

from pydantic import model_validator

from rockrel_core.errors import InputError
from rockrel_core.slopes.kinematics import Face
from rockrel_core.study.data_file import DataFileSpec
from rockrel_core.study.spec import Point, Spec, field

MAX_PLANES = 50_000
MAX_SETS = 10
# The keys that hold one entry for each plane of the survey.
BESIDE_EACH_PLANE = ("lines_deg", "distances_m", "line_names")
_ANGLES = {
    "planes_deg": (("dip", 0, 90), ("dip direction", 0, 360)),
    "core_deg": (("α", 0, 90), ("β", 0, 360)),
    "lines_deg": (("trend", 0, 360), ("plunge", -90, 90)),
}


class LineSpec(Spec):
    trend_deg: float = field(
        "Trend",
        at_least=0,
        at_most=360,
        usual=(0, 360),
        help="The direction of the tape or of the drilling, from the same north as the planes.",
    )
    plunge_deg: float = field(
        "Plunge",
        0.0,
        at_least=-90,
        at_most=90,
        usual=(-90, 90),
        help="Positive downward. A vertical hole drilled from above has 90°.",
    )


class KinematicsSpec(Spec):
    face_dip_deg: float = field(
        "Face angle",
        above=0,
        at_most=90,
        usual=(30, 90),
        help="The dip of the bench face or slope, from the horizontal.",
    )
    face_dip_direction_deg: float = field(
        "Face dip direction",
        at_least=0,
        at_most=360,
        usual=(0, 360),
        help="The direction that the face looks toward. The declination is not added to it.",
    )
    friction_deg: float = field(
        "Friction angle",
        at_least=0,
        below=90,
        usual=(15, 45),
        help="One value for all the joints, so use that of the weakest set.",
    )
    lateral_limit_deg: float = field(
        "Lateral limit",
        20.0,
        above=0,
        at_most=90,
        usual=(10, 40),
        help="The widest angle between the face's direction and that of a planar slide or topple.",
    )
    allowed_share: float | None = field(
        "Allowed share",
        None,
        unit="%",
        above=0,
        below=1,
        usual=(0.05, 0.5),
        help="The largest share of the planes, or of their intersections, that you accept in any "
        "one zone. Without it the face is not judged.",
    )

    @property
    def face(self) -> Face:
        return Face(
            self.face_dip_deg,
            self.face_dip_direction_deg,
            self.friction_deg,
            self.lateral_limit_deg,
        )


class JointSetsSpec(DataFileSpec):
    planes_deg: list[Point] = field(
        "Planes",
        [],
        item="Plane",
        max_length=MAX_PLANES,
        help="The survey, as [dip, dip direction] pairs. Give this or a file.",
    )
    plane_files: list[str] = field(
        "File of each plane",
        [],
        item="File of plane",
        max_length=MAX_PLANES,
        help="Kept once a second file is added. It is ignored unless every plane has one.",
    )
    synthetic: bool = field("Synthetic", False, help="The planes are made up, not measured.")
    sets: int = field(
        "Number of sets",
        at_least=1,
        at_most=MAX_SETS,
        help="Count the peaks of the density contours on the stereonet.",
    )
    max_angle_deg: float = field(
        "Widest angle to a mean",
        90.0,
        at_least=5,
        at_most=90,
        usual=(15, 90),
        help="A plane further than this from every mean joins no set. At 90° every plane joins.",
    )
    declination_deg: float = field(
        "Magnetic declination",
        0.0,
        at_least=-180,
        at_most=180,
        usual=(-30, 30),
        help="Positive when magnetic north lies east of map north. It is added to the direction "
        "of every plane, scanline and hole.",
    )
    scanline: LineSpec | None = field(
        "Scanline or hole",
        None,
        help="The one line along which all the planes were met.",
    )
    weighted: bool | None = field(
        "Terzaghi weighting",
        None,
        help="Gives more weight to the planes that a line rarely meets. If a study leaves it "
        "out, it is on, except for a core log that lists its own holes.",
    )
    lines_deg: list[Point] = field(
        "Line of each plane",
        [],
        item="Line of plane",
        max_length=MAX_PLANES,
        help="For several scanlines or a hole that bends: a [trend, plunge] pair for each plane.",
    )
    downward_sign: Literal["positive", "negative"] | None = field(
        "Sign of a downward plunge",
        None,
        options={"positive": "Positive: +60° goes down", "negative": "Negative: −60° goes down"},
        help="Needed if any plane's line has a negative angle. Drill logs often give −60° for a "
        "hole that goes down.",
    )
    distances_m: list[float] = field(
        "Distances",
        [],
        item="Distance of plane",
        at_least=-1e7,
        at_most=1e7,
        max_length=MAX_PLANES,
        help="Where each plane crosses its scanline or hole. They give the spacing of each set.",
    )
    line_names: list[str] = field(
        "Line names",
        [],
        item="Line name of plane",
        max_length=MAX_PLANES,
        help="The scanline or hole of each plane, so that no gap is measured between two lines.",
    )
    core_deg: list[Point] = field(
        "Core angles",
        [],
        item="Core reading",
        max_length=MAX_PLANES,
        help="An oriented core log, as [α, β] pairs, in place of the planes.",
    )
    core_reference: Literal["top", "bottom"] | None = field(
        "Core reference line",
        None,
        options={"top": "On top of the core", "bottom": "On the bottom of the core"},
        help="The line from which β is measured, clockwise when looking along the drilling.",
    )
    core_reference_trend_deg: float | None = field(
        "Reference direction in a vertical hole",
        None,
        at_least=0,
        at_most=360,
        help="A vertical core has no top or bottom. Give the direction that its line faces.",
    )
    kinematics: KinematicsSpec | None = field(
        "Kinematics", None, help="A face to check for sliding and toppling on these joints."
    )

    @model_validator(mode="after")
    def _have_one_survey(self) -> Self:
        given = [key for key in ("data", "core_deg", "planes_deg") if getattr(self, key)]
        if len(given) > 1:
            raise InputError(given[0], f"is given as well as {given[1]}. Keep one of them.")
        if not given:
            raise InputError("planes_deg", "there are none. Add some, or give a survey file.")
        count = len(self.planes_deg or self.core_deg)
        for key in BESIDE_EACH_PLANE:
            entries = len(getattr(self, key))
            if entries and self.data:
                raise InputError(key, "is given as well as a file. Put it in a column of the file.")
            if entries not in (0, count):
                problem = f"needs one entry for each of the {count:,} planes, not {entries:,}."
                raise InputError(key, problem)
        return self

    @model_validator(mode="after")
    def _hold_true_angles(self) -> Self:
        for key, ranges in _ANGLES.items():
            for position, (name, low, high) in enumerate(ranges):
                for place, pair in enumerate(getattr(self, key)):
                    if not low <= pair[position] <= high:
                        problem = f"must be from {low}° to {high}°, not {pair[position]:g}°."
                        raise InputError(f"{key}.{place}", f"its {name} {problem}")
        return self
