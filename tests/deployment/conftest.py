import shutil

import pytest

from small_project import run, tables_in, write_project


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    folder = write_project(tmp_path_factory.mktemp("finished"))
    run(folder).succeeded()
    return folder


@pytest.fixture(scope="session")
def right_tables(finished):
    """The tables of a run that nothing disturbed."""
    tables = tables_in(finished / "out")
    assert len({name.partition("/")[0] for name in tables} - {"inputs"}) == 6
    return tables


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "a copy")
