"""Results to words and pictures."""

from edge.report.terminal import print_result

__all__ = ["print_result"]
