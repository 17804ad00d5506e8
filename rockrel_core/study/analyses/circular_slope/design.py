"""The reinforcement or the face angle that meets the criterion, and the back-analysis."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from rockrel_core import units
from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.files.export import Column, Table
from rockrel_core.reliability.inputs import Fixed
from rockrel_core.slopes.back_analysis import BackAnalysis
from rockrel_core.slopes.circular.forces import load
from rockrel_core.slopes.circular.lines import Line
from rockrel_core.slopes.circular.slices import Surfaces
from rockrel_core.slopes.slice_design import PLUNGE_DEG, anchor_layout, least_enough
from rockrel_core.slopes.weakest_surface import Weakest, distinct
from rockrel_core.study import back_analysis
from rockrel_core.study.analyses.circular_slope.doubts import judged, main_finding, narrow_margin
from rockrel_core.study.analyses.circular_slope.layer_spec import STRAIGHT_STRENGTH
from rockrel_core.study.analyses.circular_slope.outcome import Outcome, assessed
from rockrel_core.study.analyses.circular_slope.slope import Slope, ground_of
from rockrel_core.study.analyses.circular_slope.spec import CircularSpec
from rockrel_core.study.analysis import Context
from rockrel_core.study.answer import MEETS
from rockrel_core.study.findings import fs_text

TITLE = "Design"
Changes = dict[str, Any]
_FLATTEST_DEG = 5.0
_CURVE_POINTS = 13


@dataclass(frozen=True)
class Design:
    """`amount` is the force in each row (kN/m) or the face angle (degrees), and `changes` are the
    study keys that apply it. Both are empty if none is needed, or none is enough."""

    remedy: str
    sentence: str
    amount: float | None = None
    changes: Changes | None = None
    factor_of_safety: float | None = None

    def values(self) -> dict[str, Any]:
        key = "capacity_kn_m" if self.remedy == "reinforcement" else "face_dip_deg"
        values = {"sentence": self.sentence, key: self.amount, "changes": self.changes}
        return values | {"least_factor_of_safety": self.factor_of_safety}

    def table(self) -> Table:
        return Table(TITLE, [Column("What meets the criterion", [self.sentence])])


class _Trials:
    """Runs the whole analysis on changed inputs, and remembers the least FS of each."""

    def __init__(self, spec: CircularSpec, changes: Callable[[float], Changes], context: Context):
        cleared = ["design_for", "back_analysis"]
        if spec.design_for == "face_angle":
            cleared += ["circle", "surface_m"]  # they would no longer end on the ground
        self._table: Changes = vars(spec) | dict.fromkeys(cleared) | {"extra_methods": []}
        self._changes, self._context, self._runs = changes, context, count(1)
        self.least: dict[float, float] = {}
        self._met: dict[float, Outcome] = {}

    def meets(self, amount: float) -> bool:
        self._context.progress(1 - 0.85 ** next(self._runs))
        try:
            slope = Slope(CircularSpec.parse(self._table | self._changes(amount)))
            given = slope.given_slip()
        except InputError:
            return False
        searches = slope.searched()
        if not searches.critical:
            return False
        self.least[amount] = searches.critical.factor_of_safety
        if self.least[amount] < slope.spec.stated_criterion.factor_of_safety:
            return False
        outcome = assessed(slope, given, searches, Context(self._context.sampling))
        self.least[amount] = outcome.weakest.factor_of_safety
        if main_finding(outcome).status == MEETS:
            self._met[amount] = outcome
        return amount in self._met

    def outcome_text(self, amount: float) -> str:
        """The FS that an amount gives, and the doubts that remain with it."""
        doubts = [finding.sentence for finding in judged(self._met[amount])[0][1:]]
        doubts += narrow_margin(self._met[amount])
        fs = fs_text(self.least[amount], self._met[amount].spec.stated_criterion.factor_of_safety)
        return " ".join([f"The least factor of safety is then {fs}.", *doubts])


def designed(outcome: Outcome, context: Context) -> Design | None:
    remedy = outcome.spec.design_for
    if remedy is None:
        return None
    if main_finding(outcome).status == MEETS:
        return Design(remedy, "The factor of safety and Pf already meet the criterion.")
    return (_reinforcement if remedy == "reinforcement" else _face_angle)(outcome, context)


def suggested_anchors(outcome: Outcome) -> list[dict[str, Any]]:
    """A first layout, as study keys without capacities."""
    required = outcome.spec.stated_criterion.factor_of_safety
    slips: list[Surfaces] = [outcome.weakest.slip]
    for search in outcome.searches.both:
        slips += [
            search.lows.one(place) for place in np.flatnonzero(search.lows_fs < required).tolist()
        ]
    return [
        {"head_m": np.round(anchor.head, 3).tolist(), "end_m": np.round(anchor.end, 1).tolist()}
        for anchor in anchor_layout(outcome.slope.section, slips)
    ]


def _two_figures(force: float) -> float:
    shown = float(units.shown(force, "kn_m"))
    step = 10 ** math.floor(math.log10(shown) - 1)
    return units.stored(round(shown / step) * step, "kn_m")


def _half_degrees(angle: float) -> float:
    return round(2 * angle) / 2


def _reinforcement(outcome: Outcome, context: Context) -> Design:
    stated = outcome.spec.reinforcement
    rows: list[Changes] = [{} for _ in stated] or suggested_anchors(outcome)

    def changes(force: float) -> Changes:
        kept = [vars(anchor) for anchor in stated] or rows
        return {"reinforcement": [row | {"capacity_kn_m": force} for row in kept]}

    slices = outcome.sliced(outcome.weakest.slip)
    heaviest = float(outcome.slope.at_centre.unit_weight.max())
    weight = heaviest * float((slices.under[0] * slices.width).sum())
    weight = max(weight, 0.1 * heaviest * outcome.slope.section.height**2)
    trials = _Trials(outcome.spec, changes, context)
    ladder = [1e-4 * weight, *(weight / len(rows) * 0.02 * 3.0 ** np.arange(5))]
    force = least_enough(trials.meets, ladder, _two_figures)
    layout = f"the {len(rows)} rows of reinforcement"
    if not stated:
        plunge = units.text(PLUNGE_DEG, "deg")
        layout = f"{len(rows)} suggested rows of active anchors, plunging at {plunge}"
    elif len(rows) == 1:
        layout = "the one row of reinforcement"
    if force is None:
        best = fs_text(max(trials.least.values(), default=math.nan))
        sentence = (
            f"No force in {layout} meets the criterion: the least factor of safety reaches {best}. "
            "Slips pass behind, above or below the rows, or the bond limits them. Lengthen the "
            "rows, add more, or flatten the face."
        )
        return Design("reinforcement", sentence)
    each, total = (units.text(value, "kn_m") for value in (force, force * len(rows)))
    amounts = (
        f"{each} in each of {layout} ({total} in all)" if len(rows) > 1 else f"{each} in {layout}"
    )
    sentence = (
        f"FS and Pf meet the criterion with a force of {amounts}, taken as certain. "
        f"{trials.outcome_text(force)}"
    )
    applied = {f"reinforcement.{place}.capacity_kn_m": force for place in range(len(stated))}
    return Design("reinforcement", sentence, force, applied or changes(force), trials.least[force])


def _face_angle(outcome: Outcome, context: Context) -> Design:
    spec = outcome.spec
    stated = spec.face_angle
    assert stated

    def changes(angle: float) -> Changes:
        flatter: Changes = {"face_dip_deg": stated.centred_on(angle)}
        if spec.benches:
            flatter = {"benches": spec.benches.model_copy(update={"face_dip_deg": angle})}
        ground = ground_of(spec.model_copy(update=flatter))
        return flatter | _moved_with_ground(spec, ground_of(spec), ground)

    trials = _Trials(spec, changes, context)
    ladder = [stated.central, *(stated.central * np.array([0.85, 0.65, 0.45, 0.25]))]
    ladder = [angle for angle in ladder if angle > _FLATTEST_DEG] or [stated.central]
    angle = least_enough(trials.meets, ladder, _half_degrees)
    if angle is None:
        flattest = units.text(_half_degrees(ladder[-1]), "deg")
        sentence = f"No face angle down to {flattest} meets the criterion. Try another remedy."
        return Design("face_angle", sentence)
    sentence = (
        f"FS and Pf meet the criterion with a {'bench ' * bool(spec.benches)}face angle of "
        f"{units.text(angle, 'deg')}, if the toe, the layers and the water table stay in place. "
        f"{trials.outcome_text(angle)}"
    )
    applied = None
    if isinstance(stated, Fixed) and not (
        spec.reinforcement or spec.surcharges or outcome.is_given
    ):
        applied = {"benches.face_dip_deg" if spec.benches else "face_dip_deg": angle}
    return Design("face_angle", sentence, angle, applied, trials.least[angle])


def _moved_with_ground(spec: CircularSpec, before: Line, after: Line) -> Changes:
    """Loads, reinforcement and limits keep their places on the faces, berms and crest."""

    def moved(x: float) -> float:
        return x + float(np.interp(x, before.x[1:-1], (after.x - before.x)[1:-1]))

    def span(ends: Sequence[float] | None) -> list[float] | None:
        return [moved(x) for x in ends] if ends else None

    anchors = []
    for anchor in spec.reinforcement:
        (x, level), (end_x, end_level) = anchor.head_m, anchor.end_m
        ends = {"head_m": [moved(x), level], "end_m": [end_x + moved(x) - x, end_level]}
        anchors.append(vars(anchor) | ends)
    loads = [vars(s) | {"from_m": moved(s.from_m), "to_m": moved(s.to_m)} for s in spec.surcharges]
    limits = {key: span(getattr(spec, key)) for key in ("toe_between_m", "head_between_m")}
    return {"reinforcement": anchors, "surcharges": loads} | limits


def analysed_layer(outcome: Outcome) -> int:
    """The stated layer, or else the one that holds most of the surface."""
    spec = outcome.spec
    if spec.back_analysis and spec.back_analysis.layer:
        return spec.back_analysis.layer - 1
    slices = outcome.sliced(outcome.slip if outcome.is_given else outcome.weakest.slip)
    layers = load(slices, outcome.slope.at_centre).bases.layer
    if layers is None:
        return 0
    lengths = np.bincount(layers[:, 0], slices.length[:, 0], len(spec.layers))
    return int(np.where(outcome.slope.section.curved, -1, lengths).argmax())


def back_analysed(outcome: Outcome) -> BackAnalysis | None:
    """On the given surface, which is the one that failed. With none, on the weakest of all."""
    slope, wanted = outcome.slope, outcome.spec.back_analysis
    if wanted is None:
        return None
    paths = [f"layers.{analysed_layer(outcome)}.{key}" for key in STRAIGHT_STRENGTH]
    slips = [outcome.slip] if outcome.is_given else [each.slip for each in outcome.searches.both]

    def least_fs(*strengths: Array) -> Array:
        values = {path: np.full(len(strengths[0]), mean) for path, mean in slope.central.items()}
        values |= dict(zip(paths, strengths, strict=True))
        return Weakest(slope.solver, slips, 0.0).margin(values)

    stated = slope.inputs[paths[0]], slope.inputs[paths[1]]
    curve = back_analysis.of_model(wanted, least_fs, stated, _CURVE_POINTS)
    # Each pair of strengths has its own critical surface, so search again along the curve.
    for _ in range(0 if outcome.is_given else 3):
        pairs = zip(curve.cohesion_kpa, np.nan_to_num(curve.friction_deg, nan=45), strict=True)
        cases = slope.cases(dict(zip(paths, pair, strict=True)) for pair in pairs)
        circles, others = outcome.searches.again(cases)
        if not (weaker := distinct(slope.section, slips, [*circles, *others], cases)):
            break
        slips += weaker
        curve = back_analysis.of_model(wanted, least_fs, stated, _CURVE_POINTS)
    return curve
