"""The site law v = K D^−b W^c, its prediction bound, and the charge or distance that meets a limit.

v is PPV in mm/s, D distance in m and W charge per delay in kg. A scaled-distance law has c = s b.
Air overpressure follows the same law, with v its peak in Pa.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from rockrel_core.arrays import Array
from rockrel_core.blasting import regression

ROOTS = {"square_root": 1 / 2, "cube_root": 1 / 3}
SIGNIFICANCE = 0.05
FEWEST_RECORDS = 3
# Distance and charge correlated past this give a variance inflation factor above 10.
_ENTANGLED = math.sqrt(0.9)
_NO_SPREAD = 1e-7


class Range(NamedTuple):
    low: float
    high: float


@dataclass(frozen=True)
class SiteLaw:
    """With the defaults this is a typed law, whose constants are taken as exact.

    `root` is s, the power of the charge in the scaled distance; free exponents plot against ½.
    `centre` is the (log D, log W) at which the median is known best. Its variance elsewhere is
    h SD², with h = h₀ + zᵀ M z and z measured from that centre: h₀ is `centre_leverage` (1/n for
    least squares) and M is `leverage`. `shots` is None if no two records share a shot; otherwise
    `shot_share` is the part of SD² that lies between shots.
    """

    k: float
    exponent: float
    charge_exponent: float
    sd_log10: float
    root: float
    records: float = math.inf
    freedom: float = math.inf
    r_squared: float = math.nan
    separable: bool = True
    centre: Array = field(default_factory=lambda: np.zeros(2))
    leverage: Array = field(default_factory=lambda: np.zeros((2, 2)))
    measured: dict[str, Range] = field(default_factory=dict)
    centre_leverage: float = 0.0
    has_free_exponents: bool = False
    shots: int | None = None
    shot_share: float = 0.0

    @cached_property
    def p_value(self) -> float:
        """One-sided: the larger for "PPV falls with distance" and "PPV rises with charge"."""
        slopes = np.array([self.exponent, self.charge_exponent])
        errors = np.maximum(self.sd_log10 * np.sqrt(np.diag(self.leverage)), 1e-9)
        return float(special.stdtr(self.freedom, -(slopes / errors).min()))

    @property
    def usable(self) -> bool:
        return self.separable and self.p_value < SIGNIFICANCE

    def scaled_distance(self, distance_m: Any, charge_kg: Any) -> Array:
        return np.asarray(distance_m, dtype=float) / np.asarray(charge_kg, dtype=float) ** self.root

    def log_median(self, distance_m: Any, charge_kg: Any) -> Array:
        rise = self.charge_exponent * np.log10(charge_kg)
        return math.log10(self.k) - self.exponent * np.log10(distance_m) + rise

    def hat(self, distance_m: Any, charge_kg: Any) -> Array:
        x, y = np.log10(distance_m) - self.centre[0], np.log10(charge_kg) - self.centre[1]
        (xx, xy), (_, yy) = self.leverage
        return self.centre_leverage + xx * x**2 + 2 * xy * x * y + yy * y**2

    def _spread(self, distance_m: Any, charge_kg: Any) -> Array:
        return self.sd_log10 * np.sqrt(1 + self.hat(distance_m, charge_kg))

    def bound(self, distance_m: Any, charge_kg: Any, confidence: float) -> Array:
        """The PPV that one new shot stays under with this confidence. At 0.5 it is the median."""
        margin = special.stdtrit(self.freedom, confidence) * self._spread(distance_m, charge_kg)
        return _antilog(self.log_median(distance_m, charge_kg) + margin)

    def customary(self) -> "SiteLaw":
        """The law whose bound is the median plus z SD (1.645 at 95%), as if the fit were exact."""
        return SiteLaw(self.k, self.exponent, self.charge_exponent, self.sd_log10, self.root)

    def residuals(self, distance_m: Array, charge_kg: Array, ppv_mm_s: Array) -> Array:
        return np.log10(ppv_mm_s) - self.log_median(distance_m, charge_kg)

    def expected_residuals(
        self, distance_m: Array, charge_kg: Array, ppv_mm_s: Array, side: Array
    ) -> Array:
        """A censored reading takes the mean of the normal tail beyond its trigger or range."""
        residuals = self.residuals(distance_m, charge_kg, ppv_mm_s)
        sd = max(self.sd_log10, 1e-9)
        tail_mean = math.sqrt(2 / math.pi) / special.erfcx(side * residuals / sd / math.sqrt(2))
        return np.where(side == 0, residuals, side * sd * tail_mean)

    def raised(self, rise_log10: float) -> "SiteLaw":
        """The same law, with every PPV multiplied by 10 to this power."""
        return replace(self, k=self.k * float(_antilog(rise_log10)))

    def chance_above(self, limit_mm_s: Any, distance_m: Any, charge_kg: Any) -> Array:
        excess = self.log_median(distance_m, charge_kg) - np.log10(limit_mm_s)
        spread = np.maximum(self._spread(distance_m, charge_kg), 1e-12)
        return special.stdtr(self.freedom, excess / spread)

    def charge_for(self, limit_mm_s: Any, distance_m: Any, confidence: float) -> Array:
        """The largest charge whose bound meets the limit; NaN if there is none to recommend."""
        start = 10 ** self.centre[1]
        x = np.log10(distance_m) - self.centre[0]
        (_, xy), (_, yy) = self.leverage
        excess = self.log_median(distance_m, start) - np.log10(limit_mm_s)
        variance = yy, xy * x, 1 + self.hat(distance_m, start)
        return start * _antilog(self._reach(excess, self.charge_exponent, variance, confidence))

    def distance_for(self, limit_mm_s: Any, charge_kg: Any, confidence: float) -> Array:
        """The least distance whose bound meets the limit; NaN if there is none to recommend."""
        start = 10 ** self.centre[0]
        y = np.log10(charge_kg) - self.centre[1]
        (xx, xy), _ = self.leverage
        excess = self.log_median(start, charge_kg) - np.log10(limit_mm_s)
        variance = xx, -xy * y, 1 + self.hat(start, charge_kg)
        return start * _antilog(-self._reach(excess, self.exponent, variance, confidence))

    def _reach(self, excess: Array, slope: float, variance: Any, confidence: float) -> Array:
        """The largest u with excess + slope u + t s √(α u² + 2 β u + γ) = 0.

        Squaring gives a quadratic. Its root counts only where the median is under the limit.
        """
        if not self.usable:
            return np.full(np.shape(excess), np.nan)
        alpha, beta, gamma = variance
        width = (special.stdtrit(self.freedom, confidence) * self.sd_log10) ** 2
        a, b = slope**2 - width * alpha, excess * slope - width * beta
        c = excess**2 - width * gamma
        # b² − a c, with the terms that cancel taken out.
        inner = slope**2 * gamma - 2 * excess * slope * beta + excess**2 * alpha
        with np.errstate(all="ignore"):
            root = np.sqrt(width * (inner + width * (beta**2 - alpha * gamma)))
            u = np.where(b < 0, c / (root - b), -(b + root) / a)
            return np.where(np.isfinite(u) & (excess + slope * u <= 1e-9), u, np.nan)

    def outside(self, distance_m: Any, charge_kg: Any) -> dict[str, Array]:
        """For each measured quantity: −1 below its range, +1 above it, 0 inside."""
        distance_m, charge_kg = np.broadcast_arrays(distance_m, charge_kg)
        values = _quantities(distance_m, charge_kg, self.root)
        return {
            name: (values[name] > high * (1 + 1e-9)) * 1 - (values[name] < low * (1 - 1e-9))
            for name, (low, high) in self.measured.items()
        }

    def within_records(self, distance_m: Any, charge_kg: Any) -> Array:
        """Never true of a typed law."""
        if not self.measured:
            return np.zeros(np.broadcast(distance_m, charge_kg).shape, dtype=bool)
        sides = list(self.outside(distance_m, charge_kg).values())
        return ~np.any(sides, axis=0) & np.isfinite(np.add(distance_m, charge_kg))


def _antilog(value: Any) -> Array:
    return 10 ** np.clip(value, -100, 100)


def _quantities(distance_m: Array, charge_kg: Array, root: float) -> dict[str, Array]:
    with np.errstate(divide="ignore"):
        scaled = distance_m / charge_kg**root
    return {"distance": distance_m, "charge": charge_kg, "scaled distance": scaled}


def typed(k: float, exponent: float, sd_log10: float, root: float) -> SiteLaw:
    return SiteLaw(k, exponent, root * exponent, sd_log10, root)


def _shared_shots(shot: Array | None) -> int | None:
    """The number of shots, if any of them was read more than once."""
    if shot is None:
        return None
    count = len(np.unique(shot))
    return count if count < len(shot) else None


def fit(
    distance_m: Array,
    charge_kg: Array,
    ppv_mm_s: Array,
    root: float | None,
    *,
    shot: Array | None = None,
    side: Array | None = None,
) -> SiteLaw | None:
    """A regression on logarithms, with free exponents if `root` is None.

    `shot` numbers each record's shot. `side` is −1 where the PPV was below the value given and +1
    where it was above. With neither this is least squares; see `regression` for the rest. None if
    the measured records are too few, or too alike, to define the law.
    """
    # Each column of `mix` makes one regressor from (log D, log W).
    mix = np.eye(2) if root is None else np.array([[1.0], [-root]])
    side = np.zeros(len(ppv_mm_s), dtype=int) if side is None else side
    is_measured = side == 0
    if is_measured.sum() < 2 + mix.shape[1]:
        return None
    logs = np.log10(np.column_stack([distance_m, charge_kg]))
    mean_logs = logs[is_measured].mean(axis=0)
    x = (logs - mean_logs) @ mix
    moments = x[is_measured].T @ x[is_measured]
    if np.linalg.eigvalsh(moments)[0] < is_measured.sum() * _NO_SPREAD**2:
        return None
    log_ppv = np.log10(ppv_mm_s)
    y = log_ppv - log_ppv.mean()
    design = np.column_stack([np.ones(len(y)), x])
    shots = _shared_shots(None if shot is None else shot[is_measured])
    if shots and root is None and shots < 3:
        return None  # two shots cannot show both the effect of the charge and their own scatter
    estimate = _estimate(design, y, side, shot if shots and shots > 1 else None)
    if estimate is None:
        return None
    slopes = mix @ estimate.coefficients[1:]
    log_k = float(log_ppv.mean() + estimate.coefficients[0] - slopes @ mean_logs)
    if abs(log_k) > 300:
        return None
    of_slopes = estimate.leverage[1:, 1:]
    best_known = -np.linalg.solve(of_slopes, estimate.leverage[0, 1:])
    correlation = 0.0 if root else moments[0, 1] / math.sqrt(moments[0, 0] * moments[1, 1])
    # A reading over the range puts no ceiling on the PPV there, so it verifies nothing.
    capped = side <= 0
    scaled_root = root or ROOTS["square_root"]
    quantities = _quantities(distance_m[capped], charge_kg[capped], scaled_root)
    return SiteLaw(
        k=10**log_k,
        exponent=float(-slopes[0]),
        charge_exponent=float(slopes[1]),
        sd_log10=math.sqrt(estimate.variance),
        root=scaled_root,
        records=len(y),
        freedom=estimate.freedom,
        r_squared=_r_squared(y[is_measured], design[is_measured] @ estimate.coefficients),
        separable=bool(abs(correlation) < _ENTANGLED),
        centre=mean_logs + mix @ np.linalg.solve(mix.T @ mix, best_known),
        leverage=mix @ of_slopes @ mix.T,
        measured={name: Range(float(v.min()), float(v.max())) for name, v in quantities.items()},
        centre_leverage=float(estimate.leverage[0, 0] + estimate.leverage[0, 1:] @ best_known),
        has_free_exponents=root is None,
        shots=shots if shots == 1 else shots and _shared_shots(shot),
        shot_share=estimate.shot_share,
    )


def _estimate(
    design: Array, y: Array, side: Array, shot: Array | None
) -> regression.Estimate | None:
    try:
        if side.any():
            return regression.censored(design, y, side, shot)
        if shot is not None:
            return regression.with_shots(design, y, shot)
        return regression.least_squares(design, y)
    except np.linalg.LinAlgError:
        return None


def _r_squared(y: Array, fitted: Array) -> float:
    if not np.ptp(y):
        return math.nan
    return float(1 - np.sum((y - fitted) ** 2) / np.sum((y - y.mean()) ** 2))
