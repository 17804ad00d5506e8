"""Checking the columns chosen in a monitoring log against the unused ones, and against physics.

A wrong column is usually wrong on the unsafe side: a whole shot's mass for the charge per delay,
or a forecast for the PPV. So any column that could be the same quantity leads to a question.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.files.tables import Choices, Layout, Wanted, doubts, evidence, headers
from rockrel_core.study.analyses.vibration import record_components
from rockrel_core.study.analyses.vibration import record_words as said

_MAIN = ("distance", "charge", "ppv")
# Seldom fired on one delay, even in a large open pit.
_HEAVY_KG = 1000
_USUAL_DB = (70, 160)
# A column in one of these is a charge or a particle velocity, whatever else its header says.
_TELLING_UNITS = {"kg", "lb", "mm/s", "cm/s", "in/s"}
_WEIGHTED_LEVEL = re.compile(r"(?i)db\s*[(\[]?\s*[ac]\b")


def review(layout: Layout, wanted: Mapping[str, Wanted], choices: Choices) -> None:
    _free_measurements(layout, choices)
    record_components.match(layout, wanted, choices)
    _keep_plain_labels(layout, wanted, choices)
    _check_overpressure(layout, wanted["overpressure"], choices)
    if not all(key in layout.columns for key in _MAIN):
        return
    log = _Log.of(layout, wanted)
    for key, weigh in (("distance", log.weigh_distance), ("charge", log.weigh_charge)):
        if doubts.is_guessed(layout, wanted[key], choices):
            weigh()
    if doubts.is_guessed(layout, wanted["ppv"], choices):
        log.weigh_ppv()
    else:
        log.note_larger_speeds()


def _free_measurements(layout: Layout, choices: Choices) -> None:
    """A column of decimal numbers names no place, even under "Monitor reading"."""
    for key in ("site", "station"):
        column = layout.columns.get(key)
        if column is not None and key not in choices.columns:
            is_measured = np.mean(layout.sample.numbers[column] % 1 > 0) > 0.5
            layout.assign(key, None if is_measured else column)


def _keep_plain_labels(layout: Layout, wanted: Mapping[str, Wanted], choices: Choices) -> None:
    """A shot or a date is read only under a header that says nothing else: not "Blast size"."""
    for want in (wanted["shot"], wanted["date"]):
        if want.key in choices.columns:
            continue
        taken = {column for key, column in layout.columns.items() if key != want.key}
        ranks = {
            column: fit.rank
            for column, header in enumerate(layout.headers)
            if column not in taken and not header.unit and layout.sample.filled(column)
            if (fit := headers.fit(header, want)) and not headers.unknown_words(header, want)
        }
        layout.assign(want.key, min(ranks, key=ranks.__getitem__, default=None))


def _check_overpressure(layout: Layout, want: Wanted, choices: Choices) -> None:
    if want.key in choices.columns:
        return
    taken = {column for key, column in layout.columns.items() if key != want.key}
    offered, ranks = headers.units_for(want.unit), {}
    for column, header in enumerate(layout.headers):
        fit = headers.fit(header, want)
        is_measured = layout.sample.is_numeric(column) and column not in taken
        if not fit or not is_measured or record_components.is_setting(layout, column):
            continue
        values = layout.sample.numbers[column]
        is_weather = header.unit in offered[1:] and np.nanmin(values) > 0.9 * np.nanmax(values)
        if is_weather and fit.rank > 0:
            continue
        if _WEIGHTED_LEVEL.search(header.text):
            layout.assumed.append(
                f"{layout.title(column)} is a weighted noise level, so it was not read as air "
                "overpressure."
            )
        elif header.unit in offered:
            ranks[column] = (fit.rank, offered.index(header.unit))
        elif fit.rank == 0:
            ranks[column] = (fit.rank, len(offered))
    best = [column for column, rank in ranks.items() if rank == min(ranks.values())]
    layout.assign(want.key, best[0] if len(best) == 1 else None)
    if len(best) > 1:
        doubts.ask_which(layout, want, best)
    elif best:
        if ranks[best[0]][0] or doubts.not_understood(layout, want):
            doubts.note_as_taken(layout, want)
        is_level = _USUAL_DB[0] < np.nanmedian(layout.sample.numbers[best[0]]) < _USUAL_DB[1]
        if not (is_level or layout.headers[best[0]].unit or want.key in choices.units):
            problem = f"{layout.title(best[0])} gives no unit. Say if it is dB, Pa, kPa or psi."
            layout.ask(f"units.{want.key}", problem)


@dataclass
class _Log:
    """The natural logarithms of the chosen columns' first values. `ppv` is the largest one's."""

    layout: Layout
    wanted: Mapping[str, Wanted]
    distance: Array
    charge: Array
    ppv: Array
    components: int

    @classmethod
    def of(cls, layout: Layout, wanted: Mapping[str, Wanted]) -> "_Log":
        def logs(key: str) -> Array:
            return evidence.logs(doubts.values_in_si(layout, layout.columns[key], wanted[key]))

        speeds = {
            layout.columns[k]: k for k in ("ppv", *record_components.KEYS) if k in layout.columns
        }
        largest = np.fmax.reduce([logs(key) for key in speeds.values()])
        return cls(layout, wanted, logs("distance"), logs("charge"), largest, len(speeds))

    def weigh_distance(self) -> None:
        layout, want = self.layout, self.wanted["distance"]
        doubt = doubts.not_understood(layout, want)
        chosen = layout.headers[layout.columns[want.key]]
        rivals = []
        for column, values in self._others(want, want.never).items():
            header = layout.headers[column]
            power = evidence.power_between(values, self.distance, self.charge)
            if 0.2 < power < 0.7:
                why = (
                    "it is that column divided by a root of the charge, so it is a scaled distance"
                )
                doubts.ask_to_confirm(
                    layout, want, why.replace("that column", layout.title(column))
                )
                return
            if power < -0.2:  # the chosen distance, scaled
                continue
            fit = headers.fit(header, want)
            is_other = headers.holds_any(header, said.OTHER_THINGS)
            if fit and doubt:
                is_alike = True
            elif fit and fit.rank == 0:
                is_alike = evidence.is_near(values, self.distance, 10)
            else:
                closeness = 0.95 if is_other else 0.5 if header.unit or fit else 0.9
                is_alike = evidence.is_near(values, self.distance, 4)
                is_alike &= evidence.moves_with(values, self.distance, closeness)
            is_copy = header.unit != chosen.unit and evidence.agree(values, self.distance)
            is_better = not is_other and self._fits_far_better(values, self.charge)
            if (is_alike and not is_copy) or is_better:
                rivals.append(column)
        self._conclude(want, rivals, doubt, is_borne_out=self._is_borne_out(want))

    def weigh_charge(self) -> None:
        layout, want = self.layout, self.wanted["charge"]
        chosen = layout.headers[layout.columns[want.key]]
        doubt = doubts.not_understood(layout, want)
        is_per_delay = headers.holds_any(chosen, said.PER_DELAY)
        is_per_delay &= chosen.unit is not None or chosen.name != ("mic",)  # or a microphone
        other_things = f"{said.SCALED}|{said.DISTANCE}|{said.OTHER_THINGS}"
        rivals = []
        for column, values in self._others(want, said.DERIVED, other_things).items():
            header = layout.headers[column]
            fit = headers.fit(header, want)
            is_specific = headers.units_in(header.aside, "m") or header.aside.endswith("/t")
            if is_specific or evidence.agree(values, self.charge):  # such as kg/m³
                continue
            if is_per_delay and not doubt:
                is_alike = bool(fit) and headers.holds_any(header, said.PER_DELAY)
            elif headers.holds_any(header, said.WHOLE_SHOT):
                is_alike = False
            elif header.unit or fit or headers.units_in(header.text, "kg"):
                is_alike = True
            else:
                is_alike = evidence.moves_with(values, self.charge, 0.7)
                is_alike &= evidence.is_near(values, self.charge, 100)
                is_alike |= self._could_be_one_delay(values)
            if is_alike or self._fits_far_better(self.distance, values):
                rivals.append(column)
        fit = headers.fit(chosen, want)
        is_any_mass = fit is not None and fit.rank in (2, 3)
        if is_any_mass and self._is_heavy():
            doubt = doubt or "its masses are large enough to be those of whole shots"
        elif not is_per_delay and (holes := self._count_of_holes()):
            doubt = doubt or f"it grows with {holes}, as the mass of a whole shot would"
        elif (is_any_mass or (self._is_heavy() and not is_per_delay)) and not rivals:
            doubts.note_as_taken(layout, want)
        self._conclude(want, rivals, doubt, is_borne_out=is_per_delay and bool(chosen.unit))

    def _is_heavy(self) -> bool:
        return bool(evidence.typical(self.charge) > np.log(_HEAVY_KG))

    def _could_be_one_delay(self, values: Array) -> bool:
        """Whether a column could be a part of the chosen mass, which is then the whole shot's."""
        is_part = not np.any(values > self.charge) and evidence.is_near(values, self.charge, 100)
        rival = values / 2 - self.distance
        chosen = self.charge / 2 - self.distance
        return is_part and (self._is_heavy() or evidence.explains_better(self.ppv, rival, chosen))

    def _count_of_holes(self) -> str:
        """The title of a count of holes or delays that the charge follows closely, or ""."""
        for column in self.layout.unused():
            header = self.layout.headers[column]
            counts = evidence.logs(self.layout.sample.numbers[column])
            is_count = not header.unit and headers.holds_any(header, said.COUNTS)
            is_of_a_shot = not headers.holds_any(header, said.PER_DELAY)
            if is_count and is_of_a_shot and evidence.moves_with(counts, self.charge, 0.8):
                return self.layout.title(column)
        return ""

    def weigh_ppv(self) -> None:
        layout, want = self.layout, self.wanted["ppv"]
        column = layout.columns[want.key]
        fit = headers.fit(layout.headers[column], want)
        is_component = self.components > 1 or not fit or fit.rank == len(want.names) - 1
        doubt = "" if is_component else doubts.not_understood(layout, want)
        if record_components.is_setting(layout, column):
            oddity = "it hardly changes, like a trigger level or a limit"
        elif self._is_calculated(self.ppv):
            oddity = "it follows from the distance and the charge with no scatter, like a forecast"
        else:
            oddity = ""
        is_sure = not doubt and not oddity and (self.components >= 3 or not is_component)
        rivals = [
            other
            for other, values in self._other_speeds(is_odd=bool(oddity)).items()
            if not is_sure or self._could_govern(values)
        ]
        rivals += [] if is_sure else self._failed_speeds()
        if (labels := record_components.has_a_row_for_each(layout)) is not None:
            why = f"{layout.title(labels)} gives each component a row, and only the largest counts"
            doubts.ask_to_confirm(layout, want, why)
        elif rivals:
            hint = "If they are components, choose one as the PPV and the rest as the others."
            why = f"The first choice was {layout.title(column)}, but {oddity}." if oddity else hint
            doubts.ask_which(layout, want, [column, *rivals], why)
        elif doubt:
            self._conclude(want, [], oddity or doubt, not oddity and self._is_borne_out(want))
        elif oddity:
            layout.assumed.append(f"Check that {layout.title(column)} was measured: {oddity}.")

    def note_larger_speeds(self) -> None:
        for column, values in self._other_speeds(is_odd=False).items():
            if self.layout.headers[column].unit and self._could_govern(values):
                self.layout.assumed.append(
                    f"{self.layout.title(column)} was not read, and in some rows it exceeds the "
                    "PPV. Limits apply to the largest component."
                )

    def _conclude(self, want: Wanted, rivals: list[int], doubt: str, is_borne_out: bool) -> None:
        if rivals:
            doubts.ask_which(self.layout, want, [self.layout.columns[want.key], *rivals])
        elif doubt and is_borne_out:
            doubts.note_as_taken(self.layout, want)
        elif doubt:
            doubts.ask_to_confirm(self.layout, want, doubt)

    def _others(self, want: Wanted, never: str, other_things: str = "") -> dict[int, Array]:
        """The unused columns that neither their unit nor their name rules out."""
        others = {}
        for column in self.layout.unused():
            header = self.layout.headers[column]
            # A last letter outside brackets may be a label, as in "Site T".
            is_label = len("".join(headers.words(header.text)[-1:])) == 1 and "(" not in header.text
            has_other_unit = header.unit not in (None, *headers.units_for(want.unit))
            if (has_other_unit and not is_label) or headers.holds_any(header, never):
                continue
            mentioned = headers.units_in(header.text, str(want.unit))
            is_plain = not _TELLING_UNITS.isdisjoint(mentioned) or headers.fit(header, want)
            if is_plain or not headers.holds_any(header, other_things):
                others[column] = evidence.logs(doubts.values_in_si(self.layout, column, want))
        return others

    def _other_speeds(self, is_odd: bool) -> dict[int, Array]:
        """The unused columns that could be measured particle velocities."""
        layout, want = self.layout, self.wanted["ppv"]
        other_things = f"{said.OTHER_THINGS}|{said.DISTANCE}"
        speeds = {}
        for column, values in self._others(
            want, f"{said.DERIVED}|{said.SETTING}", other_things
        ).items():
            header = layout.headers[column]
            if headers.holds_any(header, said.VECTOR_SUM) and not is_odd:
                continue
            if record_components.is_setting(layout, column) or self._is_calculated(values):
                continue
            if header.unit in headers.units_for(want.unit) or headers.fit(header, want):
                is_alike = is_odd or evidence.is_near(values, self.ppv, 50)
            elif is_odd or not self._attenuates(self.ppv):
                is_alike = self._attenuates(values)
            else:
                is_alike = evidence.moves_with(values, self.ppv, 0.8)
                is_alike &= evidence.is_near(values, self.ppv, 5)
            if is_alike and not evidence.agree(values, self.ppv):
                speeds[column] = values
        return speeds

    def _failed_speeds(self) -> list[int]:
        """The unused columns of speeds that hold a spreadsheet's errors."""
        layout = self.layout
        return [
            column
            for column, header in enumerate(layout.headers)
            if header.unit in headers.units_for("mm_s") and column not in layout.columns.values()
            if not layout.sample.is_numeric(column)
            and any(text.startswith("#") for text in layout.sample.filled(column))
        ]

    def _could_govern(self, values: Array) -> bool:
        """Whether a column exceeds the PPV, other than as the vector sum of three components."""
        excess = (values - self.ppv)[np.isfinite(values - self.ppv)]
        is_vector_sum = self.components >= 3 and bool(
            np.all((excess > -evidence.ROUNDING) & (excess < np.log(3) / 2 + evidence.ROUNDING))
        )
        return bool(np.any(excess > evidence.ROUNDING)) and not is_vector_sum

    def _is_calculated(self, values: Array) -> bool:
        return evidence.follows_from(values, self.distance, self.charge)

    def _attenuates(self, speeds: Array) -> bool:
        return evidence.moves_with(speeds, self.charge / 2 - self.distance, 0.6)

    def _is_borne_out(self, want: Wanted) -> bool:
        has_unit = self.layout.headers[self.layout.columns[want.key]].unit is not None
        return has_unit and self._attenuates(self.ppv)

    def _fits_far_better(self, distance: Array, charge: Array) -> bool:
        chosen = self.charge / 2 - self.distance
        return evidence.explains_far_better(self.ppv, charge / 2 - distance, chosen)
