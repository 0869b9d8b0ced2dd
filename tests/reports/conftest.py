import pytest

from ethanol_is.sample_exports import simulation as sim
from tests.lab import CONTROLS, STANDARDS, Lab, day

NASTY_NAMES = ["=1+41", "<b>Gin", "@x \"'&{0}", "-5;=1"]


@pytest.fixture(scope="session", params=["en", "ru"])
def demo(request, tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("demo"))
    assert lab.command("demo", "--out", lab.out, "--language", request.param).returncode == 0
    lab.language = request.param
    return lab


@pytest.fixture(scope="session")
def busy_lab(tmp_path_factory):
    """One batch with all that the demo lacks, so that every kind of cell is in some report."""
    lab = Lab(tmp_path_factory.mktemp("busy"))
    units = sim.certificate_toml().replace('"4.90 mg/L"', '"5.17 mg/kg"')
    lab.configure(
        """
        [method]
        trueness_limit = "precision"
        [added_standard]
        compound = "3-pentanol"
        mg_kg = 200
        added_ethanol_pct = 4
        [[product]]
        name = "Brandy"
        eu_category = "brandy"
        maximum = {esters = "250 mg/L AA", "fusel oil" = "1 g/hL AA"}
        minimum = {"ethyl acetate" = "900 mg/L AA"}
        """,
        units.replace('"4.60 mg/L"', '"1.15 g/hL AA"').replace(
            '"0.0013 % v/v', '"0.00325 % v/v AA'
        ),
    )
    samples = [
        *STANDARDS,
        *CONTROLS,
        *[("Brandy", sim.WHISKY)] * 2,
        ("Spiked", sim.WHISKY | {"methanol": 155}),
        ("Distillate", sim.WHISKY),
        ("Extreme", {"methanol": 9000, "acetaldehyde": 0.5}),
        ("Extreme", {"methanol": 9000}),
        ("blank", {}),
        *((name, sim.VODKA) for name in NASTY_NAMES),
    ]
    dosed = [(name, contents | {"3-pentanol": 474}) for name, contents in samples]
    options = {"rrf": sim.RRF | {"3-pentanol": 0.6}, "noise": sim.Noise(3)}
    lab.inject("day", day(5), dosed, instrument="<i>GC", operator="=cmd", **options)
    lab.sheet(
        "day",
        "sample,strength_pct,density_kg_m3,dilution,spike_of,spike_mg_l_aa,distillate_of\n"
        "Brandy,40,948,2,,,\nSpiked,40,,,Brandy,100,\nDistillate,,,,,,Brandy",
    )
    lab.reprocess()
    return lab
