"""Links stay live through what a user does, and carry their source's doubts."""

import random
import tomllib

import pytest

from rockrel_core.dashboard.workspace import Workspace
from rockrel_core.errors import InputError
from rockrel_core.study import document, editing, examples, links, registry
from tests.dashboard.test_pages import opened as page_of
from tests.dashboard.test_workspace import edit, opened, saved
from tests.study.test_cases import QUARRY, WALLS, WEDGE

SAFE_WEDGE = WEDGE.replace("friction_deg = 30", "friction_deg = 70")
VARIANT = '[cases.Variant]\nbased_on = "Wedge"\n'
TYPED_JOINT = {"dip_deg": 40, "dip_direction_deg": 100, "friction_deg": 31}


def link_joint(work, key, row, number):
    study = work.study()
    slots = links.slots(study.resolved(key).table, study.cases.spec(key))
    slot = next(slot for slot in slots if slot.path == f"joints.{row}")
    options = list(slot.offer.choices(study.run("cases.Survey").detail).values())[number - 1]
    work.edit(editing.linked, key, slot, "cases.Survey", options)


def sets_of(work, name):
    return [joint.get("set") for joint in saved(work)[name]["joints"]]


@pytest.mark.slow
def test_sets_that_swap_numbers_stop_the_answer_until_they_are_chosen_again():
    work = opened(WEDGE)
    link_joint(work, "cases.Wedge", 0, 1)
    link_joint(work, "cases.Wedge", 1, 2)
    assert saved(work)["Wedge"]["joints"][0]["seen_deg"] == [55, 140]
    planes = work.table("joint_sets")["planes_deg"]
    edit(work, "joint_sets", planes_deg=[*planes, [57, 143]])
    assert work.study().run("cases.Wedge").detail
    edit(work, "joint_sets", planes_deg=[*planes, [55, 221], [55, 219]])
    result = document.loads(work.study().toml()).run("cases.Wedge")
    assert (result.status, result.detail) == ("undecided", None)
    assert "55°/140° when it was linked; that is now set 2" in result.headline
    link_joint(work, "cases.Wedge", 0, 2)
    link_joint(work, "cases.Wedge", 1, 1)
    assert work.study().run("cases.Wedge").detail
    assert work.table("wedge_slope")["joints"][0]["dip_direction_deg"] == pytest.approx(140)


@pytest.mark.parametrize("seen", ['"55/140"', "[55]", "[140, 55]", "[nan, 1]", "[true, 1]"])
def test_a_wrong_seen_orientation_is_refused_by_name(seen):
    with pytest.raises(InputError, match="seen_deg"):
        document.loads(WEDGE.replace("set = 1,", f"set = 1, seen_deg = {seen},")).run("cases.Wedge")


def test_a_variant_that_edits_one_joint_still_follows_the_survey():
    work = opened(WEDGE + VARIANT, "Variant")
    first, second = work.table("wedge_slope")["joints"]
    edit(work, "wedge_slope", joints=[first | {"friction_deg": 25}, second])
    assert sets_of(work, "Variant") == [1, 2]


def test_linking_one_joint_of_a_variant_keeps_the_other_link():
    work = opened(WEDGE + VARIANT, "Variant")
    link_joint(work, "cases.Variant", 0, 1)
    assert sets_of(work, "Variant") == [1, 2]


def test_a_partly_overridden_row_keeps_its_link_when_a_row_is_added():
    work = opened(WEDGE.replace("set = 1,", "set = 1, dip_deg = 50,"))
    edit(work, "wedge_slope", joints=[*work.table("wedge_slope")["joints"], TYPED_JOINT])
    assert [joint.get("set") for joint in work.cases["cases.Wedge"]["joints"]] == [1, 2, None]


@pytest.mark.slow
def test_synthetic_data_never_give_meets_even_through_bases():
    assert document.loads(SAFE_WEDGE).run("cases.Wedge").status == "meets"
    text = SAFE_WEDGE.replace("sets = 2", "sets = 2\nsynthetic = true")
    text = text.replace('from = "Survey"', 'from = "Copy"') + '[cases.Copy]\nbased_on = "Survey"\n'
    study = document.loads(text + VARIANT)
    for key in ("cases.Wedge", "cases.Variant"):
        assert study.run(key).status == "undecided"
        assert "synthetic" in study.run(key).headline


@pytest.mark.parametrize("is_synthetic", [True, False])
@pytest.mark.parametrize("how", ["delete", "unlink"])
def test_a_doubt_stays_on_the_page_and_in_the_notes_when_its_link_ends(how, is_synthetic):
    text = SAFE_WEDGE.replace("sets = 2", f"sets = 2\nsynthetic = {str(is_synthetic).lower()}")
    work = opened(text + 'notes = "East wall."')
    if how == "delete":
        work.delete("cases.Survey")
    else:
        for path in ("joints.0", "joints.1"):
            work.edit(editing.unlinked, "cases.Wedge", path)
    own, *added = saved(work)["Wedge"]["notes"].splitlines()
    assert own == "East wall."
    assert ["are synthetic" in line for line in added] == [True] * is_synthetic
    warned = [warning.value for warning in page_of("wedge_slope", work).warning]
    assert any("are synthetic" in warning for warning in warned) == is_synthetic


def test_a_variant_cannot_clear_the_mark_of_a_charge_that_it_still_takes():
    text = QUARRY.replace("distance_m = 300", "distance_m = 800")
    text += '[cases.Variant]\nbased_on = "Bench"\nallowed_charge_unverified = false\n'
    assert document.loads(text).run("cases.Variant").status == "undecided"
    assert document.loads(text + "allowed_charge_kg = 500").run("cases.Variant").status == "meets"


def test_the_limits_of_an_inherited_distribution_do_not_cut_a_linked_one():
    uniform = 'plane_dip_deg = { dist = "uniform", min = 20, max = 55 }'
    text = WALLS.replace("plane_dip_deg = 30", uniform) + WEDGE.removeprefix("format = 2")
    text += '[cases.Linked]\nbased_on = "East"\nplane_dip_deg = { from = "Survey", set = 1 }'
    dip = document.loads(text).resolved("cases.Linked").table["plane_dip_deg"]
    assert dip.keys() == {"dist", "mean", "sd"}


def test_a_source_with_no_answer_is_not_deleted_from_under_its_takers():
    work = opened(QUARRY)
    edit(work, "vibration", limit_mm_s=-1)
    with pytest.raises(InputError, match="Bench links to Neighbours"):
        work.delete("cases.Neighbours")


def test_two_cases_never_answer_to_one_name():
    text = "format = 2\n[quick_check]\nfactor_of_safety = 2\n"
    named = '[cases.{}]\nanalysis = "quick_check"\nfactor_of_safety = 1\n'
    with pytest.raises(InputError, match="top-level table"):
        document.loads(text + named.format("quick_check"))
    with pytest.raises(InputError, match="taken"):
        opened(text + named.format("A")).rename("cases.A", registry.TITLES["quick_check"])


NAMES = ["a.b", 'The "new" cut', "Стена 1", "東壁", "cases.East", "0", "it's [x]", "a\\b"]
NUMBERS = {"planar_slope": "height_m", "wedge_slope": "height_m", "bench": "bench_height_m"}


def tables_of(study):
    return {key: study.resolved(key).table for key in study.tables}


def live_links(work, key):
    resolved = work.study().resolved(key)
    return sorted(link.slot.path for link, _ in (*resolved.supplied, *resolved.through_base))


def random_step(work, chance):
    """One thing that a user can do, checked for what it must leave alone."""
    study = work.study()
    key = chance.choice([key for key in work.cases if study.cases.analysis(key) in NUMBERS])
    analysis, before, linked = study.cases.analysis(key), tables_of(study), live_links(work, key)
    work.show(key)
    action = chance.choice(["edit", "row", "row", "vary", "rename", "delete", "detach", "link"])
    if action == "edit":
        change = {NUMBERS[analysis]: chance.randint(8, 30)}
        edit(work, analysis, **change)
        assert (work.table(analysis), live_links(work, key)) == (before[key] | change, linked)
    elif action == "row" and analysis == "wedge_slope":
        joints = [dict(joint) for joint in work.table(analysis)["joints"]]
        chance.choice(joints)[chance.choice(["friction_deg", "dip_deg"])] = chance.uniform(30, 50)
        edit(work, analysis, joints=joints)
        assert work.table(analysis) == before[key] | {"joints": joints}
        assert live_links(work, key) == linked
    elif action == "vary":
        variant = work.add(analysis, chance.choice(NAMES), {"based_on": key.removeprefix("cases.")})
        assert (work.table(analysis), live_links(work, variant)) == (before[key], linked)
    elif action == "rename":
        work.rename(key, editing.free_name(study, chance.choice(NAMES)))
        assert list(tables_of(work.study()).values()) == list(before.values())
    elif action == "delete" and len(work.keys_of(analysis)) > 1:
        others = {other: live_links(work, other) for other in work.cases if other != key}
        work.delete(key)
        assert tables_of(work.study()) == {other: before[other] for other in others}
        assert {other: live_links(work, other) for other in others} == others
    elif action == "detach":
        work.set_cases({**work.cases, key: editing.restated(study, key, None, lambda *_: True)})
        assert (tables_of(work.study()), live_links(work, key)) == (before, linked)
    elif action == "link" and study.cases.links(key) and chance.random() < 0.5:
        path = chance.choice(study.cases.links(key)).slot.path
        work.edit(editing.unlinked, key, path)
        assert tables_of(work.study()) == before
        assert live_links(work, key) == [other for other in linked if other != path]
    elif action == "link" and analysis == "wedge_slope":
        row = chance.randrange(2)
        link_joint(work, key, row, chance.randint(1, 2))
        assert live_links(work, key) == sorted({*linked, f"joints.{row}"})
    work.end_run()


@pytest.mark.parametrize("seed", range(3))
def test_random_work_is_saved_as_shown_and_undone_exactly(seed):
    chance = random.Random(seed)
    work = opened(WEDGE + VARIANT + (WALLS + QUARRY).replace("format = 2", ""))
    for _ in range(30):
        earlier = work.content()
        random_step(work, chance)
        later = work.content()
        assert tomllib.loads(work.study().toml())["cases"] == {
            key.removeprefix("cases."): table for key, table in work.cases.items()
        }
        if later != earlier:
            for step, expected in ((work.undo, earlier), (work.redo, later)):
                step()
                work.end_run()
                assert work.content() == expected
    assert tables_of(document.loads(work.study().toml())) == tables_of(work.study())


def test_a_link_to_a_channel_that_has_gone_can_still_be_corrected():
    work = Workspace()
    source = work.keep("waveform")
    link = {"blast": {"from": source, "channel": "Old geophone"}}
    key = work.add("key_blocks", "Drift", examples.neutral_inputs("key_blocks") | link)
    assert "is not a channel" in work.study().outcome(key).headline
    slots = links.slots(work.table("key_blocks"), work.study().cases.spec(key))
    work.edit(editing.linked, key, next(one for one in slots if one.key == "blast"), source, {})
    assert work.table("key_blocks")["blast"]["ppv_mm_s"] > 0


def test_a_linked_charge_is_rounded_down_in_its_box_as_it_is_at_its_source():
    boxes = {box.label: box.value for box in page_of("bench", opened(QUARRY)).number_input}
    assert boxes["Allowed charge per delay (kg), exact"] == 241  # of 241.6 kg
