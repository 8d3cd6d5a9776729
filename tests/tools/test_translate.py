import gettext

import pytest
from babel.messages import Catalog

from tools.translate import TRANSLATED, extract, problems, update

HEADER = 'msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=(n > 1);\\n"\n\n'
COUNTED = ("{count} gap", "{count} gaps")


@pytest.fixture(scope="module")
def sentences():
    return extract()


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_sentence_is_translated_and_compiled(language, sentences):
    assert not list(problems(language, sentences))


def french(folder, source, entry):
    """Writes a .po file with one entry, for a program with one sentence."""
    (folder / "fr.po").write_text(HEADER + entry + "\n", encoding="utf-8")
    sentences = Catalog()
    sentences.add(source)
    return sentences


def plural(*forms):
    lines = [f'msgstr[{index}] "{form}"' for index, form in enumerate(forms)]
    return "\n".join([f'msgid "{COUNTED[0]}"', f'msgid_plural "{COUNTED[1]}"', *lines])


@pytest.mark.parametrize(
    ("source", "entry", "fault"),
    [
        ("Yes", "", "missing"),
        ("Yes", 'msgid "Yes"\nmsgstr ""', "missing"),
        (COUNTED, plural("{count} trou", ""), "missing"),
        ("Yes", '#, fuzzy\nmsgid "Yes"\nmsgstr "Oui"', "fuzzy"),
        ("Yes", 'msgid "Yes"\nmsgstr "Oui"\n\nmsgid "No"\nmsgstr "Non"', "obsolete"),
        ("Yes", 'msgid "Yes"\nmsgstr "Oui"\n\n#~ msgid "No"\n#~ msgstr "Non"', "obsolete"),
        ("{name}", 'msgid "{name}"\nmsgstr "{nom}"', "mismatched"),
        ("{name}", 'msgid "{name}"\nmsgstr "{name"', "mismatched"),
        ("{rate:g}", 'msgid "{rate:g}"\nmsgstr "{rate}"', "mismatched"),
        ("%(name)s", 'msgid "%(name)s"\nmsgstr "%(nom)s"', "mismatched"),
        ("Half", 'msgid "Half"\nmsgstr "50 %"', "mismatched"),
        ("<b>No</b>", 'msgid "<b>No</b>"\nmsgstr "<b>Non"', "mismatched"),
        (COUNTED, plural("{count} trou", "des trous"), "mismatched"),
    ],
)
def test_each_kind_of_fault_is_found(tmp_path, source, entry, fault):
    first, stale = problems("fr", french(tmp_path, source, entry), tmp_path)
    assert first.startswith(f"fr.po: {fault}")
    assert stale.startswith("fr.mo: stale")


def test_an_edit_is_stale_until_it_is_compiled(tmp_path):
    sentences = french(tmp_path, COUNTED, plural("{count} trou", "{count} trous"))
    update("fr", sentences, tmp_path)
    source = tmp_path / "fr.po"
    source.write_text(source.read_text().replace("trou", "coupure"))
    assert [line[:12] for line in problems("fr", sentences, tmp_path)] == ["fr.mo: stale"]
    update("fr", sentences, tmp_path)
    assert not list(problems("fr", sentences, tmp_path))
    with (tmp_path / "fr.mo").open("rb") as stream:
        assert gettext.GNUTranslations(stream).ngettext(*COUNTED, 0) == "{count} coupure"


def test_templates_are_read_and_moving_a_line_changes_no_catalogue(tmp_path):
    page = tmp_path / "edge/report/templates/page.html"
    page.parent.mkdir(parents=True)
    text = "{{ _('Votes') }}{% trans %}\n  Seen at\n  {{ place }}.\n{% endtrans %}"
    written = []
    for margin in ("", "\n\n"):
        page.write_text(margin + text)
        update("fr", extract(tmp_path), tmp_path)
        written.append((tmp_path / "fr.po").read_text())
    assert written[0] == written[1]
    assert 'msgid "Votes"' in written[0]
    assert 'msgid "Seen at %(place)s."' in written[0]
