"""The lines of a DXF drawing, named by their CAD layers."""

import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from rockrel_core.arrays import Array
from rockrel_core.errors import InputError
from rockrel_core.files.sections.drawing import (
    MAX_POINTS,
    Drawing,
    NamedLines,
    along_section,
    check_line_count,
    check_point_count,
    opened,
)

MAX_PIECES = 10_000
_BINARY = b"AutoCAD Binary DXF"
_FIRST_SECTION = re.compile(rb"(?m)^(?:\xef\xbb\xbf)?[ \t]*0[ \t]*\r?\n[ \t]*SECTION\s")
_PIECE = re.compile(rb"\n(?:LINE|LWPOLYLINE|POLYLINE|ARC|SPLINE)\r?\n")
_LINE_KINDS = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "SPLINE")
_UNIT_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 21: "ft"}
# Shares of a piece's or the drawing's size: the error of a flattened curve, and a gap that closes.
_SAG = 1e-4
_GAP = 1e-6
_FARTHEST = 1e12


def is_dxf(data: bytes) -> bool:
    return data.startswith(_BINARY) or bool(_FIRST_SECTION.search(data[:4096]))


def read(data: bytes) -> Drawing:
    """Model space only. Pieces that meet end to end on one layer are joined."""
    _check_piece_count(len(_PIECE.findall(data)))
    try:
        document = _load(data)
        pieces, skipped = _pieces(document)
    except InputError:
        raise
    except Exception:  # a damaged drawing makes ezdxf raise errors of many kinds
        raise InputError("data", "is a damaged DXF drawing. Export it again.") from None
    notes = []
    if skipped:
        kinds = ", ".join(f"{count:,} {kind[:20]}" for kind, count in skipped.most_common(6))
        explode = " Explode a block (INSERT) to use its lines." if "INSERT" in skipped else ""
        notes.append(f"Left out because they are not lines: {kinds}.{explode}")
    if not pieces:
        problem = "holds no lines, polylines, arcs or splines in its model space."
        raise InputError("data", " ".join([problem, *notes]))
    if not all(np.abs(points).max() < _FARTHEST for _, points in pieces):
        raise InputError("data", "has a coordinate that is not a usable number. Export it again.")
    size = float(np.ptp(np.vstack([points for _, points in pieces]), axis=0).max())
    if any(np.ptp(points[:, 2]) > _GAP * size for _, points in pieces):
        flat, note = along_section(pieces)
        notes.append(note)
    else:
        flat = [(layer, points[:, :2]) for layer, points in pieces]
    lines = _joined_by_layer(flat, _GAP * size)
    check_line_count(len(lines))
    return Drawing.of(opened(lines), _UNIT_CODES.get(document.header.get("$INSUNITS", 0)), notes)


def _check_piece_count(count: int) -> None:
    if count > MAX_PIECES:
        problem = f"holds {count:,} lines, and the limit is {MAX_PIECES:,} before they are joined."
        raise InputError("data", f"{problem} Export the section's lines alone.")


def _load(data: bytes) -> Any:
    # ezdxf takes half a second to import.
    from ezdxf import recover
    from ezdxf.document import Drawing as Document
    from ezdxf.lldxf.tagger import binary_tags_loader

    if data.startswith(_BINARY):
        return Document.load(binary_tags_loader(data))
    # The recovering reader accepts a file that was cut short, and part of a slope is no slope.
    if b"EOF" not in data[-200:]:
        raise InputError("data", "is a DXF drawing whose end is missing. Export it again.")
    return recover.read(io.BytesIO(data.removeprefix(b"\xef\xbb\xbf")), errors="replace")[0]


def _pieces(document: Any) -> tuple[NamedLines, Counter[str]]:
    """Each line's layer and world coordinates, and a count of the other things drawn."""
    from ezdxf import path
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    pieces: list[tuple[str, Array]] = []
    skipped: Counter[str] = Counter()
    total = 0
    for entity in document.modelspace():
        kind = entity.dxftype()
        if kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
            kind = "MESH"
        if kind not in _LINE_KINDS:
            skipped[kind] += 1
            continue
        outline = path.make_path(entity)
        if not len(outline):
            continue
        size = float(np.ptp(np.array(outline.control_vertices()), axis=0).max())
        if size == 0:
            continue
        points = np.array([p.xyz for p in islice(outline.flattening(_SAG * size), MAX_POINTS + 1)])
        pieces.append((decode_dxf_unicode(entity.dxf.layer), points))
        total += len(points)
        check_point_count(total)
        _check_piece_count(len(pieces))
    return pieces, skipped


def _joined_by_layer(pieces: NamedLines, gap: float) -> NamedLines:
    by_layer: dict[str, list[Array]] = defaultdict(list)
    for layer, points in pieces:
        by_layer[layer].append(points)
    return [(layer, line) for layer, own in by_layer.items() for line in _joined(own, gap)]


def _joined(pieces: list[Array], gap: float) -> Iterator[Array]:
    """Chains of pieces, broken where three meet. Piece i has the ends 2i and 2i + 1."""
    from scipy.spatial import KDTree

    ends = np.vstack([piece[[0, -1]] for piece in pieces])
    distances, nearest = KDTree(ends).query(ends, k=3, distance_upper_bound=gap)
    in_a_pair = np.flatnonzero(np.isfinite(distances).sum(axis=1) == 2)
    meets = {int(end): int(nearest[end, :2].sum() - end) for end in in_a_pair}
    unused = set(range(len(pieces)))

    def onward(end: int) -> Iterator[Array]:
        while (entry := meets.get(end, -2)) // 2 in unused:
            unused.remove(entry // 2)
            yield pieces[entry // 2][:: -1 if entry % 2 else 1][1:]
            end = entry ^ 1

    for index, piece in enumerate(pieces):
        if index in unused:
            unused.remove(index)
            ahead = list(onward(2 * index + 1))
            behind = [part[::-1] for part in onward(2 * index)]
            yield np.vstack([*behind[::-1], piece, *ahead])
