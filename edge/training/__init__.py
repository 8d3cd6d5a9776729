"""Labelled recordings to a model and its measured accuracy.

Every recipe starts from the `index` and holds people out in `folds`.

For screening, `dataset` groups the index by person, `views` summarises each person in several
ways, `fitting` makes a model and `evaluation` tests it on people that it has not seen. `enrolment`
alone needs no `train` extra.

For the other recipes, `stretches` does the same around `waveform`, `event` or `prognosis`.
"""
