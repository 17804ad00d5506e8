"""The base of tables that show tunnel blocks at the central values."""

from rockrel_core import units
from rockrel_core.blocks.governing.columns import SMALLEST_M3
from rockrel_core.study.answer import Finding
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


def led_by(opening: str, finding: Finding) -> Finding:
    """The same finding, after words that say where or when it holds."""
    sentence = finding.sentence
    return finding._replace(sentence=f"{opening} {sentence[0].lower()}{sentence[1:]}")
