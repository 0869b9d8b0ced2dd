"""What each run is for: calibrant, control, blank or sample."""

import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import PurePath

from ethanol_is.analysis.runs import Run
from ethanol_is.settings.certificates import Certificate, Solution
from ethanol_is.settings.model import Settings
from ethanol_is.settings.sections import Role, RoleRule

_BLANK = re.compile(
    r"(blank|бланк|холост(ая|ой)|water|вода|h2o|wash|промывка)"
    r"([\W_]*(blank|run|sample|water|проба|опыт|вода))?[\W_\d]*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Purpose:
    role: Role
    certificate: Certificate | None  # the one in force
    solution: Solution | None = None


def matches(text: str, pattern: str) -> bool:
    """With `*` and `?` as wildcards, in any letter case. Brackets are plain text."""
    return fnmatchcase(text.casefold(), pattern.casefold().replace("[", "[[]"))


def purpose_of(run: Run, settings: Settings) -> Purpose:
    """A calibrant that turns out to be injected too few times becomes a control later."""
    certificate = settings.certificate_on(run.injected_at.date())
    rule = next((rule for rule in settings.role if _applies(rule, run)), None)
    if rule and rule.role in (Role.SAMPLE, Role.BLANK):
        return Purpose(rule.role, certificate)
    solution = certificate.solution(run.sample) if certificate else None
    # A vial or a folder of standards may also hold other solutions, which say what they are.
    if rule and (rule.name or not solution):
        named = (
            certificate.solution(rule.solution or certificate.calibrant) if certificate else None
        )
        return Purpose(rule.role, certificate, named)
    if certificate and solution:
        role = Role.CALIBRANT if solution.name == certificate.calibrant else Role.CONTROL
        return Purpose(role, certificate, solution)
    if any(other.solution(run.sample) for other in settings.certificates):
        return Purpose(Role.CONTROL, certificate)
    return Purpose(Role.BLANK if _BLANK.fullmatch(run.sample) else Role.SAMPLE, certificate)


def _applies(rule: RoleRule, run: Run) -> bool:
    vial = run.injection.vial or ""
    folders = (part for path in run.paths for part in PurePath(path).parent.parts)
    return (
        (not rule.name or matches(run.sample, rule.name))
        and (not rule.vial or any(matches(v, rule.vial) for v in (vial, *vial.split()[-1:])))
        and (not rule.folder or any(matches(folder, rule.folder) for folder in folders))
    )
