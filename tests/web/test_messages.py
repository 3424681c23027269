"""Sentences keep their template, so people's words are never taken for one."""

import shutil
import zipfile
from pathlib import Path

import pytest

from fieldqa.documents import languages
from fieldqa.engine.text import Message, OldMessage, say, say_count
from fieldqa.records.storage import sentences
from tests import paper
from tests.designs import EXAMPLE
from tests.site import Site, good, text

SPANISH = {"headers": {"Accept-Language": "es"}}
FORMATS = sorted((Path(__file__).parents[1] / "records" / "storage" / "formats").glob("*.zip"))
POLISH = """
msgid ""
msgstr ""
"Content-Type: text/plain; charset=UTF-8\\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\\n"

msgid "Scan for the current revision"
msgstr "Zeskanuj kod"

msgid "Tap the thickness of your steel"
msgstr "Jak gruba jest półka?"

msgid "{count} nail"
msgid_plural "{count} nails"
msgstr[0] "{count} gwóźdź"
msgstr[1] "{count} gwoździe"
msgstr[2] "{count} gwoździ"

#~ msgid "An earlier wording of {what}"
#~ msgstr "Dawne brzmienie: {what}"
"""


@pytest.fixture
def polish(tmp_path, monkeypatch):
    folder = shutil.copytree(languages.FOLDER, tmp_path / "translations")
    (folder / "pl.po").write_text(POLISH, encoding="utf-8")
    monkeypatch.setattr(languages, "FOLDER", folder)
    languages.names.cache_clear()
    yield
    languages.names.cache_clear()


def stored_and_read(message):
    row = {"note": str.__str__(message), "messages": sentences.pack({"note": message})}
    sentences.unpack(row)
    return row["note"]


@pytest.mark.parametrize("words", ["Support beam at C-4 is bent", "Support 2", "Open", "Open findings: 3."])
def test_people_s_words_are_never_translated(site, words):
    support = EXAMPLE["supports"][0] | {"name": words}
    zone = site.zone(EXAMPLE | {"supports": [support]})
    site.rules(checklist=[{"phase": "after", "text": words}])
    site.complete(zone)
    site.inspector("POST", f"{zone['path']}/release")
    site.inspector("POST", f"{zone['path']}/release/withdrawal", {"reason": words})
    (item,) = [each for each in site.viewer("GET", f"{zone['path']}/release")["checklist"] if each["text"] == words]
    inspection = site.inspect(zone, good(), problem=words, checklist={item["key"]: "no"})
    expected = {
        f"/projects/{site.project}": f"{words} ",
        f"/inspections/{inspection['id']}": f"No se cumplió: {words} ",
        f"{zone['path']}/history": f"Liberación retirada: {words} ",
        f"{zone['card']}/repairs": f"{words} ",
        zone["path"]: f"{words} ",
    }
    browser, half_translated = site.browser("engineer"), languages.translated(OldMessage(words), "es")
    for path, phrase in expected.items():
        page = text(browser.get(path, **SPANISH))
        assert phrase in page, path
        assert "Apoyo beam" not in page and f"retirada: {half_translated} " not in page.replace(phrase, ""), path


def test_an_old_row_s_own_words_are_not_matched():
    row = {"kind": "problem", "description": "Open", "withdrawn_reason": "Support beam and joist", "messages": None}
    sentences.unpack(row)
    shown = [languages.translated(row[key], "es") for key in ("description", "withdrawn_reason")]
    assert shown == ["Open", "Support beam and joist"]


@pytest.mark.parametrize("archive", FORMATS, ids=lambda path: path.stem[:1])
def test_what_earlier_releases_stored_is_still_translated(archive, tmp_path):
    zipfile.ZipFile(archive).extractall(tmp_path / "data")
    store = Site(tmp_path / "data").store
    stored = [row["action"] for row in store.all("SELECT * FROM history WHERE zone_id NOT NULL AND action NOT NULL")]
    for finding in store.all("SELECT * FROM findings WHERE kind != 'problem'"):
        stored += [finding["description"], finding["advice"]]
    for row in store.all("SELECT * FROM revisions") + store.all("SELECT * FROM substitutions"):
        stored += [*row["result"]["reasons"], *row["result"]["warnings"]]
    assert len(stored) > 50
    assert [each for each in stored if languages.translated(each, "es") == each] == []


def test_a_stored_message_cannot_say_other_than_its_text():
    row = {"note": "Open findings: 3.", "messages": sentences.pack({"note": say("Open findings: {count}.", count=0)})}
    sentences.unpack(row)
    assert (row["note"], isinstance(row["note"], Message)) == ("Open findings: 3.", False)


def test_plurals_follow_each_language_s_own_rule(polish):
    nails = [stored_and_read(say_count("{count} nail", "{count} nails", count=count)) for count in (1, 3, 5)]
    assert nails == ["1 nail", "3 nails", "5 nails"]
    assert [languages.translated(each, "pl") for each in nails] == ["1 gwóźdź", "3 gwoździe", "5 gwoździ"]


def test_a_record_keeps_its_translation_when_the_sentence_is_reworded(polish):
    stored = stored_and_read(say("An earlier wording of {what}", what="Open"))
    assert languages.translated(stored, "pl") == "Dawne brzmienie: Open"


def test_a_new_language_is_one_file(polish, site):
    zone, browser = site.zone(), site.browser()
    assert "Polski" in text(browser.get(zone["card"]))
    assert "Jak gruba jest półka?" in text(browser.get(f"/language/pl?next={zone['card']}", follow_redirects=True))
    assert browser.get("/language/fr").status_code == 404
    placard = site.engineer("GET", f"/projects/{site.project}/placards.pdf")
    assert "Escanee para ver la revisión vigente · Zeskanuj kod" in paper.words(placard)


def test_a_flashed_message_is_translated_on_the_next_page(site):
    browser = site.browser()
    with browser.client.session_transaction() as session:
        session["_flashes"] = [("good", say("Open findings: {count}.", count=2))]
    assert "Hallazgos abiertos: 2." in text(browser.get("/phone", **SPANISH))
