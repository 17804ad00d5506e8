"""Shadabfar et al. (2020) and independent simulations of its models."""

from collections.abc import Iterator

from benchmarks.verification import Check, results

TITLE = "Crack zone"
NOT_REPRODUCED = [
    "Shadabfar et al. have the curves crossing at 1.44 m in their conclusion, and at 2.44 m in "
    "section 3.2. A large sample gives 2.41 m.",
    "Their bands of greatest influence are read off figures and match the computed ones roughly.",
]

_MOMENTS = {
    "hole_radius_mm": (80, 30),
    "explosive_density_kg_m3": (950, 200),
    "detonation_velocity_m_s": (5000, 750),
    "tensile_strength_mpa": (5, 2),
    "relative_bulk_strength": (1.15, 0.1),
    "rock_density_kg_m3": (2500, 250),
}
PAPER = {key: {"dist": "normal", "mean": m, "sd": sd} for key, (m, sd) in _MOMENTS.items()}
_TABLE_7 = {1: (0.9085, 0.9273), 2.5: (0.3704, 0.3588), 4: (0.0844, 0.019)}
_TRUNCATED = {1: (0.91109, 0.93035), 2.5: (0.37485, 0.36456), 4: (0.086234, 0.019371)}
_PEAKS = (
    ("senuk", "hole_radius_mm", 120, 20, 0.80436),
    ("senuk", "explosive_density_kg_m3", 1750, 50, 0.73876),
    ("senuk", "detonation_velocity_m_s", 9000, 3000, 0.73191),
    ("senuk", "tensile_strength_mpa", 2, 10, 0.57171),
    ("ash", "decoupling_ratio", 1.0, 0.4, 0.77138),
)


def checks() -> Iterator[Check]:
    row = dict(zip(_MOMENTS, (96.13, 1084.3, 4923.32, 2.821871, 1.23, 3230), strict=True))
    radius = results("crack_zone", row)["senuk"]["radius_m"][0]
    yield Check("Table 4, row 1", "Senuk radius, m", 3.6736, radius, 1e-4, "published")

    found = results("crack_zone", PAPER | {"radii_m": list(_TABLE_7)}, samples=2**20)
    for case, table, room, source in (
        ("Table 7", _TABLE_7, 0.014, "published, not truncated"),
        ("Table 3 cut at zero", _TRUNCATED, 4e-4, "independent, 4 million points"),
    ):
        for place, (limit, pair) in enumerate(table.items()):
            for model, expected in zip(("senuk", "ash"), pair, strict=True):
                ours = found[model]["exceedance"][place]
                yield Check(case, f"P(r > {limit} m), {model}", expected, ours, room, source)
    for model, expected in (("senuk", 4.56), ("ash", 3.62)):
        ours = found[model]["radius_m"][0]
        yield Check("Section 3.2", f"5% radius, {model}, m", expected, ours, 0.05, "published")
    yield Check("Section 3.2", "crossing, m", 2.44, found["crossing_radius_m"], 0.05, "published")

    sweeps = [
        {"model": model, "parameter": key, "reference": reference, "values": [value]}
        for model, key, reference, value, _ in _PEAKS
    ]
    swept = results("crack_zone", PAPER | {"sweeps": sweeps}, samples=2**17)["sweeps"]
    for (_, key, reference, value, expected), sweep in zip(_PEAKS, swept, strict=True):
        case, ours = f"{key}, {reference} against {value}", sweep["peak_difference"][0]
        yield Check(case, "peak ΔP", expected, ours, 0.006, "independent")

    logs = {key: value | {"dist": "lognormal"} for key, value in PAPER.items()}
    linked = {"between": ["explosive_density_kg_m3", "detonation_velocity_m_s"], "pearson": 0.7}
    found = results("crack_zone", logs | {"radii_m": [3], "correlations": [linked]}, samples=2**18)
    ours = found["senuk"]["exceedance"][0]
    yield Check("Correlated lognormals", "P(r > 3 m), senuk", 0.21796, ours, 0.0012, "closed form")
