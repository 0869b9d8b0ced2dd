"""The view model of a batch's report."""
