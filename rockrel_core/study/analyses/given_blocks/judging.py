"""Judging one surveyed block."""

from dataclasses import dataclass
from functools import partial

from rockrel_core.arrays import Array
from rockrel_core.blocks import surveyed
from rockrel_core.reliability.inputs import Fixed
from rockrel_core.reliability.problem import Values
from rockrel_core.study import answer
from rockrel_core.study.analyses.given_blocks.spec import GivenBlockSpec, GivenBlocksSpec
from rockrel_core.study.analysis import Context
from rockrel_core.study.assessment import assess
from rockrel_core.study.tunnel.loads import AccelerationSpec
from rockrel_core.study.tunnel.verdicts import Judged


@dataclass(frozen=True)
class GivenBlock(Judged):
    required_force_kn: float
    reported_eta: float | None

    @property
    def status(self) -> answer.Status:
        return answer.judge(self.assessment.evidence, self.assessment.spec.stated_criterion)

    @property
    def wrongly_passed(self) -> bool:
        return (self.reported_eta or 0) > 1 and not self.assessment.fs_range[0] >= 1


@dataclass(frozen=True)
class GivenBlocks:
    spec: GivenBlocksSpec
    ranked: list[GivenBlock]
    uncertain: bool


def _balance(block: GivenBlockSpec, prefix: str, values: Values) -> surveyed.Balance:
    planes = [
        surveyed.Plane(
            values[f"{plane}area_m2"],
            values[f"{plane}cohesion_kpa"],
            values[f"{plane}friction_deg"],
            values.get(f"{plane}normal_force_kn"),
            stated.shear_tests is not None,
        )
        for plane, stated in ((f"{prefix}planes.{i}.", p) for i, p in enumerate(block.planes))
    ]
    loading = ("weight_kn", "sliding_plunge_deg", *AccelerationSpec.model_fields)
    weight, plunge, horizontal, vertical = (values[prefix + key] for key in loading)
    return surveyed.balance(weight, plunge, planes, horizontal, vertical)


def _factor_of_safety(block: GivenBlockSpec, prefix: str, centre: Values, values: Values) -> Array:
    return _balance(block, prefix, {**centre, **values}).factor_of_safety


def judge(spec: GivenBlocksSpec, position: int, name: str, context: Context) -> GivenBlock:
    block, prefix = spec.blocks[position], f"blocks.{position}."
    inputs = {prefix + path: value for path, value in block.inputs().items()}
    centre = {path: value.central for path, value in inputs.items()}
    central = _balance(block, prefix, centre)
    mode = "falls" if central.falls else "slides" if central.driving_kn > 0 else "stable"
    forces = [block.sliding_plunge_deg, *block.inputs_in_role("load").values()]
    settled = not block.planes or (mode != "slides" and all(isinstance(v, Fixed) for v in forces))
    model = partial(_factor_of_safety, block, prefix, centre)
    assessment = assess(spec, model, context, {} if settled else inputs)
    force = central.restraint_kn(spec.design_factor_of_safety)
    return GivenBlock(
        name, mode, block.weight_kn.central, assessment, float(force), block.reported_eta
    )
