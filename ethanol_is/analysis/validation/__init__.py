"""The validation study: from a ledger's results or a table to the figures of a dossier."""
