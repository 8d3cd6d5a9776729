"""Classifiers that scikit-learn has fitted, as plain arrays that give its answers.

A `panel` picks and scales features, and has `trees`, an `svm`, `bayes` or `neighbours` vote.
`stored` checks their arrays as they come out of a model file.
"""

from edge.recipes.classifiers.panel import Member, Panel, Scaling

__all__ = ["Member", "Panel", "Scaling"]
