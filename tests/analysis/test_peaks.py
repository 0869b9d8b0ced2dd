"""Which peak is what: by name, by size, by time, and from the trace."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from ethanol_is.sample_exports import simulation as sim
from ethanol_is.sample_exports.simulation import RETENTION_MIN, VODKA, WHISKY, inject, inject_all
from gc_exports.records import Peak, Signal
from tests.lab import STANDARDS, day

PUBLISHED = json.loads(
    (Path(__file__).parents[1] / "reference/published_examples.json").read_bytes()
)


def with_peaks(run, change):
    (signal,) = run.signals
    return replace(run, signals=(replace(signal, peaks=tuple(change(signal.peaks))),))


def renamed(run, **names):
    return with_peaks(
        run, lambda peaks: [replace(p, name=names.get(p.name, p.name)) for p in peaks]
    )


def result_of(lab, run, compound="methanol"):
    lab.calibrate()
    lab.write("day", [run])
    lab.reprocess()
    return lab.row(run.sample, compound)


def write_traced(lab, folder, runs, hide_ethanol=True, **options):
    def write(run, path):
        traced, trace = sim.with_trace(run, **options.get(run.sample, {}))
        sim.write_xls(sim.without_ethanol(traced) if hide_ethanol else traced, path)
        sim.write_ch(traced, trace, path)

    return lab.write(folder, runs, write=write)


@pytest.mark.parametrize("label", ["METHYL ALCOHOL", "Мeтaнол", "метиловый  спирт", "wood spirit"])
def test_names_synonyms_look_alikes_and_aliases(lab, label):
    lab.configure("[[compound]]\nname = 'methanol'\naliases = ['Wood Spirit']")
    row = result_of(lab, renamed(inject("V", day(5), VODKA), methanol=label))
    assert row.number() == pytest.approx(VODKA["methanol"], rel=1e-6)


def test_a_peak_with_an_unknown_name_is_not_reported_as_absent(lab):
    row = result_of(lab, renamed(inject("V", day(5), VODKA), methanol="carbinol?"))
    assert row.number() is None
    assert "ambiguous-peak" in row.flags
    assert "not-detected" not in row.flags


def test_rows_that_share_a_name_are_summed_and_flagged(lab):
    run = inject("V", day(5), VODKA)
    twice = with_peaks(run, lambda peaks: [*peaks, *(p for p in peaks if p.name == "methanol")])
    row = result_of(lab, twice)
    assert row.number() == pytest.approx(2 * VODKA["methanol"], rel=1e-6)
    assert "peaks-summed" in row.flags


def test_a_poisoned_spirit_keeps_its_result_with_ethanol_unnamed(lab):
    row = result_of(lab, inject("V", day(5), {"methanol": 400_000}, ethanol="unnamed"))
    assert row.number() == pytest.approx(400_000, rel=1e-6)
    assert "above-range" in row.flags


@pytest.mark.parametrize("strangers", [{}, {3.0: 3e5}, {8.3: 60}])
def test_without_ethanol_only_the_external_standard_has_a_result(lab, strangers):
    run = inject(
        "V", day(5), VODKA, ethanol="absent", unknown_areas=strangers, comment="strength=40"
    )
    row = result_of(lab, run)
    assert row.number() is None
    assert row.number("external_mg_l_aa") == pytest.approx(VODKA["methanol"], rel=1e-6)
    assert "no-ethanol" in row.flags


def test_ethanol_that_is_split_in_two_gives_no_result(lab):
    row = result_of(lab, inject("V", day(5), VODKA, unknown_areas={8.1: 3e4}))
    assert row.number() is None
    assert "ethanol-doubtful" in row.flags


def test_a_run_with_no_known_congener_is_only_listed(lab):
    lab.calibrate()
    peaks = (Peak(None, 8.03, 3e5), Peak(None, 7.47, 5), *(Peak(None, t, 90) for t in (9, 12, 16)))
    lab.write("day", [replace(inject("Hexane", day(5), {}), signals=(Signal("FID1 A", peaks),))])
    assert lab.reprocess().overview.batches[-1]["kind"] == "other"
    assert lab.rows(sample="Hexane") == []


def test_a_pure_spirit_is_reported_as_not_detected(lab):
    assert "not-detected" in result_of(lab, inject("Pure", day(5), {})).flags


@pytest.mark.parametrize("shift_min", [0, 0.117, -0.2])
def test_nameless_peaks_are_known_by_their_times_less_ethanols_drift(lab, shift_min):
    result_of(lab, inject("W", day(5), WHISKY, names=None, shift_min=shift_min))
    for compound, truth in WHISKY.items():
        assert lab.row("W", compound).number() == pytest.approx(truth, rel=1e-6)
        assert "identified-by-time" in lab.row("W", compound).flags


def test_times_from_the_settings_serve_a_lab_that_names_nothing(lab):
    times = "\n".join(f"'{name}' = {RETENTION_MIN[name]}" for name in ["ethanol", *WHISKY])
    lab.configure(f"[[retention]]\n[retention.times_min]\n{times}")
    lab.inject("day", day(4), [*STANDARDS, ("W", WHISKY)], names=None)
    lab.reprocess()
    assert lab.row("W").number() == pytest.approx(WHISKY["methanol"], rel=1e-6)


def test_two_candidates_in_one_window_identify_nothing(lab):
    row = result_of(lab, inject("W", day(5), WHISKY, names=None, unknown_areas={7.5: 3}))
    assert row.number() is None
    assert "ambiguous-peak" in row.flags
    assert "not-detected" not in row.flags
    assert lab.row("W", "isobutanol").number() == pytest.approx(WHISKY["isobutanol"], rel=1e-6)


def test_an_ethanol_peak_that_moves_alone_misnames_nothing(lab):
    run = inject("W", day(5), WHISKY, names=None)
    moved = with_peaks(
        run, lambda ps: [replace(p, time_min=8.147) if p.area > 1e5 else p for p in ps]
    )
    row = result_of(lab, moved, "ethyl acetate")
    assert row.number() is None
    assert "ambiguous-peak" in row.flags


def test_a_named_peak_far_from_its_time_is_flagged(lab):
    swapped = renamed(
        inject("V", day(5), VODKA), methanol="ethyl acetate", **{"ethyl acetate": "methanol"}
    )
    assert "retention-shifted" in result_of(lab, swapped).flags


def test_poor_separation_from_ethanol_is_flagged(lab):
    # 1.18 * 0.119 / (0.025 + 0.12) = 0.97
    run = inject("V", day(5), VODKA)
    wide = with_peaks(
        run, lambda ps: [replace(p, width_min=0.12) if p.area > 1e5 else p for p in ps]
    )
    assert "poor-separation" in result_of(lab, wide, "2-propanol").flags
    assert "poor-separation" not in lab.row("V").flags


@pytest.mark.parametrize(
    ("extra", "detectors"), [("", ["FID1 A", "FID2 B"]), ("signal = 'fid2b'", ["FID2 B"])]
)
def test_a_setting_decides_between_two_signals_with_congeners(lab, extra, detectors):
    lab.configure(extra)
    air = Signal("TCD3 C", (Peak(None, 1.0, 5e5),))
    runs = [
        replace(run, signals=(air, *run.signals, replace(run.signals[0], name="FID2 B")))
        for run in inject_all(day(4), [*STANDARDS, ("V", VODKA)])
    ]
    lab.write("day", runs)
    lab.reprocess()
    rows = lab.rows(sample="V", compound="methanol")
    assert [row["detector"] for row in rows] == detectors
    assert ("several-signals" in rows[0]["flags"]) is (not extra)


def test_a_gc_ms_batch_reads_ethanol_on_its_ion(lab):
    def split(sample, at, truth):
        fid = inject(sample, at, truth, rrf=PUBLISHED["gc_ms"]["rrf_fid"])
        peaks = inject(sample, at, truth, rrf=PUBLISHED["gc_ms"]["rrf_ms"]).signals[0].peaks
        ethanol = [peak for peak in peaks if peak.name == "ethanol"]
        total = [replace(peak, area=9e9) if peak in ethanol else peak for peak in peaks]
        ions = Signal("MS TIC", tuple(total)), Signal("MS m/z 47", tuple(ethanol))
        return replace(fid, signals=(*fid.signals, *ions))

    contents = [*STANDARDS, ("W", WHISKY)]
    lab.write("day", [split(name, day(4, 9 + n), c) for n, (name, c) in enumerate(contents)])
    overview = lab.reprocess().overview
    for detector, factors in (("FID1 A", "rrf_fid"), ("MS", "rrf_ms")):
        found = overview.calibrations["GC-1", detector]["rrf"]
        assert found == pytest.approx(PUBLISHED["gc_ms"][factors], rel=1e-6)
        row = lab.row("W", detector=detector)
        assert row.number() == pytest.approx(WHISKY["methanol"], rel=1e-6)
        assert row.flags == {"no-strength"}


def test_a_wrong_unit_on_the_certificate_shows_as_an_implausible_factor(lab):
    lab.configure(certificate=sim.certificate_toml().replace("% v/v", "mg/L"))
    assert "rrf-implausible" in result_of(lab, inject("V", day(5), VODKA)).flags


def test_ethanol_is_recovered_from_traces_for_calibrations_and_samples(lab):
    write_traced(lab, "calibration", inject_all(day(4), STANDARDS))
    traced = write_traced(lab, "day", [inject("Traced", day(5), WHISKY)])
    lab.inject("other", day(6), [("Exported", WHISKY)])
    lab.reprocess()
    before = lab.rows()
    for sample, flag in (("Traced", "ethanol-from-trace"), ("Exported", "ethanol-sources-differ")):
        assert lab.row(sample).number() == pytest.approx(WHISKY["methanol"], rel=0.005)
        assert lab.row(sample).flags == {flag, "no-strength", "no-control"}

    next(traced.rglob("*.ch")).unlink()
    lab.reprocess(force=True)
    assert lab.rows() == before


def test_a_damaged_trace_costs_only_the_recovery_until_it_is_whole(lab):
    lab.calibrate()
    trace = next(write_traced(lab, "day", [inject("W", day(5), WHISKY)]).rglob("*.ch"))
    whole = trace.read_bytes()
    trace.write_bytes(whole[: len(whole) // 2])
    assert lab.reprocess().overview.problems == []
    assert "no-ethanol" in lab.row("W").flags
    assert lab.row("W").number("external_mg_l") == pytest.approx(0.4 * WHISKY["methanol"], rel=1e-6)
    trace.write_bytes(whole)
    lab.reprocess()
    assert lab.row("W").number() == pytest.approx(WHISKY["methanol"], rel=0.005)


@pytest.mark.parametrize("hide_ethanol", [False, True])
def test_clipped_ethanol_gives_no_result_and_stays_out_of_the_factors(lab, hide_ethanol):
    contents = [*STANDARDS, ("pb1", sim.PB_1), ("Clipped", WHISKY), ("Sound", WHISKY)]
    clip = {"clip_pa": 90_000}
    write_traced(lab, "day", inject_all(day(4), contents), hide_ethanol, pb1=clip, Clipped=clip)
    lab.reprocess()
    assert lab.row("Clipped").number() is None
    assert "ethanol-clipped" in lab.row("Clipped").flags
    assert lab.row("Sound").number() == pytest.approx(WHISKY["methanol"], rel=0.005)


def test_an_ethanol_area_that_does_not_fit_the_strength_is_flagged(lab):
    run = inject("V", day(5), VODKA, 30, comment="крепость 40,0")
    assert {"ethanol-area-off", "methods-differ"} <= result_of(lab, run).flags
