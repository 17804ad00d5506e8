"""Pearson correlations between inputs, converted for their marginals (Nataf)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from numbers import Real

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError, suggestion
from rockrel_core.reliability.marginal import Marginal

_NODES, _WEIGHTS = hermegauss(48)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()
_LEAST_EIGENVALUE = 1e-10


@dataclass(frozen=True)
class Correlation:
    between: tuple[str, str]
    pearson: float


def parse_correlations(given: Sequence[object], names: Sequence[str]) -> list[Correlation]:
    parsed: list[Correlation] = []
    for position, entry in enumerate(given):
        key = f"correlations.{position}"
        fields = vars(entry) if isinstance(entry, Correlation) else entry
        if not isinstance(fields, Mapping) or set(fields) != {"between", "pearson"}:
            raise InputError(key, "write it as { between = [key, key], pearson = r }.")
        pair, pearson = fields["between"], fields["pearson"]
        if not isinstance(pair, list | tuple) or len(pair) != 2 or pair[0] == pair[1]:
            raise InputError(f"{key}.between", "needs two different inputs.")
        for name in pair:
            if name not in names:
                problem = f"{name} is not an input. {suggestion(name, names)}"
                raise InputError(f"{key}.between", problem)
        if not isinstance(pearson, Real) or not -1 < float(pearson) < 1:
            raise InputError(f"{key}.pearson", "must lie strictly between −1 and 1.")
        if any(set(pair) == set(earlier.between) for earlier in parsed):
            raise InputError(key, f"{pair[0]} and {pair[1]} are listed twice. Remove one.")
        parsed.append(Correlation((pair[0], pair[1]), float(pearson)))
    return parsed


def normal_space_factor(
    marginals: Mapping[str, Marginal], correlations: Sequence[Correlation], by_rank: Collection[str]
) -> Array:
    """The Cholesky factor that correlates standard normals to give these correlations.

    The inputs in `by_rank` may have no variance, so their correlations are read as Spearman's.
    """
    names = list(marginals)
    stated, converted = np.eye(len(names)), np.eye(len(names))
    pairs = [[names.index(name) for name in entry.between] for entry in correlations]
    for (i, j), entry in zip(pairs, correlations, strict=True):
        stated[i, j] = stated[j, i] = entry.pearson
    _require_possible(stated, names, "")
    for (i, j), entry in zip(pairs, correlations, strict=True):
        if any(name in by_rank for name in entry.between):
            converted[i, j] = converted[j, i] = 2 * np.sin(np.pi * entry.pearson / 6)
        else:
            converted[i, j] = converted[j, i] = _normal_correlation(marginals, entry)
    _require_possible(converted, names, " with these distributions")
    return np.linalg.cholesky(converted)


def _normal_correlation(marginals: Mapping[str, Marginal], entry: Correlation) -> float:
    from scipy.optimize import brentq

    first, second = (marginals[name] for name in entry.between)
    x, y = first.from_normal(_NODES), second.from_normal(_NODES)
    x, mean_y = x - _WEIGHTS @ x, _WEIGHTS @ y
    scale = np.sqrt((_WEIGHTS @ x**2) * (_WEIGHTS @ (y - mean_y) ** 2))

    def pearson(rho: float) -> float:
        paired = second.from_normal(rho * _NODES[:, None] + np.sqrt(1 - rho**2) * _NODES)
        return float((_WEIGHTS * x) @ (paired - mean_y) @ _WEIGHTS / scale)

    least, most = pearson(-1.0), pearson(1.0)
    if not least < entry.pearson < most:
        raise InputError(
            "correlations",
            f"the distributions of {' and '.join(entry.between)} cannot reach a correlation of "
            f"{entry.pearson:g}. Choose one between {least:.3f} and {most:.3f}.",
        )
    return float(brentq(lambda rho: pearson(rho) - entry.pearson, -1.0, 1.0, xtol=1e-9))


def _require_possible(matrix: Array, names: Sequence[str], condition: str) -> None:
    if np.linalg.eigvalsh(matrix)[0] > _LEAST_EIGENVALUE:
        return
    involved = np.flatnonzero(np.count_nonzero(matrix, axis=0) > 1).tolist()
    advice = f"Weaken those among {', '.join(names[i] for i in involved)}."
    for i, j, k in combinations(involved, 3):
        centre = matrix[i, j] * matrix[i, k]
        room = np.sqrt((1 - matrix[i, j] ** 2) * (1 - matrix[i, k] ** 2))
        if not condition and abs(matrix[j, k] - centre) >= room:
            advice = (
                f"Given how both follow {names[i]}, the correlation of {names[j]} and {names[k]} "
                f"must lie between {centre - room:.2f} and {centre + room:.2f}, not at "
                f"{matrix[j, k]:g}. A pair that is not listed counts as 0."
            )
            break
    raise InputError(
        "correlations",
        f"these correlations cannot all hold at once{condition} (the matrix is not positive "
        f"definite). {advice}",
    )
