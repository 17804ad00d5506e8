"""Slow, separate calculations to hold the searches to. They share no code with RockRel.

The ground rises to the right, the slope is dry, and the top of each lower layer is straight.
"""

import numpy as np
from scipy import optimize


class Profile:
    def __init__(self, table):
        self.x, self.y = np.array(table["ground_m"], dtype=float).T
        layers = table["layers"]
        self.tops = [np.polyfit(*np.transpose(layer["top_m"]), 1) for layer in layers[1:]]
        self.weight, self.cohesion, friction = (
            np.array([layer[key] for layer in layers], dtype=float)
            for key in ("unit_weight_kn_m3", "cohesion_kpa", "friction_deg")
        )
        self.tan = np.tan(np.radians(friction))

    def ground(self, x):
        return np.interp(x, self.x, self.y)

    def slices(self, x, y):
        """For edges in the last axis: middles, α, weight, c l and tan φ."""
        width, alpha = np.diff(x), np.arctan2(np.diff(y), np.diff(x))
        x, y = (x[..., 1:] + x[..., :-1]) / 2, (y[..., 1:] + y[..., :-1]) / 2
        ground = np.maximum(self.ground(x), y)
        levels = [ground, *(np.clip(np.polyval(top, x), y, ground) for top in self.tops), y]
        stress = sum(w * (levels[i] - levels[i + 1]) for i, w in enumerate(self.weight))
        layer = sum((np.polyval(top, x) > y for top in self.tops), np.zeros(x.shape, dtype=int))
        cohesion = self.cohesion[layer] * width / np.cos(alpha)
        return x, y, alpha, stress * width, cohesion, self.tan[layer]

    def is_in_ground(self, x, y):
        return (y <= self.ground(x) + 1e-6).all(axis=-1)


@np.errstate(all="ignore")
def bishop(profile, toe, head, share):
    """Arcs from `toe` to `head`, with a `share` of the angle at which they would overhang."""
    toe_y, head_y = profile.ground(toe), profile.ground(head)
    chord_dip = np.arctan2(head_y - toe_y, head - toe)
    half = share * (np.pi / 2 - chord_dip)
    radius = np.hypot(head - toe, head_y - toe_y) / (2 * np.sin(half))
    angles = chord_dip[:, None] + half[:, None] * np.linspace(-1, 1, 121)
    x = toe[:, None] + radius[:, None] * (np.sin(angles) - np.sin(angles[:, :1]))
    y = toe_y[:, None] - radius[:, None] * (np.cos(angles) - np.cos(angles[:, :1]))
    _, _, alpha, weight, cohesion, tan = profile.slices(x, y)
    sin, cos = np.sin(alpha), np.cos(alpha)
    driving, fs = (weight * sin).sum(axis=1), np.full(len(toe), 3.0)
    for _ in range(40):
        m_alpha = cos + sin * tan / fs[:, None]
        fs = ((cohesion * cos + weight * tan) / m_alpha).sum(axis=1) / driving
    real = profile.is_in_ground(x, y) & (driving > 0) & (m_alpha.min(axis=1) > 0)
    return np.where(real, fs, np.inf)


def least_circle(table):
    """A grid for every face and every run of faces, then finer grids about the best of each."""
    profile = Profile(table)
    faces = np.flatnonzero(np.diff(profile.y) > 0)
    least = []
    for first in faces:
        for last in faces[faces >= first]:
            foot, crest = profile.x[first], profile.x[last + 1]
            height = profile.y[last + 1] - profile.y[first]
            run = profile.x[first + 1] - foot
            toes = foot + run * (np.linspace(0, 0.9, 10) if first == last else np.zeros(1))
            axes = toes, crest + height * np.linspace(-0.02, 0.7, 9), np.linspace(0.15, 1, 6)
            for step in np.array([[0.05 * run, 0.045 * height, 0.08]]) / [[1], [2], [4], [8]]:
                trials = np.reshape(np.meshgrid(*axes), (3, -1))
                trials = trials[:, (trials[1] > trials[0]) & (trials[2] <= 1)]
                fs = bishop(profile, *trials)
                axes = trials[:, [fs.argmin()]] + step[:, None] * [-1, 0, 1]
            least.append(fs.min())
    return min(least)


@np.errstate(all="ignore")
def spencer(profile, x, y):
    """Spencer's own equations, for rows of points. +∞ where there is no real solution."""
    shares = np.linspace(0, 1, 9)[:-1]
    edges = [(x[:, :-1, None] + np.diff(x)[..., None] * shares).reshape(len(x), -1), x[:, -1:]]
    edges.append(np.clip(profile.x, x[:, :1], x[:, -1:]))
    for top in profile.tops:
        gap = y - np.polyval(top, x)
        share = np.nan_to_num(gap[:, :-1] / -np.diff(gap))
        edges.append(x[:, :-1] + np.diff(x) * np.clip(share, 0, 1))
    edge_x = np.sort(np.hstack(edges))
    edge_y = np.array([np.interp(*row) for row in zip(edge_x, x, y, strict=True)])
    mid_x, mid_y, alpha, weight, cohesion, tan = profile.slices(edge_x, edge_y)
    real = np.diff(edge_x) > 1e-9
    alpha, tan = alpha * real, tan * real
    strength, along = cohesion + weight * np.cos(alpha) * tan, weight * np.sin(alpha)

    def m_alpha(fs, theta):
        return np.cos(alpha - theta[:, None]) + np.sin(alpha - theta[:, None]) * tan / fs[:, None]

    def unbalanced(fs, theta):
        q = (strength / fs[:, None] - along) / m_alpha(fs, theta)
        arm = mid_x * np.sin(theta[:, None]) - mid_y * np.cos(theta[:, None])
        return np.array([q.sum(axis=1), (q * arm).sum(axis=1)])

    fs, theta = 1.1 * strength.sum(axis=1) / along.sum(axis=1), np.full(len(x), 0.25)
    for _ in range(7):
        force, moment = here = unbalanced(fs, theta)
        a, c = (unbalanced(fs + 1e-6, theta) - here) / 1e-6
        b, d = (unbalanced(fs, theta + 1e-6) - here) / 1e-6
        steps = np.array([moment * b - force * d, force * c - moment * a]) / (a * d - b * c)
        fs, theta = np.array([fs, theta]) + np.clip(steps, -0.2, 0.2)
    valid = (np.abs(steps).max(axis=0) < 1e-4) & (theta >= 0) & (fs > 0)
    valid &= (np.where(real, m_alpha(fs, theta), 1) >= 0.2).all(axis=1)
    return np.where(valid & profile.is_in_ground(edge_x, edge_y), fs, np.inf)


def least_along_seam(table, seed):
    """Differential evolution over concave surfaces of six points, two of them in layer 2."""
    profile = Profile(table)
    foot, crest, height = profile.x[1], profile.x[-2], np.ptp(profile.y)

    def factor_of_safety(genes):
        toe, head, first, second, *levels, bend, scarp_x, scarp = genes
        near = toe + first * (head - toe)
        far = near + second * (head - near)
        top, bottom = (np.polyval(line, np.array([near, far])) for line in profile.tops)
        near_y, far_y = bottom + np.array(levels) * (top - bottom)
        toe_y, head_y = profile.ground(toe), profile.ground(head)
        x = np.column_stack([toe, (toe + near) / 2, near, far, far + scarp_x * (head - far), head])
        sagged = (toe_y + near_y) / 2 - bend * (near - toe)
        behind = far_y + scarp_x * scarp * (head_y - far_y)
        y = np.column_stack([toe_y, sagged, near_y, far_y, behind, head_y])
        slopes = np.diff(y) / np.diff(x)
        allowed = (np.diff(slopes) >= 0).all(axis=1) & (np.abs(slopes[:, 0]) <= 1)
        allowed &= (slopes[:, -1] <= np.tan(np.radians(75))) & (head > toe)
        return np.where(allowed, np.minimum(spencer(profile, x, y), 50), 100)

    ends = [(foot - height, (foot + crest) / 2), ((foot + crest) / 2, crest + 1.5 * height)]
    shape = [
        (0.01, 0.4),
        (0.1, 0.95),
        (0.001, 0.999),
        (0.001, 0.999),
        (0, 0.1),
        (0.2, 0.8),
        (0.6, 1),
    ]
    options = {"popsize": 8, "maxiter": 90, "tol": 1e-4, "polish": False, "updating": "deferred"}
    return optimize.differential_evolution(
        factor_of_safety, ends + shape, rng=seed, vectorized=True, **options
    ).fun
