"""Launcher for `streamlit run app.py`."""

from importlib.resources import files

import streamlit as st

from rockrel_core import serving
from rockrel_core.dashboard.chart_view import ROUTES
from rockrel_core.dashboard.visitor import MIDDLEWARE

serving.stop_address_lookups()

# Calling st.navigation here, beside pages/, would break links to a page on a cold server.
app = st.App(
    str(files("rockrel_core") / "dashboard" / "router.py"), routes=ROUTES, middleware=MIDDLEWARE
)
