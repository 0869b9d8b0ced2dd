from ethanol_is import pipeline


def test_settings_that_are_loaded_again_redo_nothing(lab):
    lab.calibrate()
    first, again = lab.settings, lab.settings
    assert pipeline.reprocess(first).batches_redone == 1
    assert pipeline.reprocess(again).batches_redone == 0
