"""The dossier's standing explanations."""

from gc_exports.messages import Message

PRECISION = Message(
    "s_r is the standard deviation within a series; s_I adds the scatter between series. Where "
    "each series is a laboratory, s_I is the reproducibility s_R. Two results should differ by "
    "no more than r within a series, or R_I between series, 19 times in 20. "
    "“From” and “to” bound s_I at 95 %. A dash: too few data."
)
TRUENESS = Message(
    "The bias is the mean's distance from the certified value. It is significant where it exceeds "
    "its own 95 % margin. It counts in U either way. † Not independent of the calibration."
)
RANGE = Message(
    "LOD = 3·s and LOQ = 10·s, from all results of the lowest level. They hold only if that level "
    "is near them: far below it, they are an estimate to confirm with a weaker solution. "
    "Linearity passes at R² ≥ 0.995."
)
OUTLIERS = Message(
    "Cochran's test finds a series that scatters too much, Grubbs' test one whose mean lies apart. "
    "Past the 5 % value it is a straggler, past the 1 % value an outlier. The tests are shown for "
    "all series, before any is removed."
)
SUSPECTS = Message("A series is removed only on request, and a straggler never.")
NOT_TESTED = Message(
    "Not tested. Cochran's test needs 2 series with replicates that differ, and Grubbs' test "
    "3 series whose means differ."
)
METHODS = Message(
    "Student's t-tests; a difference is significant at p < 0.05. The test for independent samples "
    "is the customary one. The paired test, on the same injections, finds even offsets too small "
    "to matter, so judge by the size of the difference."
)
DETECTORS = Message(
    "Both by ethanol as internal standard, without the calibrant. Student's t-tests; a difference "
    "is significant at p < 0.05. Real samples are paired by their name and day."
)
DILUTION = Message(
    "Water dilutes ethanol and the congeners alike, so mg/L AA should not change. The limit is U "
    "of the profile in force."
)
NO_DILUTION = Message(
    "Not assessed: 1 diluted sample is needed. Inject a sample and its dilution in one batch, "
    "named like “Whisky” and “Whisky x2”, and give the dilution in the sample sheet."
)
RESPONSE = Message(
    "Ethanol's area against the strength in the vial, batch by batch. R² below 0.995 is marked. "
    "Areas that sag at high strength mean a saturated detector; an unsteady injection volume "
    "lowers R² too, but does not harm the ethanol method."
)
NO_RESPONSE = Message(
    "Not assessed: 1 batch is needed with at least 3 known strengths, the highest at least "
    "1.5 times the lowest."
)
FLAGS = Message("On the standards' results. The batch reports give the details.")
PROFILE = Message(
    "The largest figures of the levels in each range, rounded up. The ranges are those of the "
    "profile in force: the study itself shows the figures only near the levels named here. To "
    "use the profile, copy its file to the settings' folder and name it under `include`."
)
RULES = (
    (
        Message("Precision"),
        Message(
            "One-way analysis of variance with unequal series (ISO 5725-2). A negative variance "
            "between series counts as 0. r = 2.8·s_r and R_I = 2.8·s_I. The interval of s_I is "
            "Graybill and Wang's."
        ),
    ),
    (
        Message("Bias"),
        Message(
            "Δ = (mean − μ)/μ·100. Its margin adds three parts in quadrature, each times its "
            "own Student's t: the standard error of the mean from the analysis of variance, the "
            "error of calibrations that several series share, and u_ref."
        ),
    ),
    (
        Message("Uncertainty"),
        Message("U = 2·√(s² + Δ² + u_ref² + s²/n), all in % of μ, with s of all n results."),
    ),
    (
        Message("Linearity"),
        Message("R² = 1 − Σ(certified − found)² / Σ(certified − mean certified)², on all results."),
    ),
    (
        Message("Outliers"),
        Message(
            "On request, outliers are removed one by one, Cochran's first, up to 2 series in 9. "
            "Stragglers always stay."
        ),
    ),
    (
        Message("More precise"),
        Message(
            "The figures are the median s_I of the levels, without the calibrant's own batches. "
            "The test is Student's, on one figure for each series: the log ratio of the two "
            "methods' mean squared deviations."
        ),
    ),
    (
        Message("More true"),
        Message(
            "The figures are the mean absolute bias of the same levels. The test is a jackknife "
            "over the series, on the root mean square bias less the part that scatter explains."
        ),
    ),
)
