"""Results as CSV, in which a user's text cannot act as a formula."""

import csv
import io
import re
from collections.abc import Iterable

from ethanol_is.analysis.result_row import ResultRow

# Russian Excel starts a new cell after a semicolon, even in a file of commas. It also sees a
# formula after spaces or a quote. An apostrophe of the user's own is doubled.
_BEFORE_A_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[=+\-@]|['\t\r])""")


def marked_as_text(text: str) -> str:
    """Removing one apostrophe at the start, and after each semicolon, gives the text back."""
    return _BEFORE_A_FORMULA.sub("'", text)


def results_csv(rows: Iterable[ResultRow]) -> bytes:
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(ResultRow._fields)
    writer.writerows(
        row._replace(
            instrument=marked_as_text(row.instrument),
            detector=marked_as_text(row.detector),
            sample=marked_as_text(row.sample),
            compound=marked_as_text(row.compound),
        )
        for row in rows
    )
    return stream.getvalue().encode("utf-8", "replace")
