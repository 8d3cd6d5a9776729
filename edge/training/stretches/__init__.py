"""Labelled stretches to a model and its measured accuracy, for any of `edge.recipes.registry`.

`marks` checks the index, `examples` cuts and describes what it marks, `splits` holds some out,
`contest` has a recipe's contenders label those, `figures` scores them, and `study` runs it all.
"""
