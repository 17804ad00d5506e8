"""The project's overview or, with no project, what each page answers."""

import streamlit as st

from rockrel_core import __version__
from rockrel_core.dashboard import answer_view, controls, overview
from rockrel_core.dashboard.state import workspace
from rockrel_core.dashboard.text import plain
from rockrel_core.study.answer import TERMS

work = workspace()
with st.sidebar:
    overview.recent_work(work)
    st.subheader("Reading the results", anchor=False)
    st.markdown(answer_view.bullets(list(TERMS.values())))

if work.cases:
    st.title(plain(work.title or "Your project"), anchor=False)
    overview.details(work)
    overview.cases(work)
    with controls.panel("Add another analysis", "jobs") as is_open:
        if is_open:
            overview.jobs()
else:
    st.title("How likely is it to go wrong?", anchor=False)
    st.markdown(
        "Choose a question. Each page opens on a worked example. Change its inputs in the "
        "sidebar or start your own, then save the study or download the report."
    )
    overview.jobs()
st.caption(
    f"RockRel {__version__} is a design aid, not a substitute for an engineer's judgement. "
    "Its probabilities cover the scatter you enter, not what the model or the survey leaves out."
)
