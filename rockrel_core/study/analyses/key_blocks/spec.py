"""The `[key_blocks]` table."""

from rockrel_core.study.spec import Spec, field
from rockrel_core.study.tunnel import TunnelBlocksSpec
from rockrel_core.study.tunnel.verdicts import TargetSpec


class BoltTypeSpec(Spec):
    capacity_kn: float = field(
        "Capacity",
        above=0,
        at_most=100_000,
        usual=(50, 300),
        help="Of one bolt: the least of its steel, its plate and its anchorage.",
    )
    anchorage_m: float = field(
        "Anchorage",
        0.5,
        at_least=0,
        at_most=10,
        usual=(0, 2),
        help="A bolt counts only if at least this much of it lies beyond the block.",
    )


class KeyBlocksSpec(TargetSpec, TunnelBlocksSpec):
    recommend_bolts: BoltTypeSpec | None = field(
        "Bolt to recommend",
        None,
        help="Finds a length, a spacing and a lining pressure that hold every block with this "
        "bolt. It does not change the support entered.",
    )
