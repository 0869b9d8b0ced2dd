import re
from contextlib import suppress
from dataclasses import replace

import pytest

from gc_exports import read_export
from gc_exports.errors import ExportError
from gc_exports.records import Peak, Signal
from sample_exports import simulation as lab

GCMS = "[Header]\nData File Name\ta.qgd\n\n"


@pytest.fixture
def text(run, tmp_path):
    signal = Signal("FID1", (Peak("2,3-butanediol; meso", 3.5, 2.0), *run.signals[0].peaks))
    runs = [replace(run, signals=(signal,), sample="Vodka, 1; a"), run]
    return lab.write_shimadzu(runs, tmp_path / "clean.txt").read_text("cp1251")


@pytest.mark.parametrize("separator", ";,")
def test_names_may_hold_the_separator(text, save, separator):
    clean = read_export(save(text)).injections
    assert clean[0].signals[0].peaks[0].name == "2,3-butanediol; meso"
    assert read_export(save(text.replace("\t", separator))).injections == clean


def test_decimal_commas_in_utf16(text, save):
    commas = re.sub(r"(\d)\.(\d)", r"\1,\2", text)
    assert read_export(save(commas, encoding="utf-16")).injections == (
        read_export(save(text)).injections
    )


def test_a_lost_peak_or_run_heading_is_noticed(text, save):
    first, _, second = text.rpartition("[Header]")
    for damaged in (re.sub(r"\n2\t5\.708.*", "", text), first + second):
        with pytest.raises(ExportError, match="damaged"):
            read_export(save(damaged))


def test_compound_results_serve_where_the_peak_table_was_not_exported(text, save):
    found = read_export(save(re.sub(r"(?s)\[Peak Table.*?\n\n", "", text))).injections[1]
    assert [peak.name for peak in found.signals[0].peaks] == [*lab.VODKA, "ethanol"]


def test_an_unnamed_dip_is_dropped(text, save):
    found = read_export(save(text.replace("\t3000\t", "\t-3000\t"))).injections[1]
    assert [peak.name for peak in found.signals[0].peaks] == [*lab.VODKA, "ethanol"]


def test_a_peak_table_has_a_signal_for_each_ion_and_the_targets_are_one(save):
    text = GCMS + (
        "[MC Peak Table]\n# of Peaks\t2\nMass\tTIC\nPeak#\tRet.Time\tMass\tArea\tName\n"
        "1\t7.474\tTIC\t900\tmethanol\n2\t8.030\t47.00\t500\tethanol\n\n"
        "[MS Quantitative Results]\n# of IDs\t3\nID#\tName\tMass\tRet.Time\tArea\n"
        "1\tmethanol\t31.00\t7.474\t300\n2\tethanol\t47.00\t8.030\t500\n"
        "3\tacetal\t45.00\tNot Identified\t\n\n"
    )
    signals = read_export(save(text)).injections[0].signals
    assert [(s.name, [peak.area for peak in s.peaks], s.not_found) for s in signals] == [
        ("MS TIC", [900], ()),
        ("MS m/z 47", [500], ()),
        ("MS target ions", [300, 500], ("acetal",)),
    ]


def test_no_cut_changes_a_peak(text, save):
    text = text[text.rindex("[Header]") :]
    (whole,) = read_export(save(text)).injections
    for end in range(text.index("[Peak Table"), len(text)):
        with suppress(ExportError):
            (signal,) = read_export(save(text[:end])).injections[0].signals
            assert signal.peaks == whole.signals[0].peaks
