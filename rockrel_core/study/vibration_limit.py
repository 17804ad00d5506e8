"""The keys that choose a vibration limit, shared by every table that has one."""

from typing import TYPE_CHECKING, Literal

from rockrel_core import units
from rockrel_core.blasting import limits
from rockrel_core.study.spec import Spec, field

STANDARD_TITLES = {"custom": "Your own limit"} | {
    name: limit.title for name, limit in limits.STANDARDS.items()
}
if TYPE_CHECKING:
    Standard = str
else:
    Standard = Literal[tuple(STANDARD_TITLES)]


class LimitSpec(Spec):
    """Inherit from this to give a table `standard` and `limit_mm_s`."""

    standard: Standard = field(
        "Standard",
        "custom",
        options=STANDARD_TITLES,
        help="Confirm which limit applies to your site: a permit may be stricter than these.",
    )
    limit_mm_s: float | None = field(
        "PPV limit",
        None,
        at_least=0.01,
        at_most=10_000,
        usual=(2, 50),
        help="Peak particle velocity, largest component. With a standard, the lower one governs.",
    )

    def limit(self) -> limits.Limit | None:
        """None if neither key is given."""
        if self.standard == "custom":
            return None if self.limit_mm_s is None else limits.custom(self.limit_mm_s)
        chosen = limits.STANDARDS[self.standard]
        return chosen if self.limit_mm_s is None else chosen.capped(self.limit_mm_s)


def evidence(limit: limits.Limit) -> str:
    """What the limit is for, its distance rules, and how far its values can be trusted."""
    words = [limit.note]
    if limit.nearest_m:
        words.append(f"No blast within {units.text(limit.nearest_m, 'm')}.")
    if limit.least_scaled_distance:
        least = units.text(limit.least_scaled_distance, "m_sqrt_kg")
        words.append(f"Scaled distance at least {least}.")
    if limit.evidence != "your own":
        words.append(f"Evidence: {limit.evidence}. Confirm the limit that applies to your site.")
    return " ".join(filter(None, words))


def limit_warnings(limit: limits.Limit) -> list[str]:
    if limit.evidence != "second-hand":
        return []
    return [f"The limit ({limit.title}) is quoted second-hand. Check it against the standard."]
