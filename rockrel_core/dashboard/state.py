"""A tab's workspace, kept in step with its file on disk and with any other tab on the project."""

import streamlit as st

from rockrel_core.dashboard import store
from rockrel_core.dashboard.history import Content, History, merged
from rockrel_core.dashboard.recent import Recent
from rockrel_core.dashboard.visitor import visitor
from rockrel_core.dashboard.workspace import Workspace
from rockrel_core.errors import InputError
from rockrel_core.study.cases import Cases, title_of

__all__ = ["Workspace", "workspace"]

_PARAMETER = "work"
# With no cookie, the token in the address is the only key to a project, and nothing lists it.
_NO_COOKIE = "by-address"
_NOT_FOUND = (
    "This browser has no work saved under that address, so the examples are shown. Recent work "
    "is listed on the Home page, and a saved study opens from the Study menu."
)


class Session:
    """`messages` wait to be shown, and stay until the user has noted them."""

    def __init__(self, work: Workspace, token: str) -> None:
        self.work, self.file = work, store.ProjectFile(visitor() or _NO_COOKIE, token)
        self.messages: list[str] = []
        self.write_fault = ""
        self._stamp: store.Stamp | None = None
        self._stored = store.Stored(work.content(), {})

    @classmethod
    def resumed(cls, token: str | None) -> "Session":
        session = cls(Workspace(), token if token and store.is_token(token) else store.new_token())
        with store.LOCK:
            stored, stamp = session.file.read(), session.file.stamp()
        if stored is None:
            session = cls(Workspace(), store.new_token())
            session.messages += [_NOT_FOUND] if token else []
            return session
        work = session.work
        work.restore(stored.content)
        work.shown, work.history = dict(stored.shown), History(work.content())
        # A refresh starts a new session. While the server runs, the steps and views carry over.
        earlier = _LATEST.get(session.file.path)
        if earlier and earlier.history.present == stored.content:
            work.history, work.memory.latest = earlier.history.copy(), dict(earlier.memory.latest)
            work.open_panels, work.views = dict(earlier.open_panels), dict(earlier.views)
        session._stamp, session._stored = stamp, store.Stored(work.content(), dict(work.shown))
        return session

    def keep(self) -> None:
        """Take in what another tab changed, then write the work to disk."""
        work = self.work
        work.settle()
        with store.LOCK:
            if self.file.stamp() != self._stamp and (theirs := self.file.read()):
                self._take_in(theirs.content)
                self._stamp, self._stored = self.file.stamp(), theirs._replace(shown=work.shown)
            now = store.Stored(work.content(), dict(work.shown))
            if now != self._stored or self.write_fault:
                self._write(now)
        if self._stamp:
            _LATEST.put(self.file.path, work)
            if st.query_params.get(_PARAMETER) != self.file.token:
                st.query_params[_PARAMETER] = self.file.token

    def _write(self, now: store.Stored) -> None:
        try:
            self.file.write(now)
        except OSError as error:
            self.write_fault = (
                f"Your work cannot be kept on this computer ({error.strerror}). Use Save often: "
                "a refresh would lose it."
            )
            return
        self.write_fault, self._stamp, self._stored = "", self.file.stamp(), now

    def _take_in(self, theirs: Content) -> None:
        work, earlier = self.work, self._stored.content
        if theirs == earlier:
            return
        mine = work.content()
        both, clashed = merged(earlier, mine, theirs)
        try:
            Cases(both.cases).check()
            for names in both.comparisons:
                list(map(Cases(both.cases).find, names))
        except InputError:
            both, clashed = mine, True
        keys = {**earlier.cases, **theirs.cases}
        changed = [title_of(k) for k in keys if earlier.cases.get(k) != theirs.cases.get(k)]
        what = ", ".join(changed[:5]) or "the project's settings"
        outcome = "Its changes are now shown here too."
        if clashed:
            outcome = (
                "Your change here replaced one made there. Undo gives the other tab's version."
            )
        self.messages.append(f"Another tab changed {what}. {outcome}")
        work.history.record(theirs)
        work.history.record(both)
        work.restore(both)


_LATEST: Recent[Workspace] = Recent(16)


def session() -> Session:
    if "session" not in st.session_state:
        given = st.session_state.get("workspace")  # set by whatever embeds a page, such as a test
        fresh = Session(given, store.new_token()) if given else None
        st.session_state["session"] = fresh or Session.resumed(st.query_params.get(_PARAMETER))
    return st.session_state["session"]


def workspace() -> Workspace:
    return session().work


def switch_project(token: str | None) -> None:
    """Open another stored project, or with None start an empty one. This one stays on disk."""
    session().keep()
    st.session_state["session"] = Session.resumed(token)
    st.query_params.pop(_PARAMETER, None)
