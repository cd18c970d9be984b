import pytest

from popest.report.document import write_report
from report_support import CONFIG, Page, write_country, write_deaths, write_studies
from support import Project


@pytest.fixture(scope="session")
def whole(tmp_path_factory):
    """Built three times, so that 2019's deaths are revised from 8 to 10, and then to 14."""
    project = write_studies(write_country(Project(tmp_path_factory.mktemp("whole"))))
    (project.folder / "popest.secret").write_text("a secret for the tests of the report")
    for deaths in (8, 10, 14):
        write_deaths(project, deaths)
        project.build(CONFIG)
    return project


@pytest.fixture(scope="session")
def page(whole):
    return Page(write_report(whole.folder).path)
