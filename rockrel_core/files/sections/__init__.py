"""The lines of a cross-section, from a DXF drawing or a table of points."""

from rockrel_core.errors import InputError
from rockrel_core.files.sections import dxf, points
from rockrel_core.files.sections.drawing import METRES_IN, Drawing
from rockrel_core.files.tables import Choices

__all__ = ["MAX_BYTES", "METRES_IN", "Drawing", "is_table", "points", "read_section"]

MAX_BYTES = 10 * 2**20
_DWG = b"AC10"


def is_table(data: bytes) -> bool:
    """Whether the file would be read as a table of points."""
    return len(data) <= MAX_BYTES and not (data.startswith(_DWG) or dxf.is_dxf(data))


def read_section(data: bytes, choices: Choices | None = None) -> Drawing:
    """`choices` apply to a table. A fault of the file itself is keyed `data`."""
    if len(data) > MAX_BYTES:
        problem = f"is over the {MAX_BYTES >> 20} MB limit. Export the section's lines alone."
        raise InputError("data", problem)
    if data.startswith(_DWG):
        raise InputError("data", "is a DWG drawing. Save it as DXF.")
    return points.read(data, choices or Choices()) if is_table(data) else dxf.read(data)
