"""Which of the ledger's sample sheets bear on a batch."""

from dataclasses import replace

from ethanol_is.analysis.batching import PlannedBatch, folders_of, grouped
from ethanol_is.analysis.sheet_rows import Sheets, rows_about
from ethanol_is.intake.scan import as_text
from ethanol_is.ledger.database import Ledger
from ethanol_is.ledger.sheets import StoredSheet, all_sheets
from ethanol_is.publishing.digests import digest
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sample_sheet import SampleSheet


class SheetChoice:
    def __init__(self, ledger: Ledger, settings: Settings) -> None:
        stored, central = all_sheets(ledger), as_text(str(settings.sample_sheet))
        self._central = [SampleSheet.from_json(s.content) for s in stored if s.path == central]
        self._by_folder = grouped((s for s in stored if s.path != central), lambda s: s.folder)

    def digest_for(self, plan: PlannedBatch) -> str:
        """Of the central sheet only this batch's rows count, wherever in it they stand."""
        central = [
            (sheet.problems, [replace(row, line=0) for row in sheet.rows or ()])
            for sheet in self._central_for(plan)
        ]
        return digest([sheet.content for sheet in self._beside(plan)], central)

    def sheets_for(self, plan: PlannedBatch) -> Sheets:
        beside: dict[str, list[SampleSheet]] = {}
        for stored in self._beside(plan):
            sheet = rows_about(plan, SampleSheet.from_json(stored.content), is_central=False)
            beside.setdefault(stored.folder, []).append(sheet)
        return Sheets(beside, self._central_for(plan))

    def _central_for(self, plan: PlannedBatch) -> list[SampleSheet]:
        sheets = (rows_about(plan, sheet, is_central=True) for sheet in self._central)
        return [sheet for sheet in sheets if sheet.rows or sheet.problems]

    def _beside(self, plan: PlannedBatch) -> list[StoredSheet]:
        chosen = set()
        homes = {
            (frozenset(folders_of(run.sightings)), any(each.present for each in run.sightings))
            for run in plan.runs
        }
        for folders, present in homes:
            near = [sheet for folder in folders for sheet in self._by_folder.get(folder, ())]
            if not present:  # it may have moved before it went: the last edit is the one that holds
                last = max(near, key=lambda sheet: sheet.file_time_ns, default=None)
                near = [sheet for sheet in near if last and sheet.folder == last.folder]
            chosen.update(near)
        return sorted(chosen)
