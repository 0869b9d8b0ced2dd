from datetime import datetime

import openpyxl
import pytest

from sample_exports import simulation as lab


@pytest.fixture
def run():
    """A vodka with four congeners, five that are not found, and one unknown peak."""
    return lab.inject(
        "Водка № 1",
        datetime(2024, 3, 14, 9, 5, 7),
        lab.VODKA,
        unknown_areas={9.5: 3.0},
        sequence=r"C:\Chem32\1\DATA\Day 1\Day.S",
        comment="крепость 40,0",
    )


@pytest.fixture
def save(tmp_path):
    """Writes text, or sheets of rows as a workbook."""

    def write(*content, name="file.csv", encoding="utf-8"):
        path = tmp_path / name
        if isinstance(content[0], str):
            path.write_bytes(content[0].encode(encoding))
            return path
        book = openpyxl.Workbook(write_only=True)
        for rows in content:
            sheet = book.create_sheet()
            for row in rows:
                sheet.append(row)
        book.save(path)
        return path

    return write
