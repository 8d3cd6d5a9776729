"""Prognosis from 20 s of periodic activity on one channel.

`cleaning` prepares a segment and `features` describes it, partly by its `wigner` distribution.
"""

from edge.recipes.classifiers import Panel
from edge.recipes.epochs import Epochs
from edge.recipes.prognosis import cleaning, features

EPOCHS = Epochs(
    cleaning.INPUT_HZ,
    features.SECONDS,
    features.describe,
    len(features.NAMES),
    each_channel=True,
    clean=cleaning.clean,
    margin_s=cleaning.MARGIN_S,
)

unpack = Panel.unpack
