"""For maintainers. Run each from the root of the checkout: `python -m tools.NAME --help`."""
