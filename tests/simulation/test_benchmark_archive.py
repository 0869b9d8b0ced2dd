import openpyxl
import pytest

from benchmarks import archive, baseline
from sample_exports import simulation as lab


@pytest.mark.filterwarnings("ignore:The xlrd engine")
def test_the_baseline_finds_the_archives_true_rrfs(tmp_path):
    settings = archive.write_archive(tmp_path, 34)
    assert len(list(tmp_path.rglob("REPORT01.xls"))) == 34
    baseline.reprocess(settings, tmp_path / "out")
    for instrument, true_rrf in archive.INSTRUMENT_RRF.items():
        (report,) = (tmp_path / "out").glob(f"{instrument} *.xlsx")
        book = openpyxl.load_workbook(report)
        _, *calibration = book["Calibration"].values
        # Four standard errors of three injections with 0.8 % noise.
        assert {name: rrf for name, rrf, _ in calibration} == pytest.approx(true_rrf, rel=0.019)
        _, *results = book["Results"].values
        first = [sample for sample, *_ in results].index("PB-2")
        found = {name: ethanol_is for _, name, ethanol_is, *_ in results[first : first + 9]}
        assert found == pytest.approx(lab.PB_2, rel=0.026)
