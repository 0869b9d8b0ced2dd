"""The two small scripts by which an open journal learns of news. A local page may load no JSON."""

import json
from hashlib import blake2b
from typing import Any

WATCHER_SCRIPT = "live/watcher.js"
NO_WATCHER = b"// No watcher has run here.\n"
_STAMP_SCRIPT = "live/journal.js"
_BLANK_STAMP = b'<meta name="stamp" content="">'


def stamped(files: dict[str, bytes]) -> dict[str, bytes]:
    """The journal reloads itself when the script's stamp is no longer its own."""
    page = files["index.html"]
    stamp = blake2b(page, digest_size=8).hexdigest()
    page = page.replace(_BLANK_STAMP, f'<meta name="stamp" content="{stamp}">'.encode(), 1)
    return files | {"index.html": page, _STAMP_SCRIPT: _call("reloadUnless", stamp)}


def watcher_script(news: dict[str, Any]) -> bytes:
    return _call("showWatcher", news)


def _call(function: str, argument: object) -> bytes:
    return f"{function}({json.dumps(argument)});\n".encode()
