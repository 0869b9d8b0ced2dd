import pytest

from tests.watching.harness import QUICK, Watch, text_of


@pytest.fixture
def watch(lab):
    """Not yet started, on a calibrated lab."""
    lab.configure(QUICK)
    lab.calibrate()
    watch = Watch(lab)
    yield watch
    watch.kill()
    assert "Traceback" not in text_of(watch.output) + watch.log
