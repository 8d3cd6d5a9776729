"""A recording to labelled stretches, by a model that a hospital has trained on its own labels.

`registry` names the recipes. `epochs` cuts a recording and has a recipe's features describe each
piece, the classifier in a `model` labels it, and `classification` joins the labels up. Nothing
here needs scikit-learn: the fitting is in `edge.training`.
"""
