"""The validation dossier: a page, a workbook, JSON and the precision profile."""
