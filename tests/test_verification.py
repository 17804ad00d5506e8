import pytest

from benchmarks import verification


@pytest.mark.slow
@pytest.mark.parametrize(
    "subject", verification.subjects(), ids=lambda m: m.__name__.split(".")[-1]
)
def test_agrees_with_published_and_independent_values(subject):
    checks = list(subject.checks())
    assert checks
    assert [check for check in checks if not check.agrees] == []
