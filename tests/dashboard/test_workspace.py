"""Editing a project as the pages do, without drawing them."""

import tomllib

import pytest

from rockrel_core import units
from rockrel_core.dashboard import store
from rockrel_core.dashboard.history import merged
from rockrel_core.dashboard.workspace import Workspace
from rockrel_core.errors import InputError
from rockrel_core.study import document, editing, examples, links, provenance, registry
from tests.study.test_cases import QUARRY, WALLS, WEDGE


def opened(text, shown=None):
    work = Workspace()
    work.open(document.loads(text))
    if shown:
        work.show(f"cases.{shown}")
    return work


def edit(work, analysis, **changes):
    work.update(analysis, changes)
    work.end_run()


def saved(work):
    return tomllib.loads(document.loads(work.study().toml()).toml())["cases"]


def test_an_edit_to_a_variant_is_its_own_and_an_edit_to_the_base_reaches_it():
    work = opened(WALLS, "Weathered")
    edit(work, "planar_slope", height_m=12)
    work.show("cases.East")
    edit(work, "planar_slope", height_m=40, face_dip_deg=70)
    assert saved(work)["Weathered"] == {"based_on": "East", "friction_deg": 25, "height_m": 12}
    work.show("cases.Flatter")
    assert [work.table("planar_slope")[key] for key in ("height_m", "face_dip_deg")] == [12, 70]
    work.edit(editing.inherited_again, "cases.Weathered", "height_m")
    assert work.table("planar_slope")["height_m"] == 40


def test_a_variant_that_removes_an_inherited_input_keeps_it_removed():
    work = opened(WALLS, "East")
    cut = {"dist": "normal", "mean": 35, "sd": 2, "min": 33}
    edit(work, "planar_slope", anchor={"force_kn_m": 500}, cohesion_kpa=cut)
    work.show("cases.Weathered")
    edit(work, "planar_slope", anchor=None, cohesion_kpa={"dist": "normal", "mean": 35, "sd": 2})
    again = document.loads(work.study().toml()).resolved("cases.Weathered").table
    assert "anchor" not in again
    assert "min" not in again["cohesion_kpa"]


def test_editing_another_input_keeps_a_link_and_typing_over_it_drops_it():
    work = opened(QUARRY)
    edit(work, "bench", burden_m=3.2)
    assert saved(work)["Bench"]["allowed_charge_kg"] == {"from": "Neighbours"}
    assert "allowed_charge_unverified" not in saved(work)["Bench"]
    edit(work, "bench", allowed_charge_kg=90)
    assert saved(work)["Bench"]["allowed_charge_kg"] == 90
    assert saved(work)["Bench"]["nearest_receiver_m"] == {"from": "Neighbours"}


def test_a_link_can_be_unlinked_and_made_again():
    work = opened(QUARRY)
    work.edit(editing.unlinked, "cases.Bench", "allowed_charge_kg")
    assert saved(work)["Bench"]["allowed_charge_kg"] == pytest.approx(241.6, rel=0.002)
    assert saved(work)["Bench"]["allowed_charge_unverified"]
    slot = next(links.slots(work.table("bench"), registry.analysis("bench").spec))
    work.edit(editing.linked, "cases.Bench", slot, "cases.Neighbours", {})
    assert saved(work)["Bench"] == tomllib.loads(QUARRY)["cases"]["Bench"]


def test_a_refused_source_leaves_no_number_and_no_broken_link():
    work = opened(QUARRY)
    edit(work, "vibration", limit_mm_s=-1)
    assert "allowed_charge_kg" not in work.table("bench")
    assert "must be corrected" in work.study().run("cases.Bench").headline
    assert work.first_refused() == "cases.Neighbours"
    edit(work, "bench", burden_m=3.2)
    edit(work, "vibration", limit_mm_s=10)
    assert work.table("bench")["allowed_charge_kg"] == pytest.approx(241.6, rel=0.002)


def test_linked_rows_keep_their_links_when_edited_swapped_or_partly_overridden():
    work = opened(WEDGE)
    first, second = work.table("wedge_slope")["joints"]
    edit(work, "wedge_slope", joints=[second, first])
    assert [joint["set"] for joint in saved(work)["Wedge"]["joints"]] == [2, 1]
    edit(work, "wedge_slope", joints=[second | {"friction_deg": 40}, first | {"dip_deg": 50}])
    assert saved(work)["Wedge"]["joints"] == [
        {"from": "Survey", "set": 2, "friction_deg": 40},
        {"from": "Survey", "set": 1, "friction_deg": 30, "dip_deg": 50},
    ]


def test_renaming_a_source_carries_its_takers_and_comparisons():
    work = opened(WALLS + QUARRY.removeprefix("format = 2"))
    work.comparisons = [["East", "Flatter"]]
    work.rename("cases.East", "North")
    work.rename("cases.Neighbours", "Village")
    assert saved(work)["Weathered"]["based_on"] == "North"
    assert saved(work)["Bench"]["allowed_charge_kg"] == {"from": "Village"}
    assert work.comparisons == [["North", "Flatter"]]
    with pytest.raises(InputError, match="taken"):
        work.rename("cases.North", "Village")


@pytest.mark.parametrize("gone", ["East", "Weathered", "Neighbours", "Bench"])
def test_deleting_a_source_changes_no_other_case(gone):
    work = opened(WALLS + QUARRY.removeprefix("format = 2") + '[cases.Tall]\nbased_on = "Bench"')
    before = {key: work.study().resolved(key).table for key in work.cases}
    work.delete(f"cases.{gone}")
    again = document.loads(work.study().toml())
    del before[f"cases.{gone}"]
    assert {key: again.resolved(key).table for key in again.tables} == before
    if gone == "Bench":
        assert saved(work)["Tall"]["allowed_charge_kg"] == {"from": "Neighbours"}


def test_undo_and_redo_cover_every_kind_of_change():
    work = opened(WALLS, "East")
    changes = [
        lambda: work.update("planar_slope", {"height_m": 11}),
        lambda: work.load_example("planar_slope", examples.examples("planar_slope")[1]),
        lambda: work.replace("planar_slope", {"height_m": 5}, "From a file"),
        lambda: work.rename("cases.East", "North"),
        lambda: work.delete("cases.North"),
        lambda: work.sampling.update(seed=7),
        lambda: work.project.update(client="Quarry"),
        lambda: work.open(document.loads(QUARRY)),
    ]
    states = [work.content()]
    for change in changes:
        change()
        work.end_run()
        assert work.content() != states[-1]
        states.append(work.content())
    for step, expected in ((work.undo, states[-2::-1]), (work.redo, states[1:])):
        for state in expected:
            step()
            work.end_run()
            assert work.content() == state


def test_loading_an_example_never_replaces_the_users_case():
    work = Workspace()
    edit(work, "quick_check", factor_of_safety=1.77)
    work.load_example("quick_check", examples.examples("quick_check")[1])
    assert work.cases["quick_check"]["factor_of_safety"] == 1.77
    assert work.table("quick_check") == examples.examples("quick_check")[1].table


def test_an_example_that_was_only_looked_at_stays_out_of_a_project():
    work = opened(WALLS)
    work.table("crack_zone")
    work.end_run()
    assert "crack_zone" not in work.whole_study("crack_zone").tables
    assert list(Workspace().whole_study("crack_zone").tables) == ["crack_zone"]


def test_an_examples_label_stays_with_its_values_through_saving_and_goes_with_them():
    work = Workspace()
    edit(work, "quick_check", factor_of_safety=1.77)
    (label,) = provenance.lines(document.loads(work.study().toml()), "quick_check")
    assert label.startswith("Still from the example")
    assert label.endswith(": coefficient of variation")
    edit(work, "quick_check", cov=0.31)
    assert work.cases["quick_check"] == {"factor_of_safety": 1.77, "cov": 0.31}


def test_the_synthetic_mark_stays_until_the_last_synthetic_row_has_gone():
    work = Workspace()
    own = [[11.5, 22.5], [12.5, 23.5], [13.5, 24.5]]
    edit(work, "joint_sets", planes_deg=work.table("joint_sets")["planes_deg"][:1] + own)
    assert work.table("joint_sets")["synthetic"]
    edit(work, "joint_sets", planes_deg=own)
    assert "synthetic" not in work.table("joint_sets")


@pytest.mark.parametrize("system", ["si", "us"])
@pytest.mark.parametrize("analysis", registry.TITLES)
def test_a_neutral_start_has_no_load_water_or_crack(analysis, system):
    with units.shown_in(system):
        table = examples.neutral_inputs(analysis)
    if analysis in ("waveform", "joint_sets", "blast_damage", "vibration"):
        assert not any(isinstance(value, dict) for value in table.values())  # no data
        return
    spec = registry.analysis(analysis).spec.parse(table)
    words = ("seismic", "blast", "water_pressure", "crack_depth", "crack_water", "surcharge", "ru")
    acting = [path for path, value in spec.inputs().items() if any(value.bounds)]
    assert [path for path in acting if any(word in path.split(".")[-1] for word in words)] == []


def test_a_neutral_start_is_round_in_us_units():
    with units.shown_in("us"):
        assert units.shown(
            examples.neutral_inputs("planar_slope")["height_m"], "m"
        ) == pytest.approx(66)


def test_two_tabs_merge_different_inputs_and_report_a_clash():
    tabs = [opened(WALLS, "East") for _ in range(3)]
    earlier = tabs[0].content()
    edit(tabs[0], "planar_slope", height_m=11)
    edit(tabs[1], "planar_slope", face_dip_deg=55)
    edit(tabs[2], "planar_slope", height_m=12)
    both, clashed = merged(earlier, tabs[0].content(), tabs[1].content())
    assert [both.cases["cases.East"][key] for key in ("height_m", "face_dip_deg")] == [11, 55]
    assert not clashed
    assert merged(earlier, tabs[0].content(), tabs[2].content()) == (tabs[0].content(), True)


def test_stored_work_may_hold_a_refused_input_and_is_listed_for_its_visitor_alone():
    work, visitor = opened(WALLS, "East"), store.new_token()
    edit(work, "planar_slope", height_m="typo")
    stored = store.Stored(work.content(), work.shown)
    store.ProjectFile(visitor, "a" * 32).write(stored)
    assert store.ProjectFile(visitor, "a" * 32).read() == stored
    assert [listed.token for listed in store.projects_of(visitor)] == ["a" * 32]
    assert store.projects_of(store.new_token()) == []
    assert not store.is_token("../" + "a" * 32)
