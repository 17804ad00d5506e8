"""Circles on ACADS 1(a), and the non-circular search on ACADS 3(a), against pyslope and xslope."""

import contextlib
import io
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyslope
from shapely.geometry import Polygon
from xslope import fileio, mesh
from xslope.reliability import reliability_mc
from xslope.search import circular_search, noncircular_search

from benchmarks.timing import best_seconds, report
from benchmarks.verification import results
from benchmarks.verification.circular import ACADS_3A, ACADS_3B, layer, normal
from rockrel_core import reliability
from rockrel_core.slopes.circular.search import search
from rockrel_core.slopes.circular.slips import Slips
from rockrel_core.slopes.circular.stability import solve
from rockrel_core.slopes.circular.trials import Trials
from rockrel_core.slopes.noncircular import search as noncircular
from rockrel_core.study.analyses.circular_slope.slope import Slope
from rockrel_core.study.analyses.circular_slope.spec import CircularSpec

SLICES = 50
GROUND = [[20.0, 25.0], [30.0, 25.0], [50.0, 35.0], [70.0, 35.0]]
BASE = 20.0
SOIL = {"unit_weight_kn_m3": (20, 1.0), "cohesion_kpa": (3, 0.5), "friction_deg": (19.6, 1.5)}
PEER_DRAWS = 1000


def our_slope() -> Slope:
    soil = {key: {"dist": "normal", "mean": mean, "sd": sd} for key, (mean, sd) in SOIL.items()}
    table = {"ground_m": GROUND, "base_m": BASE, "layers": [soil], "slices": SLICES}
    return Slope(CircularSpec.parse(table))


def xslope_model(x: float, y: float, radius: float) -> dict[str, Any]:
    """The slope in xslope's form, with one circle to start a search from or to sample on."""
    soil: dict[str, Any] = {}
    for name, (mean, sd) in zip(("gamma", "c", "phi"), SOIL.values(), strict=True):
        soil |= {name: mean, f"sigma_{name}": sd}
    circle = {"Xo": x, "Yo": y, "R": radius, "Depth": y - radius}
    return _xslope_section([soil], [GROUND], BASE) | {"circular": True, "circles": [circle]}


def _xslope_section(soils: list[dict[str, Any]], tops: list[Any], base: float) -> dict[str, Any]:
    unused = dict.fromkeys(("cp", "r_elev", "d", "psi", "sigma_cp", "sigma_d", "sigma_psi"), 0)
    materials = [{"name": "Soil", "option": "mc", "u": "none"} | unused | soil for soil in soils]
    model: dict[str, Any] = {"materials": materials, "max_depth": base, "gamma_water": 9.81}
    model["profile_lines"] = [
        {"coords": list(map(tuple, top)), "mat_id": place} for place, top in enumerate(tops)
    ]
    model |= {"tcrack_depth": 0, "tcrack_water": 0, "k_seismic": 0}
    model |= {key: [] for key in ("piezo_line", "non_circ", "dloads", "reinforce_lines")}
    zones = [zone | {"polygon": Polygon(zone["coords"])} for zone in mesh.build_polygons(model)]
    ground, domain = fileio.build_ground_surface_from_polygons(zones)
    return model | {"polygons": zones, "ground_surface": ground, "domain_polygon": domain}


def timed(work: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    """The best time and the answer, without the peers' printing."""
    answers = []
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        seconds = best_seconds(lambda: answers.append(work()), repeats)
    return seconds, answers[-1]


def our_circles(count: int) -> Callable[[], int]:
    """Like the peer, build each circle from its ends, slice it and solve it."""
    slope = our_slope()
    space = Trials(slope.section, slope.limits)
    low, high = np.array([[0.1, 0.6, 0.1], [0.4, 0.9, 0.9]])[:, :, None]
    trials = np.random.default_rng(1).uniform(low, high, (3, count))
    trials[:2] *= space.stations.last

    def work() -> int:
        solved = solve(slope.section, space.slips(trials), slope.at_centre)
        return int(np.isfinite(solved.fs).sum())

    return work


def circle_rates() -> None:
    peer = pyslope.Slope(height=10, angle=None, length=20)
    peer.set_materials(pyslope.Material(20, 19.6, 3, 15))
    peer.update_analysis_options(slices=SLICES, iterations=2500)
    seconds, _ = timed(peer.analyse_slope, 3)
    theirs = len(peer._search) / seconds
    seconds, solved = timed(our_circles(20_000), 9)
    print(f"Circles a second: {solved / seconds:,.0f}; pyslope {theirs:,.0f}")
    report("Circles a second, times pyslope's", solved / seconds / theirs)
    more, _ = timed(our_circles(200_000), 5)
    report("Time for ten times the circles", more / seconds)


def searches() -> Slips:
    def ours() -> Any:
        slope = our_slope()
        return search(slope.section, slope.at_centre)

    # The peer starts from a toe circle centred over the middle of the face, at twice its height.
    model = xslope_model(40, 45, float(np.hypot(10, 20)))
    theirs, ranked = timed(lambda: circular_search(model, "bishop", num_slices=SLICES)[0], 2)
    seconds, found = timed(ours, 15)
    print(
        f"Search: FS {found.factor_of_safety:.4f} in {seconds * 1e3:.1f} ms; "
        f"xslope {ranked[0]['FS']:.4f} in {theirs * 1e3:,.0f} ms"
    )
    report("Search, times faster than xslope's", theirs / seconds)
    report("FS over xslope's", found.factor_of_safety / ranked[0]["FS"])
    return found.slip


def sampling_rates(slip: Slips) -> None:
    slope, settings = our_slope(), reliability.Sampling(samples=100_000, method="latin_hypercube")
    held = slope.held(slip)
    problem = slope.spec.problem(lambda values: held.solve(slope.conditions(values)).fs - 1)
    # A hair shorter, so that the peer too ends the arc at the toe and does not pass under it.
    model = xslope_model(slip.x[0], slip.y[0], slip.radius[0] * (1 - 1e-6))
    options = {"n_samples": PEER_DRAWS, "search": False, "num_slices": SLICES}
    seconds, (_, peer) = timed(lambda: reliability_mc(model, "bishop", **options), 2)
    theirs = PEER_DRAWS / seconds
    seconds, drawn = timed(lambda: reliability.sample(problem, settings), 9)
    print(
        f"Samples a second: {drawn.samples / seconds:,.0f}, Pf {drawn.pf:.3f}; "
        f"xslope {theirs:,.0f}, Pf {peer['pf_empirical']:.3f}"
    )
    report("Samples a second, times xslope's", drawn.samples / seconds / theirs)


def non_circular_searches() -> None:
    """Ours starts from the low circles. The peer is given a start that lies in the seam."""
    layers = ACADS_3A["layers"]
    soils = [dict(zip(("gamma", "c", "phi"), each.values(), strict=False)) for each in layers]
    tops = [ACADS_3A["ground_m"], *(each["top_m"] for each in layers[1:])]
    start = [
        {"X": x, "Y": y, "Movement": "Free"}
        for x, y in np.clip(ACADS_3B["surface_m"], [0, 26.55], None).tolist()
    ]
    model = _xslope_section(soils, tops, ACADS_3A["base_m"])
    model |= {"circular": False, "circles": [], "non_circ": start}
    options = {"diagnostic": False, "num_slices": SLICES}
    theirs, ranked = timed(lambda: noncircular_search(model, "spencer", **options)[0], 1)
    both, found = timed(lambda: Slope(CircularSpec.parse(ACADS_3A)).searched(), 5)
    slope, circles = Slope(CircularSpec.parse(ACADS_3A)), found.circles.lows
    seconds, found = timed(
        lambda: noncircular.search(slope.section, slope.at_centre, slope.limits, circles), 5
    )
    print(
        f"Non-circular search: FS {found.factor_of_safety:.4f} in {seconds * 1e3:.0f} ms, or "
        f"{both * 1e3:.0f} ms with the search for circles; "
        f"xslope {ranked[0]['FS']:.4f} in {theirs * 1e3:,.0f} ms"
    )
    report("Non-circular search, times faster than xslope's", theirs / seconds)
    report("FS over xslope's", found.factor_of_safety / ranked[0]["FS"])


def six_layers() -> None:
    """A synthetic slope by Spencer's method, with six ranges and twelve distributions."""
    water = [[0, 10], [25, 10], [41, 13], [70, 14]]
    table = {"ground_m": [*water[:2], [41, 18], [70, 18]], "base_m": 2, "water_table_m": water}
    tops = [None, *([[0, level], [70, level]] for level in (16, 14, 12, 10, 8))]
    fixed = [layer(19, 10 + 2 * place, 24, top) for place, top in enumerate(tops)]
    uncertain = [
        layer(normal(19, 1), {"interval": [5 + 2 * place, 15 + 2 * place]}, normal(24, 2), top)
        for place, top in enumerate(tops)
    ]
    for name, layers in (("fixed", fixed), ("uncertain", uncertain)):
        study = table | {"method": "spencer", "layers": layers}
        seconds, _ = timed(partial(results, "circular_slope", study), 2)
        report(f"Seconds for six layers, {name} inputs", seconds)


if __name__ == "__main__":
    circle_rates()
    sampling_rates(searches())
    non_circular_searches()
    six_layers()
