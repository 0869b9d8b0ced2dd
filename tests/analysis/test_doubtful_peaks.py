"""Peaks that invite a wrong number, and sound runs that invite a needless refusal."""

from dataclasses import replace

import pytest

from ethanol_is.sample_exports import simulation as sim
from ethanol_is.sample_exports.simulation import VODKA, WHISKY, inject, inject_all
from gc_exports.records import Signal
from tests.analysis.test_peaks import PUBLISHED, renamed, result_of, with_peaks
from tests.lab import CONTROLS, STANDARDS, day


def with_ethanol(run, **changes):
    return with_peaks(
        run, lambda ps: [replace(p, **changes) if p.name == "ethanol" else p for p in ps]
    )


def test_unnamed_ethanol_is_found_with_every_congener_at_the_top_of_its_range(lab):
    lab.configure(
        certificate=sim.certificate_toml().partition("\n\n")[0]
        + "\n[certificate.solutions.PB-1]\n"
        + "\n".join(f"'{name}' = '5000 mg/L AA'" for name in WHISKY)
    )
    contents = [("PB-1", dict.fromkeys(WHISKY, 5000))] * 2 + [("V", VODKA)]
    lab.inject("day", day(5), contents, ethanol="unnamed")
    lab.reprocess()
    assert lab.row("V").number() == pytest.approx(VODKA["methanol"], rel=1e-6)


@pytest.mark.parametrize(("names", "compound"), [(None, "methanol"), ("en", "ethyl acetate")])
def test_a_congener_that_rivals_unnamed_ethanol_is_measured(lab, names, compound):
    run = inject("V", day(5), {compound: 200_000}, names=names, ethanol="unnamed")
    assert result_of(lab, run, compound).number() == pytest.approx(200_000, rel=1e-6)


@pytest.mark.parametrize("scrap", [{8.3: 5000}, {8.1: 600}])
def test_a_scrap_of_ethanols_tail_is_not_taken_for_ethanol(lab, scrap):
    row = result_of(lab, inject("V", day(5), VODKA, ethanol="absent", unknown_areas=scrap))
    assert row.number() is None
    assert "no-ethanol" in row.flags


def test_a_much_diluted_spirit_keeps_its_unnamed_ethanol(lab):
    row = result_of(lab, inject("W", day(5), WHISKY, ethanol="unnamed", dilution=30))
    assert row.number() == pytest.approx(WHISKY["methanol"], rel=1e-6)
    assert "ethanol-area-off" not in row.flags


def test_a_scrap_that_is_named_ethanol_is_flagged_without_a_strength(lab):
    run = with_ethanol(inject("V", day(5), VODKA), area=3000.0)
    assert "ethanol-area-off" in result_of(lab, run).flags


def test_named_peaks_are_not_called_shifted_when_ethanol_moves_alone(lab):
    run = with_ethanol(inject("S", day(5), VODKA, 96), time_min=8.18)
    assert result_of(lab, run).flags == {"no-strength", "no-control"}


def test_a_nameless_peak_just_outside_its_window_is_not_called_absent(lab):
    run = with_peaks(
        inject("W", day(5), WHISKY, names=None),
        lambda ps: [replace(p, time_min=7.55) if p.time_min == 7.474 else p for p in ps],
    )
    row = result_of(lab, run)
    assert row.number() is None
    assert "ambiguous-peak" in row.flags
    assert "not-detected" not in row.flags


def test_a_nameless_vodka_among_larger_strangers_is_still_a_spirit(lab):
    strangers = dict.fromkeys((2.0, 3.1, 4.2, 9.5, 12.0, 16.0), 20)
    row = result_of(lab, inject("V", day(5), VODKA, names=None, unknown_areas=strangers))
    assert row.number() == pytest.approx(VODKA["methanol"], rel=1e-6)


def test_peaks_that_cannot_be_placed_are_no_proof_of_purity(lab):
    whisky = renamed(inject("W", day(5), WHISKY), **dict.fromkeys(WHISKY))
    sim.write_plain_table([*inject_all(day(4), STANDARDS), whisky], lab.data / "areas.csv")
    assert [each["kind"] for each in lab.reprocess().overview.batches] == ["spirits", "other"]


@pytest.mark.parametrize(
    ("label", "flag"),
    [
        ("metanol", "ambiguous-peak"),
        ("methanol (FID)", "ambiguous-peak"),
        ("toluene", "not-detected"),
    ],
)
def test_a_misspelt_name_without_a_time_is_not_reported_as_absent(lab, label, flag):
    runs = [*inject_all(day(4), STANDARDS), renamed(inject("V", day(5), VODKA), methanol=label)]
    sim.write_plain_table(runs, lab.data / "areas.csv")
    lab.reprocess()
    assert lab.row("V").flags & {"ambiguous-peak", "not-detected"} == {flag}
    assert "not-detected" in lab.row("V", "1-butanol").flags


@pytest.mark.parametrize("signal", ["MS target ions", "GC-MS"])
def test_ethanol_that_is_listed_on_two_ions_is_read_on_the_faint_one(lab, signal):
    def run(number, name, truth, strength=40):
        one = inject(name, day(4, 9 + number), truth, strength, rrf=PUBLISHED["gc_ms"]["rrf_ms"])
        peaks = one.signals[0].peaks
        saturated = [replace(peak, area=9e6) for peak in peaks if peak.name == "ethanol"]
        return replace(one, signals=(Signal(signal, (*peaks, *saturated)),))

    contents = [*STANDARDS, ("W", WHISKY, 60)]
    lab.write("day", [run(number, *each) for number, each in enumerate(contents)])
    lab.reprocess()
    assert lab.row("W").number() == pytest.approx(WHISKY["methanol"], rel=1e-6)
    assert lab.row("W").flags == {"no-strength"}


@pytest.mark.parametrize(("volume", "more"), [(1, set()), (0.7, {"external-control-failed"})])
def test_a_control_without_ethanol_says_nothing_of_the_ethanol_method(lab, volume, more):
    lab.calibrate()
    controls = inject_all(day(5), CONTROLS, ethanol="absent", volume=volume)
    lab.write("day", [*controls, inject("V", day(5, 12), VODKA)])
    lab.inject("next", day(6), [*CONTROLS, ("W", WHISKY)])
    lab.reprocess()
    assert lab.row("V").flags == {"no-strength", "no-control", *more}
    assert lab.row("W").flags == {"no-strength"}


def test_an_area_too_small_to_be_one_is_refused_with_its_file(lab):
    runs = [with_ethanol(run, area=1e-300) for run in inject_all(day(4), STANDARDS)]
    sim.write_plain_table(runs, lab.data / "areas.csv")
    (problem,) = lab.reprocess().overview.problems
    assert "impossible area" in str(problem)


@pytest.mark.parametrize(("shift_min", "scale"), [(0.3, 1), (-0.6, 1), (0, 1.03), (0, 0.93)])
def test_the_other_peaks_tell_a_delay_from_a_change_of_flow(lab, shift_min, scale):
    # Either kind of drift puts a stranger where the other kind would look for 1-butanol.
    truth = {name: level for name, level in WHISKY.items() if name != "1-butanol"}
    other_kind = 14.966 * (8.03 + shift_min) / 8.03 + 8.03 * (scale - 1)
    run = with_peaks(
        inject("W", day(5), truth, names=None),
        lambda ps: [
            *(replace(p, time_min=p.time_min * scale + shift_min) for p in ps),
            replace(ps[0], time_min=other_kind),
        ],
    )
    assert "not-detected" in result_of(lab, run, "1-butanol").flags
    for compound, level in truth.items():
        assert lab.row("W", compound).number() == pytest.approx(level, rel=1e-6)


def test_a_delay_and_a_change_of_flow_together_lose_no_peak(lab):
    run = with_peaks(
        inject("W", day(5), WHISKY, names=None),
        lambda ps: [replace(p, time_min=p.time_min * 1.01 + 0.2) for p in ps],
    )
    result_of(lab, run)
    for compound, level in WHISKY.items():
        assert lab.row("W", compound).number() == pytest.approx(level, rel=1e-6)


def test_a_stranger_in_a_window_that_drift_has_widened_gives_no_number(lab):
    run = inject("V", day(5), VODKA, shift_min=0.25, unknown_areas={17.75: 3})
    assert result_of(lab, run, "isoamyl alcohol").number() is None
