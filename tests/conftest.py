from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

REAL_EXPORTS = Path(__file__).parents[2] / "shared" / "exports"


def pytest_collection_modifyitems(items):
    """The slow ones first, so that no worker is left alone with them at the end."""
    slow = ["windows", "watching", "reports"]
    items.sort(key=lambda item: [*slow, item.path.parent.name].index(item.path.parent.name))


@pytest.fixture(scope="session")
def real_exports():
    """Real vendor files. They belong to others, so they lie beside the checkout, never in it."""
    if not REAL_EXPORTS.is_dir():
        pytest.skip("the real vendor files are not beside this checkout")
    return REAL_EXPORTS


@pytest.fixture
def lab(tmp_path):
    from tests.lab import Lab

    return Lab(tmp_path / "lab")


@pytest.fixture(scope="module")
def browser():
    from tests.viewers import chromium

    with chromium() as running:
        yield running
