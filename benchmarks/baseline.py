"""The script that a lab would write for itself: `python -m benchmarks.baseline SETTINGS OUT`.

It opens each workbook once with pandas, groups the runs by batch, and writes a workbook and a page
for each batch. It has no checks of its input, no record of what it did, and one process.
"""

import argparse
import io
import tomllib
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

ETHANOL_MG_L = 789_270
METHANOL_MG_L = 792_000
STANDARD_STRENGTH_PCT = 40


def read_run(path: Path, every_sheet: bool) -> Any:
    wanted = None if every_sheet else ["Sheet1", "Compound", "Peak"]
    sheets = pd.read_excel(path, sheet_name=wanted, engine_kwargs={"logfile": io.StringIO()})
    header = dict(sheets["Sheet1"].to_numpy())
    peaks = pd.DataFrame({"compound": sheets["Compound"]["Name"], "area": sheets["Peak"]["Area"]})
    peaks = peaks[peaks["compound"].notna() & (peaks["area"] > 0)]
    is_ethanol = peaks["compound"] == "ethanol"
    return peaks[~is_ethanol].assign(
        ratio=peaks["area"] / peaks["area"][is_ethanol].sum(),
        sample=header["SampleName"],
        instrument=header["AcqInstName"],
        injected_at=header["AcqInjTime"],
        batch=str(path.parents[1]),
    )


def read_certificate(certificate: dict[str, Any]) -> Any:
    rows = []
    for sample, values in certificate["solutions"].items():
        for compound, text in values.items():
            value = float(text.split()[0])
            mg_l = value / 100 * METHANOL_MG_L if "%" in text else value
            rows.append((sample, compound, mg_l, mg_l * 100 / STANDARD_STRENGTH_PCT))
    return pd.DataFrame(rows, columns=["sample", "compound", "certified_mg_l", "certified"])


def slope(peaks: Any, y: str, x: str) -> Any:
    """Per compound, through the origin."""
    by = peaks["compound"]
    return (peaks[y] * peaks[x]).groupby(by).sum() / (peaks[x] ** 2).groupby(by).sum()


def calibrate(peaks: Any) -> Any:
    rrf = slope(peaks[peaks["sample"] == "PB-1"], "certified", "ratio") / ETHANOL_MG_L
    rf = slope(peaks.dropna(subset="certified"), "certified_mg_l", "area")
    return pd.DataFrame({"rrf": rrf, "rf": rf})


def quantify(peaks: Any, calibration: Any, sample_sheet: Any) -> Any:
    peaks = peaks.join(calibration, on="compound").merge(sample_sheet, on="sample", how="left")
    strength_pct = peaks["strength_pct"].fillna(STANDARD_STRENGTH_PCT)
    peaks["ethanol_is"] = peaks["rrf"] * ETHANOL_MG_L * peaks["ratio"]
    peaks["external"] = peaks["rf"] * peaks["area"] * 100 / strength_pct
    results = peaks.groupby(["sample", "compound"])[["ethanol_is", "external", "certified"]].mean()
    return results.assign(bias_pct=(results["ethanol_is"] / results["certified"] - 1) * 100)


def reprocess(settings_file: Path, out: Path, every_sheet: bool = False) -> None:
    settings = tomllib.loads(settings_file.read_text("utf-8"))
    data = settings_file.parent / settings["data"][0]
    peaks = pd.concat(read_run(path, every_sheet) for path in data.rglob("REPORT01.xls"))
    peaks = peaks.merge(read_certificate(settings["certificate"][0]), how="left")
    out.mkdir(parents=True, exist_ok=True)
    calibrations = {}
    batches = peaks.sort_values("injected_at").groupby(["instrument", "batch"], sort=False)
    for (instrument, folder), batch in batches:
        if (batch["sample"] == "PB-1").any():
            calibrations[instrument] = calibrate(batch)
        calibration = calibrations[instrument]
        results = quantify(batch, calibration, pd.read_csv(Path(folder, "samples.csv")))
        name = f"{instrument} {Path(folder).name}"
        with pd.ExcelWriter(out / f"{name}.xlsx") as book:
            calibration.to_excel(book, sheet_name="Calibration")
            results.to_excel(book, sheet_name="Results")
        (out / f"{name}.html").write_text(calibration.to_html() + results.to_html(), "utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("settings", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--every-sheet", action="store_true", help="not only the three it needs")
    arguments = parser.parse_args()
    warnings.filterwarnings("ignore", "The xlrd engine")  # printing it for each file takes time
    reprocess(arguments.settings, arguments.out, arguments.every_sheet)
