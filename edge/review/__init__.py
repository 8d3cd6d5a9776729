"""Samples to findings that a clinician can check by eye."""
