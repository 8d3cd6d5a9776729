"""Samples to findings: traces, pages, a detector for each kind, and the reviewer over them."""
