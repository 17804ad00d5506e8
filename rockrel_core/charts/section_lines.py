"""The lines of an imported drawing, as the file has them."""

from rockrel_core.charts import palette
from rockrel_core.charts.plot import Axis, Plot
from rockrel_core.files.sections import Drawing


def drawing_lines(drawing: Drawing) -> Plot:
    plot = Plot(
        "Lines in the file",
        Axis("x, in the file's unit"),
        Axis("Level"),
        equal=True,
        height=340,
    )
    for index, (name, line) in enumerate(drawing.lines.items()):
        plot.line(name, line[:, 0], line[:, 1], palette.series(index), dash=palette.dash(index))
    return plot
