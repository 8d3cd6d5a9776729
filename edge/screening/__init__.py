"""Samples to a verdict: windows and summariser, then doubts, judge and explanation."""

from edge.screening.result import Result
from edge.screening.screener import Screener, screen

__all__ = ["Result", "Screener", "screen"]
