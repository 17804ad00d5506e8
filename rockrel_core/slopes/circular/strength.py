"""The strength and the pore pressure at the base of each slice. Stresses are in kPa."""

from typing import Any, NamedTuple

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.rockmass.hoek_brown import HoekBrown
from rockrel_core.slopes.circular.section import Conditions
from rockrel_core.slopes.circular.slices import Slices

# The tangent to a Hoek-Brown envelope is vertical at its tip, so it is taken just short of that.
_SHARE_OF_TENSILE_STRENGTH = 0.95


class Bases(NamedTuple):
    """`rock` is σci, mb, s and a where the base is `curved`. `layer` is None if there is one."""

    layer: Array | None
    pore_pressure: Array | None
    cohesion: Array
    tan_friction: Array
    curved: Array | None = None
    rock: tuple[Array, ...] = ()

    def at_stress(self, normal: Array, sin: Array) -> "Bases":
        """With the tangent to each curved envelope at this effective normal stress."""
        if self.curved is None:
            return self
        # A steep tangent where the base rises to the toe would give an unreal normal force.
        normal = np.where(sin < 0, np.maximum(normal, 0), normal)
        cohesion, tan_friction = hoek_brown_tangent(normal, *self.rock)
        return self._replace(
            cohesion=np.where(self.curved, cohesion, self.cohesion),
            tan_friction=np.where(self.curved, tan_friction, self.tan_friction),
        )


def rock_constants(intact_mpa: Array, mi: Array, gsi: Array, disturbance: Array) -> Array:
    """σci in kPa, mb, s and a. FORM may step outside their ranges, so they are held within them."""
    least = 1e-6
    rock = HoekBrown.of_rock(
        np.maximum(intact_mpa, least),
        np.maximum(mi, least),
        np.clip(gsi, 0, 100),
        np.clip(disturbance, 0, 1),
    )
    return np.stack(np.broadcast_arrays(1000 * rock.intact_mpa, rock.mb, rock.s, rock.a))


def hoek_brown_tangent(
    normal: Array, intact: Array, mb: Array, s: Array, a: Array
) -> tuple[Array, Array]:
    """The cohesion and tan φ of the line that touches the envelope at an effective normal stress.

    With t = mb σ₃ / σci + s and f = dσ₃/dσ₁ = t^(1−a) / (t^(1−a) + a mb), the envelope is
    σn = σ₃ + σci t^a f / (1 + f) and τ = σci t^a √f / (1 + f), and tan φ = (1 − f) / (2 √f).
    It holds from the tensile strength upward. `normal` and `intact` are in one unit.
    Source: Hoek, Carranza-Torres and Corkum (2002), Hoek-Brown failure criterion, 2002 edition.
    """
    tension = s / mb
    from_tip = np.maximum(normal / intact + tension, (1 - _SHARE_OF_TENSILE_STRENGTH) * tension)
    base = from_tip * mb / 2
    # Near the tangent point the line's error is of second order, so a rough t will do.
    for _ in range(2):
        base = from_tip / (1 / mb + 1 / (2 * np.sqrt(base) + a * mb))
    root = base ** (1 - a)
    flatness = root / (root + a * mb)
    share = base / root / (1 + flatness)
    touching = (base - s) / mb + share * flatness
    slant = np.sqrt(flatness)
    tan_friction = (1 - flatness) / (2 * slant)
    return intact * (share * slant - touching * tan_friction), tan_friction


def bases(slices: Slices, conditions: Conditions, overburden: Array) -> Bases:
    """A straight surface that runs along a layer's edge takes the weaker side."""
    if len(slices.under) == 1:
        return _in_layer(None, slices, conditions, overburden)
    if slices.are_circular:
        return _in_layer(slices.layer, slices, conditions, overburden)
    above, below = slices.sides
    upper = _in_layer(above, slices, conditions, overburden)
    if (above == below).all():
        return upper
    lower = _in_layer(below, slices, conditions, overburden)
    weaker = _rough_strength(lower, slices, overburden) < _rough_strength(upper, slices, overburden)

    if above.shape[1] == 1 and (weaker == weaker[:, :1]).all():
        return _in_layer(np.where(weaker[:, :1], below, above), slices, conditions, overburden)

    def either(first: Any, second: Any) -> Any:
        return None if first is None else np.where(weaker, first, second)

    rock = tuple(map(either, lower.rock, upper.rock))
    return Bases._make([*map(either, lower[:-1], upper[:-1]), rock])


def _rough_stress(base: Bases, slices: Slices, overburden: Array) -> Array:
    stress = overburden * slices.cos**2
    return stress if base.pore_pressure is None else np.maximum(stress - base.pore_pressure, 0)


def _rough_strength(base: Bases, slices: Slices, overburden: Array) -> Array:
    return base.cohesion + _rough_stress(base, slices, overburden) * base.tan_friction


def _in_layer(
    layer: Array | None, slices: Slices, conditions: Conditions, overburden: Array
) -> Bases:
    section = slices.section

    def at_base(by_layer: Array) -> Array:
        if layer is None:
            return by_layer
        if by_layer.shape[1] == 1 or layer.shape[1] == 1:
            return by_layer[layer].reshape(len(layer), -1)
        return np.take_along_axis(by_layer, layer, axis=0)

    def of_section(by_layer: tuple[float, ...]) -> Array:
        return at_base(np.array(by_layer)[:, None])

    pore_pressure = at_base(conditions.ru) * overburden if conditions.ru.any() else None
    if section.water:
        head = np.maximum(section.water.at(slices.x) - slices.y + conditions.water_rise, 0)
        head *= section.water_unit_weight * of_section(section.wet)
        pore_pressure = head if pore_pressure is None else pore_pressure + head
    cohesion = at_base(conditions.cohesion)
    if conditions.cohesion_gain.any():
        depth = np.maximum(of_section(section.gain_from) * conditions.heighten - slices.y, 0)
        cohesion = cohesion + at_base(conditions.cohesion_gain) * depth
    base = Bases(layer, pore_pressure, cohesion, at_base(conditions.tan_friction))
    if not any(section.curved):
        return base
    base = base._replace(
        curved=of_section(section.curved), rock=tuple(map(at_base, conditions.rock))
    )
    return base.at_stress(_rough_stress(base, slices, overburden), slices.sin)
