"""Blocks named for people, with the code beside the name."""

from collections.abc import Iterable

from rockrel_core.blocks.governing.checks import Check

SHAPE_WORDS = {"tetrahedron": "wedge", "prism": "prism", "slab": "slab", "face": "wedge"}
CODE_KEY = (
    "A block's code gives its joints, then a letter for each: U if the block lies above that "
    "joint, L if it lies below, and B if it lies between two joints of that set."
)


def listed(words: Iterable[object]) -> str:
    """Such as "1, 2 and 4"."""
    *first, last = map(str, words)
    return f"{', '.join(first)} and {last}" if first else last


def joints_text(joints: Iterable[int]) -> str:
    """Such as "joints 1 and 2", from positions that count from 0."""
    numbers = [joint + 1 for joint in joints]
    return f"joint{'s' * (len(numbers) > 1)} {listed(numbers)}"


def name(position: str, kind: str, joints: Iterable[int]) -> str:
    """Such as "roof wedge, joints 1, 2 and 4"."""
    return f"{position} {SHAPE_WORDS[kind]}, {joints_text(joints)}"


def shape_of(check: Check) -> str:
    """Such as "roof wedge"."""
    return f"{check.position} {SHAPE_WORDS[check.kind]}"


def bolts_of(check: Check) -> str:
    return f"{check.bolts or 'no'} anchored bolt{'s' * (check.bolts > 1)}"


def name_of(check: Check) -> str:
    return name(check.position, check.kind, check.sides)


def code_of(check: Check) -> str:
    """Such as "1-2-3:LLB"."""
    sides = check.sides
    return f"{'-'.join(str(joint + 1) for joint in sides)}:{''.join(sides.values())}"


def motion_of(check: Check) -> str:
    if check.sliding_on:
        return f"slides on {joints_text(check.sliding_on)}"
    return "cannot move" if check.mode == "stable" else check.mode
