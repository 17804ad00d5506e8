"""What wave speeds give to a rock mass that links to them: the range of D."""

from collections.abc import Mapping
from typing import Any

from rockrel_core.study.analyses.blast_damage.result import BlastDamage
from rockrel_core.study.analysis import Offer, Supplied


def _disturbance(damage: BlastDamage, options: Mapping[str, Any]) -> Supplied:
    return Supplied({"disturbance": damage.as_disturbance()})


OFFERS = {"disturbance": Offer(_disturbance)}
