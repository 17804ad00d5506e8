"""What the tables beside Key blocks share: its full search, and their base."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from rockrel_core import units
from rockrel_core.blocks import geometry
from rockrel_core.blocks.governing.columns import SMALLEST_M3
from rockrel_core.reliability.sampling import Sampling
from rockrel_core.study.answer import Finding, doubt
from rockrel_core.study.tunnel.governing import Governing, govern
from rockrel_core.study.tunnel.ground import TunnelBlocksSpec
from rockrel_core.study.tunnel.verdicts import TargetSpec


class UnsampledBlocksSpec(TargetSpec, TunnelBlocksSpec):
    """Ranges and distributions reach the status through the full search alone."""

    takes_extra_methods = False

    def size_warnings(self) -> list[str]:
        if self.min_volume_m3 <= SMALLEST_M3:
            return []
        smallest = units.text(self.min_volume_m3, "m3")
        return [f"Blocks under {smallest} are left out. They can fall too."]


@dataclass(frozen=True)
class _Search:
    """Equal to another whenever its answer is, whatever else the table holds."""

    ground: str
    sampling: Sampling
    target_pf: float
    axis: tuple[float, float]
    spec: TunnelBlocksSpec = field(compare=False)


@lru_cache(maxsize=32)
def kept_search(search: _Search) -> Governing:
    return govern(search.spec, search.sampling, axis=search.axis, target_pf=search.target_pf)


def full_search(
    spec: TunnelBlocksSpec,
    sampling: Sampling,
    target_pf: float,
    axis: tuple[float, float] | None = None,
) -> Governing:
    """`govern`, kept: a change of stress or of the map's settings needs no new search."""
    ground = [
        (path, value)
        for path, value in spec.leaves()
        if path.partition(".")[0] in TunnelBlocksSpec.model_fields
        and path not in ("tunnel.trend_deg", "tunnel.plunge_deg")
    ]
    axis = axis or (spec.tunnel.trend_deg, spec.tunnel.plunge_deg)
    # A copy, because its sentences are worded in the units on show.
    return replace(kept_search(_Search(repr(ground), sampling, target_pf, axis, spec)), spec=spec)


def findings_of(searched: Governing) -> list[Finding]:
    """The search's own, and a doubt where the joints cut only prisms that have no end."""
    spec = searched.spec
    if not geometry.share_a_line(spec.normals()[np.array(spec.triples())]).all():
        return searched.findings
    endless = doubt(
        "The joint sets all meet in parallel lines, so they cut prisms that have no end and no "
        "size. Any cross joint would free them, so enter a set that crosses those lines."
    )
    return [endless, *searched.findings]


def led_by(opening: str, finding: Finding) -> Finding:
    """The same finding, after words that say where or when it holds."""
    sentence = finding.sentence
    return finding._replace(sentence=f"{opening} {sentence[0].lower()}{sentence[1:]}")
