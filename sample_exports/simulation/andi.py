"""ANDI/AIA netCDF (ASTM E1947), which holds one signal a file."""

from pathlib import Path

import numpy as np
from scipy.io import netcdf_file

from gc_exports.records import Injection, Trace

from .common import stamp

_TIME = "%Y%m%d%H%M%S+0300"
_NAME_BYTES = 32


def write_andi(injection: Injection, path: Path, trace: Trace | None = None) -> Path:
    """The run's first signal. The format has no place for an instrument or a sequence."""
    signal = injection.signals[0]
    attributes = {
        "dataset_completeness": "C1+C2" if trace else "C2",
        "aia_template_revision": "1.0",
        "netcdf_revision": "2.3",
        "dataset_origin": "Simulated data",
        "injection_date_time_stamp": stamp(injection.injected_at, _TIME),
        "peak_processing_date_time_stamp": stamp(injection.processed_at, _TIME),
        "operator_name": injection.operator,
        "sample_name": injection.sample,
        "sample_id_comments": injection.comment,
        "detection_method_name": injection.method,
        "detector_name": signal.name,
        "detector_unit": "pA",
        "retention_unit": "seconds",
    }
    columns = {
        "peak_retention_time": [60 * (peak.time_min or 0) for peak in signal.peaks],
        "peak_start_time": [60 * (peak.start_min or 0) for peak in signal.peaks],
        "peak_end_time": [60 * (peak.end_min or 0) for peak in signal.peaks],
        "baseline_start_value": [peak.baseline_start or 0 for peak in signal.peaks],
        "baseline_stop_value": [peak.baseline_end or 0 for peak in signal.peaks],
        "peak_area": [peak.area for peak in signal.peaks],
        "peak_height": [peak.height or -1 for peak in signal.peaks],
    }
    names = np.array([(p.name or "").encode("cp1251") for p in signal.peaks], f"S{_NAME_BYTES}")
    path.parent.mkdir(parents=True, exist_ok=True)
    with netcdf_file(path, "w") as file:
        for name, text in attributes.items():
            setattr(file, name, (text or " ").encode("cp1251"))
        file.createDimension("_32_byte_string", _NAME_BYTES)
        file.createDimension("peak_number", len(names))
        for name, values in columns.items():
            file.createVariable(name, "f", ("peak_number",))[:] = values
        letters = file.createVariable("peak_name", "c", ("peak_number", "_32_byte_string"))
        letters[:] = names.view("S1").reshape(-1, _NAME_BYTES)
        if trace:
            file.createDimension("point_number", len(trace.values))
            points = file.createVariable("ordinate_values", "f", ("point_number",))
            points[:], points.uniform_sampling_flag = trace.values, b"Y"
            file.createVariable("actual_delay_time", "f", ())[...] = 60 * trace.first_min
            file.createVariable("actual_sampling_interval", "f", ())[...] = 60 * trace.step_min
    return path
