"""Vendor files in, Injection records out. Knows no chemistry."""

from gc_exports.file_names import companions, may_be_export, trace_files
from gc_exports.reading import EXACTNESS, read_export, read_trace

__all__ = ["EXACTNESS", "companions", "may_be_export", "read_export", "read_trace", "trace_files"]
