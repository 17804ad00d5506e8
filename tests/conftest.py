import pytest


@pytest.fixture(scope="session", autouse=True)
def work_kept_out_of_the_users_folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ROCKREL_HOME", str(tmp_path_factory.mktemp("home")))
        yield
