"""A library without code, whose one function is another library's.

Whatever is built with today's Rust, as pydantic is, takes its random bytes from `ProcessPrng` in
bcryptprimitives.dll. Windows has that file; Wine 8 has not, but has the same under an older name.
"""

import struct

_PAGE = 0x1000  # the headers take one, and the table of exports the next


def forwarding_library(name, function, target):
    """The bytes of a 64-bit DLL. `target` is as in `advapi32.SystemFunction036`."""
    texts = [text.encode() + b"\0" for text in (name, function, target)]
    lists_at = _PAGE + 40
    name_at = lists_at + 10
    function_at = name_at + len(texts[0])
    target_at = function_at + len(texts[1])
    exports = struct.pack("<12x7I", name_at, 1, 1, 1, lists_at, lists_at + 4, lists_at + 8)
    # An address that lies within the table itself names the function to use instead.
    exports += struct.pack("<IIH", target_at, function_at, 0) + b"".join(texts)

    amd64, is_dll, may_move, console = 0x8664, 0x2022, 0x0160, 3
    headers = [
        struct.pack("<2s58xI", b"MZ", 64),
        struct.pack("<4sHH12xHH", b"PE", amd64, 1, 240, is_dll),
        struct.pack("<H22xQII", 0x20B, 0x1_8000_0000, _PAGE, _PAGE),
        struct.pack("<H6xH6xII4xHH", 6, 6, 2 * _PAGE, _PAGE, console, may_move),
        struct.pack("<36xIII120x", 16, _PAGE, len(exports)),
        struct.pack("<8s4I12xI", b".edata", _PAGE, _PAGE, _PAGE, _PAGE, 0x4000_0040),
    ]
    return b"".join(headers).ljust(_PAGE, b"\0") + exports.ljust(_PAGE, b"\0")
