import pytest
from hypothesis import settings

pytest.register_assert_rewrite("support")

from support import SHARED, require  # noqa: E402

settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of the papers' inputs and the reference results, which tests read in place."""
    require((SHARED / "mirror").is_dir(), "the papers' inputs and reference results in ../shared")
    return SHARED
