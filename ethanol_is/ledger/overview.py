"""The lab's state as the ledger has it."""

from ethanol_is.analysis.overview import Overview
from ethanol_is.ledger.batches import current_summaries, write_problems
from ethanol_is.ledger.database import Ledger
from ethanol_is.ledger.files import file_problems


def read_overview(ledger: Ledger) -> Overview:
    batches = sorted(current_summaries(ledger), key=lambda each: (each["started_at"], each["id"]))
    return Overview(batches, file_problems(ledger) + write_problems(ledger))
