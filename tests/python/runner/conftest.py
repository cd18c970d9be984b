import pytest

from nightly import copy_of, write_project


@pytest.fixture(scope="session")
def first_night(tmp_path_factory):
    return write_project(tmp_path_factory.mktemp("first_night")).build()


@pytest.fixture
def nightly(first_night, tmp_path):
    """A copy of the built project, which a test may change."""
    return copy_of(first_night, tmp_path)
