"""Output that is redirected on Windows is in cp866 or cp1251, which lack some of our signs."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "ethanol-is-plain-signs"
_PLAIN = {
    **dict(zip("“”«»’—–−·†×✓✗", '""""\'---**x+x', strict=True)),
    **dict(zip("±≤≥√°", ("+/-", "<=", ">=", "sqrt", "deg "), strict=True)),
    **dict(zip("ΣΔδμρσ", ("sum", "Delta", "delta", "mu", "rho", "sigma"), strict=True)),
}


def spell_out_missing_signs() -> None:
    codecs.register_error(_HANDLER, _plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    # Decomposed, ³ is 3 and é is e with an accent. A user's names may hold anything else.
    bare = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    return _PLAIN.get(sign) or bare or "?", error.start + 1
