import shutil

import pytest

from small_project import run, tables_in, write_project


@pytest.fixture(scope="session")
def finished(built_once):
    return built_once("small project", lambda folder: run(write_project(folder)).succeeded())


@pytest.fixture(scope="session")
def right_tables(finished):
    """The tables of a run that nothing disturbed."""
    tables = tables_in(finished / "out")
    assert len({name.partition("/")[0] for name in tables} - {"inputs"}) == 6
    return tables


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "a copy")
