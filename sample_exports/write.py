"""Writes the simulated archive that `ethanol-is demo` reads: `python -m sample_exports.write`."""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from gc_exports.records import Injection, Trace

from . import simulation as lab
from .simulation.common import write_file

Vial = tuple[str, Mapping[str, float], float]  # name, mg/L AA, % vol

PB_1: Vial = ("PB-1", lab.PB_1, 40.0)
PB_2: Vial = ("PB-2", lab.PB_2, 40.0)
PB_3: Vial = ("PB-3", lab.PB_3, 40.0)
VODKA: Vial = ("Vodka", lab.VODKA, 40.0)
SPIRIT: Vial = ("Spirit", lab.NEUTRAL_SPIRIT, 96.3)
WHISKY: Vial = ("Whisky", lab.WHISKY, 43.0)

CALIBRATION = [PB_3, PB_2, PB_1] * 3
PRODUCTS = [VODKA, VODKA, SPIRIT, SPIRIT, WHISKY, WHISKY]
ROUTINE = [PB_2, PB_2, *PRODUCTS]
TWO_CONTROLS = [PB_3, PB_3, *ROUTINE]

# The whisky's density is that of water and ethanol at 43.15 % vol by OIML R 22:
# a hydrometer counts its congeners as ethanol.
SAMPLE_SHEET = """\
sample,strength_pct,density_kg_m3,product
Vodka,40.0,,Vodka
Spirit,96.3,,Neutral spirit
Whisky,43.0,942.80,Whisky
"""
RUSSIAN_SAMPLE_SHEET = """\
sample,strength_pct,density_kg_m3,product
Водка,40.0,,Vodka
Виски,43.0,942.80,Whisky
"""
SETTINGS = f"""\
# Settings for the simulated archive beside this file. No value here belongs to a real lot.
data = ["DATA"]

[lab]
name = "Demonstration laboratory (simulated data)"

[[product]]
name = "Vodka"

[[product]]
name = "Whisky"

[[product]]
name = "Neutral spirit"
eu_category = "ethyl alcohol of agricultural origin (Art. 5)"

{lab.certificate_toml(example=True)}"""

# The three injections of PB-2 on the trueness sheet of Charapitsa, Sytova and others.
PUBLISHED_PB_2_AREAS = {
    "acetaldehyde": (2.46, 2.52, 2.52),
    "methyl acetate": (2.34, 2.46, 2.39),
    "ethyl acetate": (3.14, 3.13, 2.95),
    "methanol": (26.43, 26.58, 26.27),
    "2-propanol": (2.14, 2.76, 2.34),
    "1-propanol": (4.25, 4.49, 4.3),
    "isobutanol": (5.87, 5.81, 5.75),
    "1-butanol": (5.18, 5.01, 5.15),
    "isoamyl alcohol": (6.12, 6.02, 5.95),
    "ethanol": (294854.8, 293154.4, 291724.1),
}
# The same authors' RRFs for a Chromatec-Crystal, from the paper on their on-line calculator.
CHROMATEC_RRF = {
    "acetaldehyde": 1.337,
    "methyl acetate": 1.387,
    "ethyl acetate": 1.117,
    "methanol": 1.223,
    "2-propanol": 0.969,
    "1-propanol": 0.679,
    "isobutanol": 0.581,
    "1-butanol": 0.648,
    "isoamyl alcohol": 0.632,
}
DRIFTING_VOLUMES = (0.90, 0.88, 0.86, 0.84, 0.82, 0.79, 0.77, 0.75)


def write_all(root: Path) -> None:
    chemstation = root / "DATA" / "ChemStation"
    _published_calibration(chemstation / "Калибровка_по_РВ_8405-2003", day=4)
    _batch(chemstation / "2024-03-05_routine", 5, ROUTINE)
    _batch(chemstation / "2024-03-11_calibration", 11, CALIBRATION)
    _batch(chemstation / "2024-03-12_routine", 12, TWO_CONTROLS)
    _batch(chemstation / "2024-03-13_routine", 13, TWO_CONTROLS)
    _strength_in_comments(chemstation / "2024-03-14_comments", day=14)
    _batch(chemstation / "2024-03-15_volume_drift", 15, ROUTINE, DRIFTING_VOLUMES)
    _no_ethanol(chemstation / "2024-03-18_no_ethanol", day=18)
    _clipped(chemstation / "2024-03-19_clipped", day=19)
    _batch(chemstation / "2024-03-20_routine", 20, TWO_CONTROLS)
    _batch(chemstation / "2024-03-21_routine", 21, TWO_CONTROLS)
    _chromatec(root / "DATA" / "Chromatec" / "2024-03-22", day=22)
    write_file(root / "ethanol-is.toml", SETTINGS.encode())


def _runs(
    folder: Path, day: int, vials: Sequence[Vial], volumes: Sequence[float] = (), **options: Any
) -> list[Injection]:
    """A day of March 2024, whose date seeds its noise."""
    start = datetime(2024, 3, day, 9)
    usual: dict[str, Any] = {
        "noise": lab.Noise(day, volume_pct=0 if volumes else 1.0),
        "sequence": rf"C:\Chem32\1\DATA\{folder.name}\SPIRITS.S",
        "instrument": "Simulated GC",
    }
    runs = []
    for number, (name, mg_l_aa, strength_pct) in enumerate(vials):
        at, volume = start + number * lab.CYCLE_TIME, volumes[number] if volumes else 1.0
        runs.append(lab.inject(name, at, mg_l_aa, strength_pct, volume=volume, **usual | options))
    return runs


def _write(folder: Path, runs: Sequence[Injection]) -> list[Path]:
    if any(run.sample == "Vodka" for run in runs):
        write_file(folder / "samples.csv", SAMPLE_SHEET.encode())
    return lab.write_sequence(runs, folder)


def _batch(folder: Path, day: int, vials: Sequence[Vial], volumes: Sequence[float] = ()) -> None:
    _write(folder, _runs(folder, day, vials, volumes))


def _published_calibration(folder: Path, day: int) -> None:
    """PB-1 has no noise but in its volume, so it gives back the published RRFs."""
    runs = _runs(folder, day, CALIBRATION, noise=lab.Noise(day, area_pct=0, volume_pct=0.5))
    for number, line in enumerate((1, 4, 7)):
        (signal,) = runs[line].signals
        peaks = []
        for peak in signal.peaks:
            area = PUBLISHED_PB_2_AREAS[str(peak.name)][number]
            peaks.append(replace(peak, area=area, height=(peak.height or 0) * area / peak.area))
        runs[line] = replace(runs[line], signals=(replace(signal, peaks=tuple(peaks)),))
    _write(folder, [replace(run, vial=f"10{str(run.sample)[-1]}") for run in runs])


def _strength_in_comments(folder: Path, day: int) -> None:
    comments = {name: f"крепость {pct}".replace(".", ",") for name, _, pct in PRODUCTS}
    runs = _runs(folder, day, TWO_CONTROLS)
    lab.write_sequence([replace(r, comment=comments.get(str(r.sample))) for r in runs], folder)


def _no_ethanol(folder: Path, day: int) -> None:
    runs, traces = zip(*map(_recorded, _runs(folder, day, ROUTINE)), strict=True)
    paths = _write(folder, [lab.without_ethanol(run) for run in runs])
    for run, trace, path in zip(runs, traces, paths, strict=True):
        lab.write_ch(run, trace, path)


def _clipped(folder: Path, day: int) -> None:
    """The spirit's second injection is too large for the detector."""
    injections = _runs(folder, day, ROUTINE, volumes=(1.0, 1.01, 0.99, 1.0, 1.0, 1.6, 1.01, 0.99))
    runs, traces = zip(*map(_recorded, injections), strict=True)
    for run, trace, path in zip(runs, traces, _write(folder, runs), strict=True):
        lab.write_ch(run, trace, path)


def _recorded(run: Injection) -> tuple[Injection, Trace]:
    assert run.injected_at
    return lab.with_trace(
        run,
        ethanol_tail_min=0.008,
        noise_pa=0.004,
        drift_pa_per_min=0.03,
        clip_pa=350_000,
        seed=int(f"{run.injected_at:%d%H%M}"),
    )


def _chromatec(folder: Path, day: int) -> None:
    """Another instrument, with RRFs of its own, and all in Russian."""
    russian = {"Vodka": "Водка", "Whisky": "Виски"}
    vials = [
        (russian.get(name, name.replace("PB", "РВ")), mg_l_aa, strength_pct)
        for name, mg_l_aa, strength_pct in [*CALIBRATION, VODKA, VODKA, WHISKY, WHISKY]
    ]
    runs = _runs(
        folder,
        day,
        vials,
        rrf=CHROMATEC_RRF,
        names="ru",
        signal="ПИД-1",
        instrument="Кристалл 5000 (модель)",
        sequence=None,
        operator=None,
    )
    for number, run in enumerate(runs, 1):
        numbered = replace(run, vial=str(number), method="Водка и спирт")
        lab.write_chromatec_csv(numbered, folder / f"{number:02}_{run.sample}.csv")
    write_file(folder / "samples.csv", RUSSIAN_SAMPLE_SHEET.encode())


if __name__ == "__main__":
    here = Path(__file__).parent
    shutil.rmtree(here / "DATA", ignore_errors=True)
    write_all(here)
