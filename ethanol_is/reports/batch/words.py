"""Names that several parts of a report share."""

from ethanol_is.analysis.flags import Severity
from ethanol_is.analysis.trust import Trust
from ethanol_is.reports.document import Tone
from ethanol_is.settings.sections import Role
from gc_exports.messages import Message

SAMPLE = Message("Sample")
INJECTION = Message("Injection")
COMPOUND = Message("Compound")
MEAN = Message("Mean")
VERDICT = Message("Verdict")
NOT_DETECTED = Message("not detected")
NOT_MEASURED = Message("not measured")

ROLES = {
    Role.CALIBRANT: Message("calibrant"),
    Role.CONTROL: Message("control"),
    Role.BLANK: Message("blank"),
    Role.SAMPLE: Message("sample"),
}
SEVERITIES = {
    Severity.FAILURE: ("✗", Tone.FAIL),
    Severity.WARNING: ("!", Tone.WARN),
    Severity.NOTE: ("", None),
}
TRUST_TONES = {Trust.TRUSTED: Tone.PASS, Trust.CHECK: Tone.WARN, Trust.FAILED: Tone.FAIL}
