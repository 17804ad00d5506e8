"""The table reader: ten times the rows should cost about ten times the time."""

import io
from contextlib import suppress

import numpy as np
import pandas as pd

from benchmarks.timing import best_seconds, report
from rockrel_core.errors import InputError
from rockrel_core.files.tables import MAX_ROWS, Wanted, read_table
from rockrel_core.study.analyses.vibration import record_file

WANTED = [
    Wanted("distance", "Distance", ["distance"], "m"),
    Wanted("charge", "Charge", ["charge"], "kg"),
    Wanted("ppv", "PPV", ["ppv"], "mm_s"),
]


def synthetic_log(rows: int, separator: str, decimal: str) -> bytes:
    values = np.random.default_rng(1).uniform(1, 900, (rows, 3)).round(2)
    frame = pd.DataFrame(values, columns=["Distance (m)", "Charge (kg)", "PPV (mm/s)"])
    return frame.to_csv(index=False, sep=separator, decimal=decimal).encode()


def seconds(data: bytes) -> float:
    return best_seconds(lambda: read_table(data, WANTED), 2)


def main() -> None:
    for name, separator, decimal in (("Plain CSV", ",", "."), ("Decimal commas", ";", ",")):
        small, large = (synthetic_log(rows, separator, decimal) for rows in (100_000, MAX_ROWS))
        ours = seconds(large)
        report(f"{name}, a million rows over 100,000", ours / seconds(small))
        print(f"{name}, a million rows: {ours:.2g} s")
    plain = synthetic_log(100_000, ",", ".")
    peer = best_seconds(lambda: pd.read_csv(io.BytesIO(plain)))
    print(f"Plain CSV, time over that of pandas.read_csv: {seconds(plain) / peer:.2g}")
    log = best_seconds(lambda: record_file.table_of(read_table(plain, record_file.WANTED)), 2)
    report("Weighing a log's columns, over reading alone", log / seconds(plain))
    too_long = large + b"1;2;3\n" * 1000

    def refuse() -> None:
        with suppress(InputError):
            read_table(too_long, WANTED)

    report("Refusing over reading a million rows", best_seconds(refuse) / ours)


if __name__ == "__main__":
    main()
