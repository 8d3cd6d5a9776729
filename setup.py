"""The compiled part of the build; pyproject.toml holds the rest."""

from setuptools import setup

setup(
    cffi_modules=["edge/core/glue/build.py:builder"],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
