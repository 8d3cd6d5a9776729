"""The `--lang` option."""

import click

from edge.language import LANGUAGES, locale_language, speaking


def _speak(context: click.Context, _option: click.Parameter, language: str | None) -> None:
    # The outermost context is still open when an error is put into words.
    context.find_root().with_resource(speaking(language or locale_language()))


language_option = click.option(
    "--lang",
    type=click.Choice(LANGUAGES, case_sensitive=False),
    callback=_speak,
    expose_value=False,
    help="English, French, Portuguese or Spanish.  [default: the locale's]",
)
"""Sets the language for the whole command, which gets no parameter for it."""
