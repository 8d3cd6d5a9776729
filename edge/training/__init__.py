"""Labelled recordings to a model and its measured accuracy.

`dataset` reads the index, `views` summarises each person in several ways, `fitting` makes a model
and `evaluation` tests it on people that it has not seen. `enrolment` alone needs no `train` extra.
"""
