import pytest

from tests.reports.support import make_plants


@pytest.fixture(scope="session")
def plants(tmp_path_factory):
    return make_plants(tmp_path_factory.mktemp("reported"))
