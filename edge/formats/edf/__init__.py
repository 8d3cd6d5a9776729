"""EDF, EDF+ and BDF. edfio decodes them, a few records at a time, behind a mended header."""

from edge.formats.edf.reader import read

__all__ = ["read"]
