"""Spirits reports from gas chromatograph exports, with ethanol as the internal standard."""
