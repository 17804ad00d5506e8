"""The loads on each slice: weight, seismic force, water, surcharges and reinforcement."""

from typing import NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.slopes.circular.reinforcement import Held, held
from rockrel_core.slopes.circular.section import Conditions
from rockrel_core.slopes.circular.slices import Slices, total
from rockrel_core.slopes.circular.strength import Bases, bases


class Forces(NamedTuple):
    """Per metre of slope. `horizontal` acts towards the toe, and is None when there is none.

    `driving` is the moment of all loads about the pivot, divided by its length. `passive`
    reinforcement is not yet among the loads, since its force depends on FS.
    """

    vertical: Array
    horizontal: Array | None
    driving: Array
    bases: Bases
    passive: Held | None = None

    def plus(self, vertical: Array | float, horizontal: Array | None, driving: Array) -> "Forces":
        if horizontal is not None and self.horizontal is not None:
            horizontal = horizontal + self.horizontal
        return self._replace(
            vertical=self.vertical + vertical,
            horizontal=self.horizontal if horizontal is None else horizontal,
            driving=self.driving + driving,
        )


def load(slices: Slices, conditions: Conditions) -> Forces:
    # Each layer adds its excess over the one above, all the way down to the base.
    weights = conditions.unit_weight
    excess = [weights[0], *(weights[1:] - weights[:-1])]
    if slices.slips.size == 1:
        overburden = np.hstack(slices.under) @ np.array(excess)
    else:
        overburden = excess[0] * slices.under[0]
        for extra, depth in zip(excess[1:], slices.under[1:], strict=True):
            overburden = overburden + extra * depth
    weight = overburden * slices.width
    driving, horizontal = total(weight, slices.out), None
    if conditions.seismic.any():
        horizontal = conditions.seismic * weight
        above_base = sum(
            extra * total(depth * depth, slices.width) / 2
            for extra, depth in zip(excess, slices.under, strict=True)
        )
        moment = total(weight, slices.down) - above_base / slices.pivot.length
        driving = driving + conditions.seismic * moment
    forces = Forces(weight, horizontal, driving, bases(slices, conditions, overburden))
    for add in (_with_pond, _with_crack_water, _with_surcharges, _with_anchors):
        forces = add(forces, slices, conditions)
    return forces


def with_passive(forces: Forces, slices: Slices, fs: Array) -> Forces:
    """Passive force is divided by FS. So is strength, and the part along the base joins that."""
    if forces.passive is None:
        return forces
    along, square, couple = forces.passive
    cohesion = forces.bases.cohesion + along / (slices.length + (slices.length == 0))
    forces = forces._replace(bases=forces.bases._replace(cohesion=cohesion))
    return _pulled(forces, slices, Held(np.zeros(1), square / fs, couple / fs))


def _pulled(forces: Forces, slices: Slices, pulls: Held) -> Forces:
    vertical = pulls.square * slices.cos - pulls.along * slices.sin
    horizontal = -pulls.square * slices.sin - pulls.along * slices.cos
    moment = total(vertical, slices.out) + total(horizontal, slices.down)
    return forces.plus(vertical, horizontal, moment + pulls.couple / slices.pivot.length)


def _with_anchors(forces: Forces, slices: Slices, conditions: Conditions) -> Forces:
    if active := held(slices, conditions, passive=False):
        forces = _pulled(forces, slices, active)
    return forces._replace(passive=held(slices, conditions, passive=True))


def _with_surcharges(forces: Forces, slices: Slices, conditions: Conditions) -> Forces:
    """Slices are split at the ends of each load, so its pressure at their middles is exact."""
    for place, ends in enumerate(slices.section.surcharges):
        start, end = slices.section.moved(ends[:, None])
        first, last = conditions.surcharge[2 * place : 2 * place + 2]
        share = (slices.x - start) / (end - start)
        loaded = slices.width * ((share > 0) & (share < 1))
        vertical = loaded * (first + (last - first) * share)
        forces = forces.plus(vertical, None, total(vertical, slices.out))
    return forces


def _with_pond(forces: Forces, slices: Slices, conditions: Conditions) -> Forces:
    """Standing water presses square to the ground."""
    section, pivot = slices.section, slices.pivot
    if section.water is None or (section.pond_depth + conditions.water_rise <= 1e-9).all():
        return forces
    x = slices.edge_x
    y = section.ground.at(x)
    depth = section.water.at(x) - y + conditions.water_rise
    near, far = np.maximum(depth[:-1], 0), np.maximum(depth[1:], 0)
    wet_share = (near + far) / (np.abs(depth[:-1]) + np.abs(depth[1:]) + 1e-300)
    pressure = section.water_unit_weight * wet_share * (near + far) / 2
    centre = wet_share * (near + 2 * far) / (3 * (near + far) + 1e-300)
    centre += np.where(near > 0, 0, 1 - wet_share)
    uphill = (x - pivot.x) * slices.uphill
    run, rise = np.diff(uphill, axis=0), np.diff(y, axis=0)
    arm = (uphill[:-1] + centre * run) * run + (y[:-1] + centre * rise - pivot.y) * rise
    moment = total(pressure, arm) / pivot.length
    return forces.plus(pressure * slices.width, -pressure * rise, moment)


def _with_crack_water(forces: Forces, slices: Slices, conditions: Conditions) -> Forces:
    """½ γ_w z_w² on the last slice, a third of the way up. A drowned crack is always full."""
    section, head, depth = slices.section, slices.slips.head, conditions.crack_depth
    if not depth.any():
        return forces
    top, pond = section.ground.at(head), np.zeros(1)
    if section.water:
        pond = np.maximum(section.water.at(head) + conditions.water_rise - top, 0)
    water = depth * np.where(pond > 1e-9, 1, conditions.crack_water)
    thrust = section.water_unit_weight * water * (water / 2 + pond)
    above_foot = section.water_unit_weight * water**2 * (water / 6 + pond / 2)
    moment = thrust * (slices.pivot.y - top + depth) - above_foot
    on_last = (np.arange(len(slices.x)) == len(slices.x) - 1)[:, None] * thrust
    return forces.plus(0.0, on_last, moment / slices.pivot.length)
