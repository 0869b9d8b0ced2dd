"""Slips of a first day with the program."""


def test_the_demo_keeps_out_of_a_labs_reports(lab):
    lab.calibrate()
    lab.reprocess()
    before = lab.rows()
    done = lab.command("demo", "--out", lab.out)
    assert done.returncode == 2
    assert "reports of your own runs" in done.stderr
    assert lab.rows() == before
