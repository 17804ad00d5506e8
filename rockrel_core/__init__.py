"""RockRel. The public interface is `rockrel_core.reliability` and `rockrel_core.study`."""

__version__ = "1.1.1"
