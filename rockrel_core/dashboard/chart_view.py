"""A chart in the browser.

`st.plotly_chart` builds its chart again whenever the figure changes, which is slow and resets a
3D camera. This view redraws in place. It also makes the images: Kaleido would need Chrome on the
server, and seconds an image.
"""

from importlib.resources import files

import plotly
import streamlit as st
from plotly.io.json import to_json_plotly
from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route

from rockrel_core.charts.plot import CONFIG, Chart, escape
from rockrel_core.files.export import file_stem

_LIBRARY = f"plotly-{plotly.__version__}.js"
_SCRIPT = (files(__package__) / "chart_view.js").read_text(encoding="utf-8")
_FRAME = """<figure class="chart">
<div class="chart-head"><b class="chart-title"></b>
<button data-format="png">PNG</button><button data-format="svg">SVG</button></div>
<div class="chart-plot"></div><figcaption></figcaption></figure>"""


def _library(request: Request) -> FileResponse:
    path = str(files("plotly") / "package_data" / "plotly.min.js")
    cached = {"Cache-Control": "max-age=31536000, immutable"}
    return FileResponse(path, media_type="text/javascript", headers=cached)


# Pages ask for it beside their own address, so it is found under any base path.
ROUTES = [Route(f"/{{base:path}}{_LIBRARY}", _library)]


def show(drawn: Chart, key: str) -> None:
    sent = {
        "figure": drawn.figure(),
        "config": CONFIG,
        "library": _LIBRARY,
        "title": drawn.title,
        "image_title": escape(drawn.title),
        "caption": drawn.caption,
        "file": file_stem(drawn.title),
        "view": repr(drawn.meaning),
    }
    view = st.components.v2.component("chart", html=_FRAME, js=_SCRIPT, isolate_styles=False)
    view(key=key, data=to_json_plotly(sent).encode())
