"""The `[toppling_slope]` table, and the columns that it describes."""

from typing import Any, Self

import numpy as np
from pydantic import field_validator, model_validator

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.reliability.inputs import Fixed, Input
from rockrel_core.reliability.problem import Values
from rockrel_core.slopes import toppling
from rockrel_core.slopes.toppling import MAX_BLOCKS, Columns, Limit, State
from rockrel_core.study.analysis import named_under
from rockrel_core.study.outcomes import central_values, shrunk
from rockrel_core.study.spec import Spec, Uncertain, field, within_range
from rockrel_core.study.uncertain import SlopeSpec

LISTED_KEYS = ("block_heights_m", "crest_block", "step_below_crest_m", "step_above_crest_m")
MAX_UNCERTAIN_HEIGHTS = 30
_NOT_GEOMETRY = ("friction_deg", "unit_weight_kn_m3")
# Draws solved at once, so that many blocks in many draws take little memory.
_BATCH = 8192


class ProfileSpec(Spec):
    height_m: Uncertain = field(
        "Height",
        role="geometry",
        above=0,
        at_most=5000,
        usual=(10, 150),
        help="From the toe to the crest.",
    )
    face_dip_deg: Uncertain = field(
        "Face angle",
        role="geometry",
        above=0,
        at_most=90,
        usual=(35, 85),
        help="From the horizontal, along the line through the blocks' tops.",
    )
    upper_dip_deg: Uncertain = field(
        "Upper surface angle",
        0.0,
        role="geometry",
        above=-45,
        below=90,
        usual=(-10, 25),
        help="Positive where the ground rises behind the crest.",
    )


class TopplingSpec(SlopeSpec):
    slope: ProfileSpec | None = field(
        "Slope", None, help="The shape to cut into blocks, in place of a list of them."
    )
    block_heights_m: list[Uncertain] | None = field(
        "Block heights",
        None,
        role="geometry",
        above=0,
        at_most=5000,
        item="Height of block",
        min_length=1,
        max_length=MAX_BLOCKS,
        help="From the toe up, measured normal to the base.",
    )
    crest_block: int | None = field(
        "Crest block", None, at_least=1, at_most=MAX_BLOCKS, help="Counted from 1 at the toe."
    )
    step_below_crest_m: Uncertain | None = field(
        "Step below the crest",
        None,
        role="geometry",
        at_least=0,
        usual=(0, 10),
        help="How far each block's top stands above the top of the block in front of it.",
    )
    step_above_crest_m: Uncertain | None = field(
        "Step above the crest",
        None,
        role="geometry",
        at_least=0,
        usual=(0, 10),
        help="How far each block's top stands above the top of the block behind it.",
    )
    block_width_m: Uncertain = field(
        "Block width",
        role="geometry",
        above=0,
        at_most=1000,
        usual=(1, 15),
        help="The steep joints' spacing.",
    )
    base_dip_deg: Uncertain = field(
        "Base dip",
        role="geometry",
        above=0,
        below=90,
        usual=(5, 40),
        help="Of each block's base, out of the face: 90° less the dip of the steep joints.",
    )
    base_step_m: Uncertain = field(
        "Base step",
        0.0,
        role="geometry",
        at_least=0,
        usual=(0, 3),
        help="How far each block's base stands above the base of the block in front of it.",
    )
    unit_weight_kn_m3: Uncertain = field(
        "Rock unit weight",
        role="load",
        above=0,
        at_most=100,
        usual=(18, 32),
        help="Scales the forces. It does not change the factor of safety.",
    )
    friction_deg: Uncertain = field(
        "Friction angle",
        role="strength",
        at_least=0,
        below=90,
        usual=(20, 45),
        help="On both bases and sides.",
    )
    seismic_kh: Uncertain = field(
        "Seismic coefficient",
        0.0,
        role="load",
        at_least=0,
        at_most=5,
        usual=(0, 0.3),
        help="A horizontal force out of the face, as a fraction of each block's weight.",
    )

    @field_validator("block_heights_m", mode="after")
    @classmethod
    def _keep_heights_physical(cls, heights: list[Input] | None) -> Any:
        if heights is None:
            return None
        if sum(not isinstance(height, Fixed) for height in heights) > MAX_UNCERTAIN_HEIGHTS:
            raise InputError(
                "", f"at most {MAX_UNCERTAIN_HEIGHTS} can be uncertain. Give the rest fixed values."
            )
        checked = []
        for place, height in enumerate(heights):
            with named_under(str(place)):
                checked.append(within_range(height, cls.describe("block_heights_m")))
        return checked

    def inputs(self) -> dict[str, Input]:
        listed = enumerate(self.block_heights_m or [])
        heights = {f"block_heights_m.{i}": y for i, y in listed if not isinstance(y, Fixed)}
        return super().inputs() | heights

    def columns(self, values: Values) -> tuple[Columns, Array]:
        """The columns of each draw, and a state that is SOLVED where they exist."""
        width, dip = values["block_width_m"], values["base_dip_deg"]
        if self.block_heights_m is None:
            profile = (values[f"slope.{key}"] for key in ProfileSpec.model_fields)
            height, face, upper = profile
            heights, crest, below, above, state = toppling.layout(
                height, face, upper, dip, width, values["base_step_m"]
            )
        else:
            heights = np.empty((len(self.block_heights_m), len(width)))
            for place, listed in enumerate(self.block_heights_m):
                heights[place] = values.get(f"block_heights_m.{place}", listed.central)
            crest = np.full(len(width), self.crest_block)
            below, above = (values.get(key, np.zeros_like(width)) for key in LISTED_KEYS[2:])
            exist = np.minimum(heights.min(axis=0), width) > 0
            state = np.where(exist, State.SOLVED, State.UNDEFINED)
        return Columns(heights, width, dip, crest, below, above, values["seismic_kh"]), state

    def limit(self, values: Values) -> Limit:
        """Draws that differ only in friction or unit weight share one solution."""
        geometry = shrunk({k: v for k, v in values.items() if k not in _NOT_GEOMETRY})
        count = max(map(len, geometry.values()))
        geometry = {k: v if len(v) == count else np.repeat(v, count) for k, v in geometry.items()}
        tangent, state = np.empty(count), np.empty(count, dtype=int)
        for start in range(0, count, _BATCH):
            batch = slice(start, start + _BATCH)
            columns, laid_out = self.columns({k: v[batch] for k, v in geometry.items()})
            tangent[batch], state[batch] = toppling.friction_needed(columns, laid_out)
        return toppling.limit(values["friction_deg"], tangent, state)

    @model_validator(mode="after")
    def _describe_the_blocks_once(self) -> Self:
        if self.slope:
            for key in LISTED_KEYS:
                if getattr(self, key) is not None:
                    raise InputError(key, "follows from the slope table. Remove one of the two.")
            self._fill_the_slope(self.slope)
        elif self.block_heights_m is None:
            problem = "is missing. List the heights, or give a slope table instead."
            raise InputError("block_heights_m", problem)
        elif self.crest_block is None or self.crest_block > len(self.block_heights_m):
            count = len(self.block_heights_m)
            raise InputError("crest_block", f"must be one of the listed blocks, 1 to {count}.")
        return self

    def _fill_the_slope(self, slope: ProfileSpec) -> None:
        face, upper = slope.face_dip_deg.central, slope.upper_dip_deg.central
        dip = self.base_dip_deg.central
        if upper >= face:
            problem = f"must be flatter than the face, {units.text(face, 'deg')}, to make a crest."
            raise InputError("slope.upper_dip_deg", problem)
        if self.columns(central_values(self))[1][0] != State.ENDLESS:
            return
        if upper >= dip:
            raise InputError(
                "slope.upper_dip_deg",
                f"must be flatter than the blocks' bases, {units.text(dip, 'deg')}, so that the "
                "blocks step down behind the crest.",
            )
        raise InputError(
            "block_width_m",
            f"cuts the slope into more than {MAX_BLOCKS} blocks. Widen them, or raise the base "
            "step. Columns so thin bend, which this method does not cover.",
        )
