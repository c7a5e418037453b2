import os

import pytest
from hypothesis import HealthCheck, settings

# Hundreds of processes import numpy and scipy, whose idle threads spin for a while in each.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# No deadline: the first example of a test may include compilation.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def shared_cache(tmp_path_factory):
    """One packing cache for all tests and their parallel workers, away from the user's own, as are the settings."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ANTAGON_CACHE_DIR", str(folder))
        patch.setenv("ANTAGON_CONFIG_DIR", str(base / "settings"))
        yield folder
