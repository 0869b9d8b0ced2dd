"""The authors' worked examples, from workbooks on disk to results.csv."""

from statistics import mean

import pytest

from ethanol_is.sample_exports.simulation import CYCLE_TIME, RETENTION_MIN, RRF
from gc_exports.records import Injection, Peak, Signal
from tests.lab import day
from tests.method.published import EXAMPLES

GSO, PROCEDURE = EXAMPLES["gso_pb2"], EXAMPLES["procedure"]
TEQUILA, STABILITY = PROCEDURE["tequila"], PROCEDURE["stability_D"]
LEVEL = 250  # mg/L AA


def runs_of(sample, start, areas):
    """`areas` has a list for each compound, as the examples print them."""
    runs = []
    for number in range(len(areas["ethanol"])):
        found = {name: each[number] for name, each in areas.items() if each[number]}
        peaks = sorted((RETENTION_MIN[name], name, area) for name, area in found.items())
        signal = Signal("FID1 A", tuple(Peak(name, time, area) for time, name, area in peaks))
        runs.append(Injection(sample, start + number * CYCLE_TIME, (signal,), instrument="GC-1"))
    return runs


def lab_with(lab, rrf, density, control, amounts):
    """The calibrants' areas are not printed, so they are worked back from the printed RRFs."""
    lines = ["[[certificate]]", "name = 'Example'", "valid_from = 2024-01-01", "strength_pct = 40"]
    lines += ["[certificate.solutions.PB-1]", *(f"'{name}' = '{LEVEL} mg/L AA'" for name in rrf)]
    lines += [f"[certificate.solutions.{control}]", *(f"'{n}' = '{a}'" for n, a in amounts.items())]
    lab.configure(f"[method]\nethanol_density_mg_l = {density}", "\n".join(lines))
    areas = {name: [LEVEL / (factor * density) * 3e5] * 3 for name, factor in rrf.items()}
    lab.write("calibration", runs_of("PB-1", day(4), areas | {"ethanol": [3e5] * 3}))


def assert_pb2_is_as_published(lab, **wanted):
    for compound in RRF:
        row = lab.row("PB-2", compound, **wanted)
        printed = GSO["results"][compound]
        if compound == "acetaldehyde":  # the printed 12.10 does not follow from its area
            printed = [printed[0], 11.92, printed[2]]
        assert row.number() == pytest.approx(mean(printed), rel=GSO["tolerance_pct"] / 100)
        assert row.number("certified_mg_l_aa") == pytest.approx(GSO["certified"][compound])
        assert row["trueness"] == ("fail" if compound == "2-propanol" else "pass")


def test_gso_pb2_fails_on_2_propanol_alone(lab):
    lab_with(lab, GSO["rrf"], GSO["ethanol_density_mg_l"], "PB-2", GSO["certificate"])
    lab.write("control", runs_of("PB-2", day(5), GSO["areas"]))
    assert lab.command("reprocess").returncode == 0
    assert_pb2_is_as_published(lab)
    assert lab.command("reprocess", "--strict").returncode == 3


def test_the_demo_reproduces_gso_pb2(lab):
    done = lab.command("demo", "--out", lab.out)
    assert done.returncode == 0
    assert str(lab.out / "index.html") in done.stdout
    assert_pb2_is_as_published(lab, batch="2024-03-04_Simulated-GC_SPIRITS")
    assert all("example-certificate" in row["flags"] for row in lab.rows())


def test_the_procedures_stability_check_and_its_tequila_pass(lab):
    amounts = {name: f"{value} mg/L AA" for name, value in STABILITY["certified"].items()}
    lab_with(lab, PROCEDURE["rrf"], PROCEDURE["ethanol_density_mg_l"], "D", amounts)
    control = runs_of("D", day(5), STABILITY["areas"])
    lab.write("day", control + runs_of("Tequila", day(5, 11), TEQUILA["areas"]))
    assert lab.command("reprocess", "--strict").returncode == 0
    for sample, example in (("D", STABILITY), ("Tequila", TEQUILA)):
        for compound, printed in example["results"].items():
            row = lab.row(sample, compound)
            if None in printed:
                assert (row.number(), row["repeatability"]) == (None, "")
                continue
            assert row.number() == pytest.approx(mean(printed), rel=example["tolerance_pct"] / 100)
            assert row["repeatability"] == "pass"
            assert row["trueness"] == ("pass" if sample == "D" else "")
    methanol = lab.row("Tequila")
    assert methanol.number("uncertainty_mg_l_aa") == pytest.approx(0.07 * methanol.number())
    assert "1670 ± 120" in lab.report("Tequila").read_text(encoding="utf-8")
