"""A synthetic section, and DXF drawings of it."""

import io

import ezdxf

GROUND = [[0, 100], [20, 100], [30, 110], [36, 110], [46, 120], [80, 120]]
SEAM_TOP = [[0, 101], [80, 109]]
SEAM_BASE = [[0, 100.5], [80, 108.5]]
WATER = [[0, 98], [80, 104]]


def dxf(draw, *, version="R2010", binary=False, units=0) -> bytes:
    """`draw` adds the entities to the model space."""
    document = ezdxf.new(version, units=units)
    draw(document.modelspace())
    stream = io.BytesIO() if binary else io.StringIO()
    document.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else document.encode(stream.getvalue())


def pit_wall(space, scale=1.0):
    lines = {"Seam base": SEAM_BASE, "Topo": GROUND, "Seam top": SEAM_TOP, "Water": WATER}
    for layer, points in lines.items():
        scaled = [(x * scale, level * scale) for x, level in points]
        space.add_polyline2d(scaled, dxfattribs={"layer": layer})
