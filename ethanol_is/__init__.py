"""Spirits reports from gas chromatograph exports, with ethanol as the internal standard.

The names in `__all__` are the public API. Every module under this package is private.
"""

from typing import TYPE_CHECKING

from ethanol_is.version import __version__

__all__ = [
    "Injection",
    "InputError",
    "Peak",
    "Reprocessed",
    "Signal",
    "__version__",
    "calibrate",
    "quantify",
    "read_export",
    "read_results",
    "reprocess",
]

if TYPE_CHECKING:
    from ethanol_is.api import (
        Injection,
        InputError,
        Peak,
        Reprocessed,
        Signal,
        calibrate,
        quantify,
        read_export,
        read_results,
        reprocess,
    )
else:
    # Every command and worker process imports this package, and none of them needs the API.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from ethanol_is import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return __all__
