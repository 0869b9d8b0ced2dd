"""A batch's runs as samples: replicates together, each with its role and its facts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from ethanol_is.analysis.batching import grouped
from ethanol_is.analysis.facts import Facts, gather_facts
from ethanol_is.analysis.flags import Finding, Flag
from ethanol_is.analysis.measurement import Measurement, prepare
from ethanol_is.analysis.peaks import Basis, Chromatogram
from ethanol_is.analysis.roles import Purpose, purpose_of
from ethanol_is.analysis.runs import Run
from ethanol_is.analysis.sheet_rows import Sheets, excluded_runs, find_name, near_misses
from ethanol_is.settings.certificates import Certificate, Solution
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sample_sheet import SampleSheet, SheetRow
from ethanol_is.settings.sections import Role
from gc_exports.messages import Message


@dataclass(frozen=True, eq=False)
class Vial:
    """The runs that share a name, before any peak is looked at."""

    name: str
    purpose: Purpose
    facts: Facts
    runs: list[Run]
    excluded: dict[Run, str]


@dataclass(frozen=True)
class Replicate:
    run: Run
    chromatogram: Chromatogram
    measurement: Measurement


@dataclass(frozen=True, eq=False)
class Sample:
    """A vial as one detector saw it."""

    name: str
    role: Role
    certificate: Certificate | None
    solution: Solution | None
    facts: Facts
    replicates: list[Replicate]

    @property
    def injected_at(self) -> datetime:
        return self.replicates[0].run.injected_at


def gather_vials(runs: Sequence[Run], sheets: Sheets, settings: Settings) -> list[Vial]:
    purposes = {run: purpose_of(run, settings) for run in runs}

    def likeness(run: Run) -> tuple[object, ...]:
        purpose = purposes[run]
        if purpose.solution and purpose.certificate:
            return purpose.role, purpose.solution.name, purpose.certificate.valid_from
        return purpose.role, run.sample

    groups = list(grouped(runs, likeness).values())
    names = [_name(group, purposes[group[0]].solution) for group in groups]
    # A sheet may call a standard by any of its runs' names, or by the certificate's.
    spellings = {run.sample: name for name, g in zip(names, groups, strict=True) for run in g}
    for name, group in zip(names, groups, strict=True):
        if solution := purposes[group[0]].solution:
            spellings.setdefault(solution.name, name)
    meanings = _meanings(sheets, spellings)

    vials = []
    for name, group in zip(names, groups, strict=True):
        # Past midnight, a sample goes by its own date or by the batch's.
        days = {None, *(f"{run.injected_at:%Y-%m-%d}" for run in (runs[0], *group))}
        tiers = sheets.covering(group)
        rows = [_rows_about(name, days, tier, meanings) for tier in tiers]
        facts = gather_facts(name, group, rows, settings)
        if not facts.rows:
            strays = [r for t in tiers for s in t for r in s.rows or () if not meanings[r.sample]]
            facts.problems += near_misses(name, strays)
        excluded: dict[Run, str] = {}
        for row in facts.rows:
            found, problem = excluded_runs(row, group)
            excluded |= found
            facts.problems += [problem] if problem else []
        kept = [run for run in group if run not in excluded]
        vials.append(Vial(name, purposes[group[0]], facts, kept, excluded))
    return vials


def _name(runs: list[Run], solution: Solution | None) -> str:
    """As typed; a solution that was typed in several ways takes the certificate's name."""
    typed = {run.sample for run in runs}
    return solution.name if solution and len(typed) > 1 else runs[0].sample


def _meanings(sheets: Sheets, spellings: dict[str, str]) -> dict[str, str | None]:
    every = [sheet for beside in sheets.beside.values() for sheet in beside] + sheets.central
    typed = {row.sample for sheet in every for row in sheet.rows or ()}
    return {each: find_name(each, spellings) for each in typed}


def _rows_about(
    name: str, days: set[str | None], sheets: list[SampleSheet], meanings: dict[str, str | None]
) -> list[SheetRow] | None:
    if any(sheet.rows is None for sheet in sheets):
        return None
    rows = (row for sheet in sheets for row in sheet.rows or ())
    return [row for row in rows if meanings[row.sample] == name and row.texts.get("date") in days]


def sample_of(vial: Vial, seen: Sequence[tuple[Run, Chromatogram]], settings: Settings) -> Sample:
    standard = settings.standard_compound
    areas = [chromatogram.areas for _, chromatogram in seen]
    shows_standard = any(standard in each for each in areas)
    preparation = prepare(vial.facts, vial.purpose.solution, shows_standard, settings)
    replicates = [
        Replicate(
            run,
            chromatogram,
            Measurement(
                vial.name,
                run.injected_at,
                run.label,
                preparation,
                {compound: area for compound, area in found.items() if compound != standard},
                chromatogram.ethanol_area,
                chromatogram.ethanol_basis is Basis.TRACE,
                found.get(standard or ""),
            ),
        )
        for (run, chromatogram), found in zip(seen, areas, strict=True)
    ]
    purpose = vial.purpose
    return Sample(
        vial.name, purpose.role, purpose.certificate, purpose.solution, vial.facts, replicates
    )


def findings_of_runs(sample: Sample) -> list[Finding]:
    """What identification and the exports' revisions turned up, run by run."""
    findings = []
    for replicate in sample.replicates:
        run = replicate.run
        own = replicate.chromatogram.findings
        for finding in [*own, Finding(run.revision_flag)] if run.revision_flag else own:
            detail = finding.detail and Message(
                "{run}: {detail}", run=run.label, detail=finding.detail
            )
            findings.append(replace(finding, sample=sample.name, detail=detail))
    problems = sample.facts.problems
    return findings + [Finding(Flag.SHEET_PROBLEM, sample.name, None, each) for each in problems]
