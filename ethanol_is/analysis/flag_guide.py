"""What each flag means, and what to do about it."""

from typing import NamedTuple

from ethanol_is.analysis.flags import Flag
from gc_exports.messages import Message


class Guide(NamedTuple):
    title: Message  # fits into a sentence
    advice: Message


GUIDE = {
    Flag.LIMIT_EXCEEDED: Guide(
        Message("a product is outside its limit"),
        Message("The result is beyond the limit by more than its uncertainty."),
    ),
    Flag.NO_CALIBRATION: Guide(
        Message("there is no calibration"),
        Message(
            "No response factor is in force on this instrument and signal. Inject the calibrant "
            "at least twice, with ethanol integrated. A later calibration is never used."
        ),
    ),
    Flag.CONTROL_FAILED: Guide(
        Message("a control failed"),
        Message(
            "The compound is in doubt until the next calibration. Recalibrate, or exclude the "
            "control's run in the sample sheet, with a reason."
        ),
    ),
    Flag.TRUENESS_FAILED: Guide(
        Message("the calibrant misses its own certified value"),
        Message("Check the calibrant's injections and their integration."),
    ),
    Flag.REPEATABILITY_FAILED: Guide(
        Message("replicates disagree"),
        Message("Their range is above the repeatability limit. Check the peaks and inject again."),
    ),
    Flag.NONLINEAR: Guide(
        Message("the calibration is not linear"),
        Message("R² is below 0.995. Check the certified values and the standards' peaks."),
    ),
    Flag.SPIKE_FAILED: Guide(
        Message("a spike was not recovered"),
        Message("The amount found differs from the amount added by more than K."),
    ),
    Flag.DISTILLATION_FAILED: Guide(
        Message("distillation changed the methanol"),
        Message("The recovery is outside 95 to 105 %. Check the still and distil again."),
    ),
    Flag.ETHANOL_CLIPPED: Guide(
        Message("the ethanol peak is clipped"),
        Message(
            "A saturated peak would raise every result, so this injection gives none through "
            "ethanol. Raise the split ratio or dilute the sample with water."
        ),
    ),
    Flag.ETHANOL_DOUBTFUL: Guide(
        Message("the ethanol area is in doubt"),
        Message("Integrate ethanol as one whole peak, name it, and export the run again."),
    ),
    Flag.NO_ETHANOL: Guide(
        Message("there is no ethanol peak"),
        Message(
            "Switch integration on across the ethanol peak and export the run again, "
            "or keep the raw trace beside the export."
        ),
    ),
    Flag.ADDED_ETHANOL_UNKNOWN: Guide(
        Message("an addition brought an unknown amount of ethanol"),
        Message(
            "Give added_ethanol_pct in the sample sheet or the settings (0 if there was none), "
            "or the masses and the added solution's strength."
        ),
    ),
    Flag.AMBIGUOUS_PEAK: Guide(
        Message("a peak cannot be identified"),
        Message("Name the peak in the data system, or add its name to the compound's aliases."),
    ),
    Flag.NO_CERTIFICATE: Guide(
        Message("a standard has no certificate"),
        Message("Add a [[certificate]] with this solution, valid from before the injection."),
    ),
    Flag.NO_CONTROL: Guide(
        Message("no control confirms the calibration"),
        Message("Inject a control solution twice before the day's samples."),
    ),
    Flag.CALIBRATION_OVERDUE: Guide(
        Message("the calibration is overdue"),
        Message("It is still used. Recalibrate."),
    ),
    Flag.CERTIFICATE_EXPIRED: Guide(
        Message("the certificate has expired"),
        Message("Enter the new lot's certificate in the settings, and recalibrate."),
    ),
    Flag.STANDARD_EXPIRED: Guide(
        Message("a standard has been open too long"),
        Message("Open a fresh one, and enter it as a new [[certificate]] with its date."),
    ),
    Flag.STANDARD_UNCERTAIN: Guide(
        Message("a certified value is too uncertain"),
        Message("Its uncertainty should not exceed a third of the method's."),
    ),
    Flag.RRF_IMPLAUSIBLE: Guide(
        Message("a response factor is implausible"),
        Message("Check the certified value, its unit, and the calibrant's peaks."),
    ),
    Flag.CALIBRATION_SCATTER: Guide(
        Message("the calibrant's injections disagree"),
        Message("Exclude the bad injection with a reason, or recalibrate."),
    ),
    Flag.BLANK_CONTAMINATED: Guide(
        Message("a blank shows a congener"),
        Message("Look for carry-over or contaminated water. Low results may be too high."),
    ),
    Flag.ETHANOL_AREA_OFF: Guide(
        Message("the ethanol area does not fit the strength"),
        Message(
            "A changed injection volume or a wrong strength does not harm the ethanol method. "
            "A clipped peak does: look at the chromatogram."
        ),
    ),
    Flag.ADDED_STANDARD_OFF: Guide(
        Message("the added standard's area does not fit its dose"),
        Message(
            "Check its peak and its dose. If none was added and the peak is the sample's own, "
            "write 0 under standard_mg_kg in the sample sheet."
        ),
    ),
    Flag.EXTERNAL_CONTROL_FAILED: Guide(
        Message("a control failed by external standard"),
        Message("Do not rely on this batch's external-standard results for the compound."),
    ),
    Flag.INTERNAL_CONTROL_FAILED: Guide(
        Message("a control failed by added standard"),
        Message("Do not rely on this batch's added-standard results for the compound."),
    ),
    Flag.METHODS_DIFFER: Guide(
        Message("the methods differ by one factor"),
        Message(
            "All compounds differ alike, so the cause is the stated strength, the injected "
            "volume or the added standard, not the chemistry."
        ),
    ),
    Flag.POOR_SEPARATION: Guide(
        Message("peaks are poorly separated"),
        Message("Their areas may be wrong. Check the column and the temperature programme."),
    ),
    Flag.RETENTION_SHIFTED: Guide(
        Message("a named peak is far from its time"),
        Message("It may be misnamed. Check the chromatogram."),
    ),
    Flag.PARTLY_DETECTED: Guide(
        Message("a compound is in only some replicates"),
        Message("The mean is over those in which it was found."),
    ),
    Flag.PEAKS_SUMMED: Guide(
        Message("peaks that share a name were summed"),
        Message("Check that they are one compound."),
    ),
    Flag.ABOVE_RANGE: Guide(
        Message("a result is above the measuring range"),
        Message("The method is not validated at this level. The number is indicative."),
    ),
    Flag.LIMIT_BORDERLINE: Guide(
        Message("a result is too close to its limit to decide"),
        Message("The limit lies within the result's uncertainty."),
    ),
    Flag.NOT_DISTILLED: Guide(
        Message("a sweet product is not recorded as distilled"),
        Message("Distil it before injection, and fill in distilled in the sample sheet."),
    ),
    Flag.SHEET_PROBLEM: Guide(
        Message("the facts about a sample cannot be used"),
        Message("What depends on them is left empty. Correct the sample sheet."),
    ),
    Flag.REPLICATE_LOST: Guide(
        Message("a replicate shows no known congener"),
        Message("It is not in the mean. Check that injection."),
    ),
    Flag.REVISION_UNCERTAIN: Guide(
        Message("exports of one injection differ"),
        Message("Processing times do not settle which is right. Export the run again."),
    ),
    Flag.INSTRUMENT_AMBIGUOUS: Guide(
        Message("several data folders share a default instrument name"),
        Message(
            "They may be different instruments, sharing one calibration by mistake. "
            "Give each folder a [[folder]] entry with its instrument."
        ),
    ),
    Flag.SEVERAL_SIGNALS: Guide(
        Message("several signals show congeners"),
        Message("Each is reported on its own. The setting signal chooses one."),
    ),
    Flag.EXAMPLE_CERTIFICATE: Guide(
        Message("the certificate is an example"),
        Message("Enter your own lot's certified values, and remove example = true."),
    ),
    Flag.NO_STRENGTH: Guide(
        Message("the strength is unknown"),
        Message(
            "The ethanol method does not need it; the others do. Give it in samples.csv "
            "(sample, strength_pct), in the run's comment (strength=40.0), or in a [[product]]."
        ),
    ),
    Flag.NO_DENSITY: Guide(
        Message("the density is unknown"),
        Message("The added-standard method needs it. Give density_kg_m3 in the sample sheet."),
    ),
    Flag.NO_ADDED_STANDARD: Guide(
        Message("there is no result by added standard"),
        Message("It needs the standard's peak and amount, in the sample and in the calibrant."),
    ),
    Flag.CONTROL_FEW: Guide(
        Message("the control was injected only once"),
        Message("The procedure asks for two injections."),
    ),
    Flag.CONTROL_LATE: Guide(
        Message("the control came after samples"),
        Message("The procedure asks for two injections before the day's samples."),
    ),
    Flag.ETHANOL_FROM_TRACE: Guide(
        Message("ethanol was integrated from the raw trace"),
        Message("The export has no ethanol peak. The report draws the baseline that was used."),
    ),
    Flag.ETHANOL_SOURCES_DIFFER: Guide(
        Message("the calibration and the sample got their ethanol areas in different ways"),
        Message("One is from the export, one from the trace. A control shows whether it matters."),
    ),
    Flag.IDENTIFIED_BY_TIME: Guide(
        Message("a peak was identified by its retention time"),
        Message("The export gives it no name."),
    ),
    Flag.REINTEGRATED: Guide(
        Message("a run was integrated again"),
        Message("The latest integration is used. The ledger keeps the earlier ones."),
    ),
    Flag.RUN_EXCLUDED: Guide(
        Message("a run is excluded"),
        Message("It counts in no result and no calibration."),
    ),
    Flag.UNREPORTED_PEAK: Guide(
        Message("a named peak is not reported"),
        Message(
            "It has no certified value, or its name is unknown. "
            "A [[compound]] entry adds names to the catalogue."
        ),
    ),
    Flag.BELOW_RANGE: Guide(
        Message("a result is below the measuring range"),
        Message("It is stated as less than the range's lower end. The number is indicative."),
    ),
    Flag.NOT_DETECTED: Guide(
        Message("not detected"),
        Message("The run has no peak of this compound."),
    ),
}
