"""The quick publication of new runs gives what a publication of the whole archive would."""

from datetime import datetime, timedelta

import pytest

from ethanol_is import pipeline
from ethanol_is.ledger import database
from ethanol_is.publishing.publish import Publication
from ethanol_is.publishing.scope import batches_of
from ethanol_is.publishing.workers import Workers
from ethanol_is.sample_exports.simulation import PB_2, VODKA, inject, inject_all
from tests.lab import day

AUTUMN = datetime(2024, 10, 7, 22)
SAMPLES = [("Vodka", VODKA)] * 8  # they run past midnight


def publish_only(lab, at):
    settings = lab.settings
    with database.writing(settings.ledger_file) as ledger:
        with ledger:
            changed, _ = pipeline.scan(ledger, settings.data, settings)
        pipeline.read(ledger, changed, Workers(), pipeline.Progress())
        scope = batches_of(ledger, settings, {at})
        assert all(plan.started_at > day(31) for plan in scope.plans)
        return list(Publication(ledger, settings, scope).run(Workers()))


@pytest.mark.parametrize("sequence", [None, "SPIRITS.S"])
def test_it_inherits_an_old_calibration_and_its_failed_control(lab, sequence):
    lab.calibrate()
    lab.inject("control", day(5), [("PB-2", PB_2 | {"methanol": 2 * PB_2["methanol"]})] * 2)
    lab.inject("morning", AUTUMN - timedelta(hours=16), SAMPLES[:1], sequence=sequence)
    lab.reprocess()
    lab.inject("night", AUTUMN, SAMPLES, sequence=sequence)
    (batch,) = publish_only(lab, AUTUMN)
    assert batch.endswith("_2")
    assert "control-failed" in lab.row("Vodka", batch=batch).flags
    assert lab.reprocess().batches_redone == 0


def test_it_knows_of_a_default_name_under_another_root(lab):
    lab.calibrate(name="1/DATA/calibration", instrument="Instrument 1")
    lab.inject("2/DATA/spring", day(5), SAMPLES[:1], instrument="Instrument 1")
    lab.reprocess()
    lab.inject("1/DATA/night", AUTUMN, SAMPLES, instrument="Instrument 1")
    (batch,) = publish_only(lab, AUTUMN)
    assert any("instrument" in flag for flag in lab.row("Vodka", batch=batch).flags)
    assert lab.reprocess().batches_redone == 0


def test_it_withdraws_a_batch_that_a_late_run_renames(lab):
    lab.calibrate()
    lab.write("night", inject_all(AUTUMN + timedelta(hours=3), SAMPLES[:2]))
    lab.reprocess()
    lab.write("night", [inject("Vodka", AUTUMN, VODKA, vial="7")])
    assert publish_only(lab, AUTUMN) == ["2024-10-07_GC-1"]
    assert lab.row("Vodka")["injections"] == "3"
    assert lab.reprocess().batches_redone == 0
