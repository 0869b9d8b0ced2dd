"""The view model, its HTML, Excel and CSV writers, and their translation."""
