"""One row of results. Its fields are the columns of `results.csv`: add to the end, never rename."""

from typing import NamedTuple


class ResultRow(NamedTuple):
    batch: str
    injected_at: str
    instrument: str
    detector: str
    sample: str
    role: str
    compound: str
    injections: int
    ethanol_is_mg_l_aa: float | None
    uncertainty_mg_l_aa: float | None
    external_mg_l: float | None
    external_mg_l_aa: float | None
    internal_mg_l_aa: float | None
    certified_mg_l_aa: float | None
    ethanol_is_bias_pct: float | None
    external_bias_pct: float | None
    trueness: str
    repeatability: str
    flags: str
