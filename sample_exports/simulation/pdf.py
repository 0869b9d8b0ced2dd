"""The least PDF that holds text the way FastReport places it: one positioned string a cell.

No font is embedded, so it is for extracting text from, and a viewer may draw the wrong letters.
"""

from collections.abc import Sequence

Page = Sequence[tuple[float, float, str]]  # x and y in points from the lower left corner, text


def pdf_bytes(pages: Sequence[Page]) -> bytes:
    letters = sorted({ord(letter) for page in pages for *_, text in page for letter in text})
    mapping = "".join(f"1 beginbfchar\n<{code:04X}> <{code:04X}>\nendbfchar\n" for code in letters)
    kids = " ".join(f"{6 + 2 * number} 0 R" for number in range(len(pages)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>",
        "<< /Type /Font /Subtype /Type0 /BaseFont /ArialMT /Encoding /Identity-H"
        " /DescendantFonts [4 0 R] /ToUnicode 5 0 R >>",
        "<< /Type /Font /Subtype /CIDFontType2 /BaseFont /ArialMT /DW 550"
        " /CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> >>",
        _stream(
            f"begincmap\n1 begincodespacerange\n<0000> <FFFF>\nendcodespacerange\n{mapping}endcmap"
        ),
    ]
    for page in pages:
        cells = (
            f"q\n/F0 9 Tf\nBT\n{x:.2f} {y:.2f} Td\n<{text.encode('utf-16-be').hex()}> Tj\nET\nQ\n"
            for x, y, text in page
            if text
        )
        objects += [
            "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595.28 841.89]"
            f" /Resources << /Font << /F0 3 0 R >> >> /Contents {len(objects) + 2} 0 R >>",
            _stream("".join(cells)),
        ]
    body, index = "%PDF-1.5\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        index += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    trailer = f"trailer\n<< /Size {len(objects) + 1} /Root 1 0 R >>\nstartxref\n{len(body)}\n"
    return f"{body}{index}{trailer}%%EOF\n".encode("ascii")


def _stream(content: str) -> str:
    return f"<< /Length {len(content)} >>\nstream\n{content}\nendstream"
