"""One block under a few known loads, for when only its strengths vary."""

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.blocks import modes

_CACHED_VALUES = 2**15  # loads times draws: keeps the working arrays in the processor's cache


class LoadCases:
    """The worst of k loads, whose motion has shape (k,), for each draw of the strengths.

    `joints` are the only ones whose strength matters, and `strengths` holds their cohesion and
    friction angle: (2, len(joints), draws). Under each load, FS is linear in (c, tan φ, 1),
    except that a `shear_tested` joint's strength is never negative.
    """

    def __init__(
        self,
        motion: modes.Motion,
        areas_m2: Array,
        support_kn: Array | None,
        shear_tested: Array | bool = False,
    ) -> None:
        self._motion = motion
        self._areas = areas_m2
        self.joints = np.flatnonzero(motion.contact.any(axis=0))
        tested = np.flatnonzero(np.broadcast_to(shear_tested, 3)[self.joints])
        self._tested_terms = [[place, place + len(self.joints)] for place in tested]
        moving = motion.mode != modes.STABLE
        bond = (areas_m2 * motion.contact)[:, self.joints]

        def coefficients(normal_kn: Array, direct_kn: Array) -> Array:
            resisting = np.column_stack([bond, normal_kn[:, self.joints], direct_kn])
            return resisting[moving] / motion.driving_kn[moving, None]

        pieces = [coefficients(motion.normal_kn, np.zeros(len(moving)))]
        if support_kn is not None and support_kn.any():
            normal = np.maximum(motion.normal_kn + motion.reactions(support_kn), 0)
            pieces.append(coefficients(normal, -motion.direction @ support_kn))
        # Many loads are the same but for rounding.
        _, distinct = np.unique(np.hstack(pieces).round(10), axis=0, return_index=True)
        self._pieces = [piece[distinct] for piece in pieces]

    def factor_of_safety(self, strengths: Array) -> Array:
        """With support it is the larger of the supported and unsupported values."""
        cohesion_kpa, friction_deg = strengths
        count = strengths.shape[-1]
        terms = np.vstack([cohesion_kpa, np.tan(np.radians(friction_deg)), np.ones(count)])
        unsupported, *supported = self._pieces
        least = np.empty(count)
        at_once = _CACHED_VALUES // max(len(unsupported), 1)
        for start in range(0, count, at_once):
            part = slice(start, start + at_once)
            factors = self._under_each(unsupported, terms[:, part])
            for piece in supported:
                np.maximum(factors, self._under_each(piece, terms[:, part]), out=factors)
            least[part] = factors.min(axis=0, initial=np.inf)
        return least

    def _under_each(self, piece: Array, terms: Array) -> Array:
        factors = piece @ terms
        for own in self._tested_terms:
            factors -= np.minimum(piece[:, own] @ terms[own], 0)
        return factors

    def required_support(self, strengths: Array, unit_kn: Array, target: float) -> Array:
        short = ~(self.factor_of_safety(strengths) >= target)
        every = np.zeros((2, short.sum(), 1, 3))
        every[:, :, 0, self.joints] = strengths[..., short].transpose(0, 2, 1)
        cohesion, friction = every
        needed = np.zeros(len(short))
        needed[short] = modes.required_support(
            self._motion, self._areas, cohesion, friction, unit_kn, target
        ).max(axis=1)
        return needed
