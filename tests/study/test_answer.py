"""The status and headline of a bar whose FS is strength / load, against closed forms."""

import math
from typing import get_args, get_origin

import pytest
from scipy import special

from rockrel_core.charts import reliability as plots
from rockrel_core.reliability.inputs import Input
from rockrel_core.study import findings, registry
from rockrel_core.study.analysis import Context
from rockrel_core.study.answer import Criterion, Evidence, Finding, decide, doubt, judge
from rockrel_core.study.assessment import assess
from rockrel_core.study.criterion import PRESETS
from rockrel_core.study.spec import Uncertain, field, is_table, locate
from rockrel_core.study.stability_finding import stability_finding
from rockrel_core.study.uncertain import SlopeSpec


class Bar(SlopeSpec):
    strength_kn: Uncertain = field("Strength", role="strength", above=0)
    load_kn: Uncertain = field("Load", 10.0, role="load", above=0)


def judged(strength, load=10.0, design=1.0, **criterion):
    table = {"strength_kn": strength, "load_kn": load, "design_factor_of_safety": design}
    spec = Bar.parse(table | ({"criterion": criterion} if criterion else {}))
    assessment = assess(spec, lambda v: v["strength_kn"] / v["load_kn"], Context())
    return assessment, stability_finding(assessment)


def normal(mean, sd):
    return {"dist": "normal", "mean": mean, "sd": sd}


def between(low, high):
    return {"interval": [low, high]}


@pytest.mark.parametrize(
    ("strength", "load", "criterion", "status", "words"),
    [
        (13.0, 10.0, {"factor_of_safety": 1.3}, "meets", "is 1.30 (1.3 required)"),
        (12.0, 10.0, {"factor_of_safety": 1.3}, "fails", "1.20, below the required 1.3"),
        (normal(12, 1), 10.0, {"pf": 0.05}, "meets", "is 2.3% (5% allowed)"),
        (normal(12, 1), 10.0, {}, "fails", "is 2.3%, above the allowed 1%"),
        (normal(12, 1), 10.0, {"pf": 0.02275}, "undecided", "more samples would decide"),
        (normal(12, 0.1), 10.0, {"factor_of_safety": 1.3}, "fails", "below the required"),
        (between(11, 15), 10.0, {}, "meets", "1.10 at the worst of the ranges"),
        (between(9, 21), 10.0, {}, "undecided", "falls to 0.90 at the worst"),
        (between(11, 19), 10.0, {"factor_of_safety": 1.3}, "undecided", "falls to 1.10"),
        (between(7, 11), 10.0, {}, "fails", "0.90, below"),
        (normal(12, 1), between(9, 11), {"pf": 0.2}, "meets", "up to 15.9% over the ranges"),
        (normal(12, 1), between(9, 11), {"pf": 0.1}, "undecided", "narrower ranges would"),
        (normal(12, 2), between(10, 11), {"pf": 0.1}, "fails", "at least 15."),
    ],
)
def test_each_status_has_a_headline_with_the_governing_figure(
    strength, load, criterion, status, words
):
    _, finding = judged(strength, load, **criterion)
    assert finding.status == status
    assert words in finding.sentence


def test_the_criterion_does_not_move_the_factor_of_safety_at_which_pf_is_counted():
    assessment, _ = judged(normal(14, 2), factor_of_safety=1.3)
    assert assessment.sampling.pf == pytest.approx(special.ndtr(-2), abs=5e-4)


def test_with_no_criterion_the_design_factor_of_safety_is_required():
    assert judged(12.0, design=1.3)[1].status == "fails"


def test_ranges_lead_with_their_bound_and_label_the_other_figures():
    assessment, finding = judged(normal(12, 0.5), between(5, 13))
    assert assessment.bounds.upper == pytest.approx(special.ndtr(2), abs=2e-3)
    assert "up to 97.7%" in finding.sentence
    deciding = findings.key_figures(assessment)[1]
    assert deciding.text == "up to 97.7%"
    assert deciding.note.startswith(findings.GAO)
    methods = findings.methods_table(assessment).columns[0].values
    assert all(findings.GAO in name for name in methods[1:-1])
    drawn = [plots.fs_histogram(assessment), plots.pf_convergence(assessment)]
    assert all(findings.GAO in plot.caption for plot in drawn)
    assert findings.GAO in plots.pf_against(assessment, "load_kn").caption


@pytest.mark.parametrize("strength", [normal(20, 1), normal(8, 0.8), normal(5, 1)])
def test_a_distribution_is_never_said_to_hold_for_any_or_some_values(strength):
    assessment, finding = judged(strength)
    words = finding.sentence + " ".join(" ".join(f) for f in findings.key_figures(assessment))
    assert not any(vague in words for vague in ("any value", "all values", "some values", "may"))


@pytest.mark.parametrize("preset", PRESETS[-3:], ids=lambda preset: preset.title)
@pytest.mark.parametrize(("margin", "status"), [(0.1, "meets"), (-0.1, "fails")])
def test_an_en_1990_criterion_is_decided_without_asking_for_a_rare_event_run(
    preset, margin, status
):
    beta = margin - special.ndtri(preset.criterion.pf)
    assessment, finding = judged(normal(10 + beta, 1), pf=preset.criterion.pf)
    if assessment.sampling.failures >= 10:
        assert finding.status in (status, "undecided")
        return
    assert finding.status == status
    assert assessment.best_pf.pf == pytest.approx(special.ndtr(-beta), rel=0.1)


def test_no_rare_event_run_starts_when_sampling_already_decides():
    assessment, finding = judged(normal(13.8, 1))
    assert assessment.rare_event is None
    assert finding.status == "meets"
    assert "is below 0.0" in finding.sentence


@pytest.mark.parametrize(("beta", "status"), [(4.0, "meets"), (3.6, "undecided")])
def test_with_ranges_the_rare_event_run_is_at_their_worst(beta, status):
    assessment, finding = judged(normal(11 + beta, 1), between(9, 11), pf=7.23e-5)
    assert assessment.rare_at_worst.pf == pytest.approx(special.ndtr(-beta), rel=0.1)
    assert finding.status == status


def test_a_bound_close_to_the_allowed_pf_is_resolved():
    """About 33 of the 4,096 draws fail: too few to tell 0.8% from 1%."""
    _, finding = judged(normal(11 - special.ndtri(0.008), 1), between(9, 11))
    assert finding.status == "meets"


def test_a_vanishing_pf_is_given_as_a_limit():
    assert "is below 1e−07%" in judged(normal(22, 1), pf=1e-5)[1].sentence


@pytest.mark.parametrize("evidence", [(math.nan, math.nan), (2, math.nan), (2, 2, (0, math.nan))])
def test_what_has_no_answer_never_meets(evidence):
    assert judge(Evidence(*evidence), Criterion(1.0)) == "undecided"


def test_the_worst_finding_leads_and_the_other_doubts_follow():
    answer = decide([Finding("meets", "A."), doubt("B."), Finding("fails", "C.")], ["D"])
    assert (answer.status, answer.headline, answer.also) == ("fails", "C.", ("B.",))


def uncertain_paths(spec, table, prefix=""):
    for key in table.model_fields:
        path = prefix + key
        kind = locate(spec, path)[0]
        if get_origin(kind) is list and get_args(kind):
            path += ".0"
            kind = locate(spec, path)[0]
        if is_table(kind):
            yield from uncertain_paths(spec, kind, f"{path}.")
        elif kind == Input:
            yield path


@pytest.mark.parametrize("name", registry.TITLES)
def test_every_uncertain_key_declares_its_role(name):
    spec = registry.analysis(name).spec
    assert [path for path in uncertain_paths(spec, spec) if not spec.describe(path).role] == []
