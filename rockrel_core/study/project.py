"""The details of a project, as the report's first page gives them."""

from rockrel_core.study.spec import Spec, field

MAX_LINE = 200
MAX_NOTES = 5000


class ProjectSpec(Spec):
    client: str = field("Client", "", max_length=MAX_LINE)
    site: str = field("Site", "", max_length=MAX_LINE)
    author: str = field("Author", "", max_length=MAX_LINE)
    checker: str = field("Checker", "", max_length=MAX_LINE)
    revision: str = field("Revision", "", max_length=MAX_LINE)
    notes: str = field("Notes", "", max_length=MAX_NOTES)
