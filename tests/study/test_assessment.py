import numpy as np
import pytest
from scipy import special

from rockrel_core.charts import reliability as plots
from rockrel_core.study import findings
from rockrel_core.study.analysis import Context
from rockrel_core.study.assessment import assess
from rockrel_core.study.spec import Uncertain, field
from rockrel_core.study.stability_finding import stability_finding
from rockrel_core.study.uncertain import StabilitySpec


class Bar(StabilitySpec):
    strength_kn: Uncertain = field("Strength", above=0)
    load_kn: Uncertain = field("Load", 10.0, above=0)


def judged(model=lambda v: v["strength_kn"] / v["load_kn"], **table):
    return assess(Bar.parse(table), model, Context())


def headline(found):
    return stability_finding(found).sentence


def normal(mean, sd):
    return {"dist": "normal", "mean": mean, "sd": sd}


def test_the_methods_agree_with_the_closed_form_at_a_design_value():
    found = judged(strength_kn=normal(15, 1.5), design_factor_of_safety=1.2)
    values = found.values()
    assert values["sampling"]["pf"] == pytest.approx(special.ndtr(-2), abs=5e-4)
    assert values["form"]["beta"] == pytest.approx(2, abs=1e-3)
    assert values["moments"]["beta_normal"] == pytest.approx(2, abs=0.01)
    assert values["interval"]["eta"] == pytest.approx(2 / 3, abs=1e-3)
    assert values["interval"]["fs_min"] == pytest.approx(1.05)
    assert "probability of a factor of safety below 1.2 is 2.3%" in headline(found)
    assert "FORM agrees" in findings.advice(found)


@pytest.mark.parametrize(
    ("ends", "verdict"),
    [
        ((11, 13), "safe for all values"),
        ((9, 13), "cannot be told"),
        ((7, 9), "fails for all values"),
    ],
)
def test_ranges_get_a_verdict(ends, verdict):
    found = judged(strength_kn={"interval": list(ends)})
    assert found.verdict == verdict
    assert "trust η" in findings.advice(found)


def test_an_undefined_part_of_the_range_is_never_called_safe():
    found = judged(
        lambda v: 2 + np.sqrt(v["strength_kn"] - 11.5), strength_kn={"interval": [11, 15]}
    )
    assert found.verdict == "cannot be told"
    assert "counted as failures" in " ".join(findings.warnings(found))


def test_no_failures_is_worded_as_a_bound_until_the_rare_event_run():
    assert "is below 0.023%" in headline(judged(strength_kn=normal(15, 1)))
    found = judged(strength_kn=normal(15, 1), extra_methods=["rare_event", "sobol_indices"])
    assert found.best_pf.pf == pytest.approx(special.ndtr(-5), rel=0.08)
    assert found.values()["sobol_indices"]["total"] == {"strength_kn": 1}


def test_a_misleading_form_is_flagged():
    def narrow(v):
        return 3 + (4 * (v["load_kn"] - 10)) ** 4 - (v["strength_kn"] - 20)

    found = judged(narrow, strength_kn=normal(20, 1), load_kn=normal(10, 1))
    assert "do not quote its Pf" in findings.advice(found)
    assert any("factor of two" in note for note in findings.warnings(found))


def test_a_near_miss_is_not_rounded_up_to_safe():
    assert "factor of safety is 0.999, below" in headline(judged(strength_kn=9.997))


def test_pf_against_an_input_holds_the_spread():
    centres, pf, fs = judged(strength_kn=normal(15, 2)).pf_against("strength_kn", [-1, 10, 12])
    assert (centres.tolist(), fs.tolist()) == ([10, 12], [1, 1.2])
    assert pf.value == pytest.approx([0.5, special.ndtr(-1)], abs=2e-3)


def test_the_histogram_shades_exactly_the_failing_draws():
    found = judged(strength_kn=normal(12, 2))
    failing = plots.fs_histogram(found).traces[0]
    assert failing["y"].sum() == pytest.approx(100 * special.ndtr(-1), abs=0.1)
