"""Writes a simulated ChemStation archive of any size: `python -m benchmarks.archive DIR --runs N`.

Two instruments each run a batch every third day, and calibrate in every fifth batch.
"""

import argparse
import random
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path

from gc_exports.records import Injection
from sample_exports import simulation as lab
from sample_exports.simulation.chemstation_xls import add_sheet, workbook

RUNS_PER_BATCH = 25
BATCHES_PER_CALIBRATION = 5
FIRST_RUN = datetime(2015, 1, 5, 8)
INSTRUMENT_RRF = {
    "GC-1": lab.RRF,
    "GC-2": {compound: 0.9 * rrf for compound, rrf in lab.RRF.items()},
}
PRODUCTS = [
    ("Vodka", lab.VODKA, 40.0),
    ("Neutral spirit", lab.NEUTRAL_SPIRIT, 96.3),
    ("Whisky", lab.WHISKY, 43.0),
]
UNKNOWN_AREAS = {4.1: 0.4, 6.2: 0.3, 11.7: 0.6, 13.9: 0.2, 16.1: 0.5, 19.0: 0.9}

# Nobody reads these, but whoever opens a real workbook pays for them: their counts of columns.
IDLE_SHEETS = {
    "ModuleInfo": 10,
    "ModuleInfo2": 11,
    "Columns": 20,
    "TargetMass": 1,
    "CompGroup": 10,
    "TimeRefGroup": 9,
    "ISTD": 6,
    "ErrorReport": 5,
    "ControlLimits": 16,
    "peaksumcalc": 9,
    "peaksumcalc1": 9,
    "Noise": 23,
}
# Stand-ins for what else a scan meets in a run's folder.
_LOG = "Simulated run log\r\n".encode("utf-16") * 20
OTHER_FILES = {
    "RUN.LOG": _LOG,
    "acq.txt": _LOG,
    "SAMPLE.MAC": _LOG,
    "SAMPLE.XML": '<?xml version="1.0" encoding="utf-16"?><Sample/>'.encode("utf-16"),
    "ACQRES.REG": bytes(range(256)) * 8,
    "DA.M/INFO.MTH": _LOG,
}

Vial = tuple[str, Mapping[str, float], float]  # name, mg/L AA, % vol


def write_archive(root: Path, runs: int, *, traces: bool = False) -> Path:
    """Writes `root/DATA` and returns its settings file. A larger archive begins with a smaller."""
    sizes = [min(RUNS_PER_BATCH, runs - done) for done in range(0, runs, RUNS_PER_BATCH)]
    with ProcessPoolExecutor() as pool:
        list(pool.map(partial(write_batch, root, traces=traces), range(len(sizes)), sizes))
    certificates = (
        lab.certificate_toml(date(year, 1, 1), date(year, 12, 31), f"simulated {year}")
        for year in range(FIRST_RUN.year, _start(len(sizes)).year + 1)
    )
    settings = root / "ethanol-is.toml"
    settings.write_text("\n".join(['data = ["DATA"]\nout = "reports"\n', *certificates]), "utf-8")
    return settings


def write_batch(root: Path, number: int, runs: int, *, traces: bool = False) -> list[Path]:
    """Writes the first `runs` runs of the archive's batch `number`, and returns their folders."""
    turn, place = divmod(number, len(INSTRUMENT_RRF))
    instrument, start = list(INSTRUMENT_RRF)[place], _start(number)
    folder = Path(instrument, f"{start:%Y}", f"SPIRITS {start:%Y-%m-%d %H-%M-%S}")
    controls: list[Vial] = [("PB-2", lab.PB_2, 40.0)] * 3
    if turn % BATCHES_PER_CALIBRATION == 0:
        controls = [("PB-3", lab.PB_3, 40.0), controls[0], ("PB-1", lab.PB_1, 40.0)] * 3
    samples = _samples(number, (RUNS_PER_BATCH - len(controls)) // 2)
    injections = lab.inject_all(
        start,
        [*controls, *(vial for vial, _ in samples for _ in range(2))][:runs],
        rrf=INSTRUMENT_RRF[instrument],
        noise=lab.Noise(number),
        unknown_areas=UNKNOWN_AREAS,
        instrument=instrument,
        sequence="\\".join([r"C:\Chem32\1\DATA", *folder.parts[1:], "SPIRITS.S"]),
    )
    folder = root / "DATA" / folder
    written = lab.write_sequence(injections, folder, partial(_write_run, traces=traces))
    rows = "".join(f"{name},{pct},{product}\n" for (name, _, pct), product in samples)
    (folder / "samples.csv").write_text(f"sample,strength_pct,product\n{rows}", "utf-8")
    (folder / "SPIRITS.LOG").write_bytes(_LOG)
    return written


def _start(batch: int) -> datetime:
    return FIRST_RUN + timedelta(days=3 * (batch // len(INSTRUMENT_RRF)))


def _samples(batch: int, count: int) -> list[tuple[Vial, str]]:
    """Each sample with its product."""
    chance = random.Random(batch)
    samples: list[tuple[Vial, str]] = []
    for number, (product, usual, strength_pct) in enumerate(chance.choices(PRODUCTS, k=count), 1):
        mg_l_aa = {compound: value * chance.uniform(0.8, 1.3) for compound, value in usual.items()}
        samples.append(((f"{product} {batch + 1}-{number}", mg_l_aa, strength_pct), product))
    return samples


def _write_run(injection: Injection, run: Path, *, traces: bool) -> None:
    (run / "DA.M").mkdir(parents=True, exist_ok=True)
    for name, data in OTHER_FILES.items():
        (run / name).write_bytes(data)
    if traces:
        injection, trace = lab.with_trace(
            injection, ethanol_tail_min=0.008, noise_pa=0.004, drift_pa_per_min=0.03, step_s=0.05
        )
        lab.write_ch(injection, trace, run, version=179)
    book = workbook(injection, run.name)
    for name, columns in IDLE_SHEETS.items():
        add_sheet(book, name, {}, " ".join(f"{name}_{n}" for n in range(columns)), [])
    book.save(run / "REPORT01.xls")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path)
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--traces", action="store_true", help="add a 20 Hz FID1A.ch to each run")
    arguments = parser.parse_args()
    print(write_archive(arguments.root, arguments.runs, traces=arguments.traces))
