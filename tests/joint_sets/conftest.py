import pytest

from rockrel_core.study.document import Study


@pytest.fixture
def read(tmp_path):
    """The JSON result of a survey file with this text."""

    def run(text, **keys):
        (tmp_path / "survey.csv").write_bytes(text.encode())
        table = {"data": "survey.csv", "sets": 1} | keys
        return Study({"joint_sets": table}, folder=tmp_path).run("joint_sets").as_json()

    return run
