import csv
import re

import pytest

from fieldqa.documents import languages
from fieldqa.engine.text import OldMessage
from fieldqa.web.display import language
from tests import messages
from tests.forms import filled
from tests.site import good, text

SPANISH = {"headers": {"Accept-Language": "es-MX,es;q=0.9,en;q=0.5"}}
PLACEHOLDER = r"\{\w+}|%\(\w+\)s|\[\w+]"


def placeholders(sentence):
    return set(re.findall(PLACEHOLDER, str(sentence)))


def test_every_marked_sentence_has_spanish_with_the_same_values():
    spanish = messages.spanish()
    assert set(messages.marked()) == set(spanish)
    assert [
        english
        for english, translated in spanish.items()
        if not translated or placeholders(english) != placeholders(translated)
    ] == []


def glossary():
    with (languages.FOLDER / "es.glossary.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def sentences():
    """Each English sentence and its Spanish, without the names of their values."""
    for english, translated in messages.spanish().items():
        yield tuple(re.sub(PLACEHOLDER, "", str(each)) for each in (english, translated))


@pytest.mark.parametrize("term", glossary(), ids=lambda term: term["english"])
def test_a_thing_has_the_glossary_s_word_and_no_other(term):
    naming = [
        spanish for english, spanish in sentences() if re.search(rf"(?i)(?<!re-)\b{term['english']}s?\b", english)
    ]
    assert naming
    assert [spanish for spanish in naming if not re.search(term["translation"], spanish, re.I)] == []
    if term["never"]:
        assert [spanish for _, spanish in sentences() if re.search(rf"(?i)\b({term['never']})", spanish)] == []


def test_revision_means_only_a_revision():
    assert [spanish for english, spanish in sentences() if "revisi" in spanish and "revis" not in english.lower()] == []


def test_every_sentence_is_recognised_once_it_is_filled_in(site):
    """For rows that were stored without their templates."""
    values = {"check": "Uplift", "message": "Enter a value."} | dict.fromkeys(languages.NUMBERS, "7")
    with site.app.test_request_context(**SPANISH):
        for english, translated in messages.spanish().items():
            names = re.findall(r"\{(\w+)}", english) if isinstance(english, str) else []
            # These are too like people's words, or were never stored without a template.
            unstored = ("{first}", "Not done:", "{low} to {high} mm", "Grade {", "{color}, dial", "Proven in {")
            if names and not english.startswith(unstored):
                given = {name: values.get(name, f"<{name}>") for name in names}
                expected = translated.format(**{name: language.translate(value) for name, value in given.items()})
                assert language.translate(OldMessage(english.format(**given))) == expected
        words = OldMessage("Grid 4, north: look here. Then there.")
        assert language.translate(words) == words


def test_the_browser_chooses_and_the_switch_overrides(site):
    zone, browser = site.zone(), site.browser()
    assert "Toque el espesor de su acero" in text(browser.get(zone["card"], **SPANISH))
    assert "Tap the thickness" in text(
        browser.get(f"/language/en?next={zone['card']}", follow_redirects=True, **SPANISH)
    )
    assert '<html lang="es"' in browser.get(f"/language/es?next={zone['card']}", follow_redirects=True).text


def test_errors_advice_and_stored_findings_are_translated(site):
    zone, browser = site.zone(), site.browser("inspector")
    site.inspect(zone, good(9.6))
    assert "X-HSN 24, 9.6 mm: Poco hundido Altura del clavo. Se pide: 5 a 9 mm. Se encontró: 9.6 mm. Ponga un" in text(
        browser.get(f"{zone['card']}/repairs", **SPANISH)
    )
    form = filled(browser.get(f"{zone['path']}/inspect")) | {"readings.0.standoff": "75", "action": "save"}
    assert "fuera del rango creíble, de 1 a 26 mm. ¿Quiso decir 7.5?" in text(
        browser.post(f"{zone['path']}/inspect", form, **SPANISH)
    )
    request = site.request(zone, {"sidelap_spacing_in": 18})
    assert "Cortante por sismo: la demanda es el 111 %" in text(
        browser.get(f"{zone['card']}/substitutions/{request['id']}", **SPANISH)
    )


@pytest.mark.parametrize("role", [None, "inspector"])
def test_no_english_is_left_on_the_field_s_pages(demo, role):
    """Follows every link. Sample records are in English, as is the engineer's calculation sheet."""
    users_words = " ".join(
        str(value)
        for table, columns in (
            ("substitutions", "reason"),
            ("repairs", "note"),
            ("decisions", "comment"),
            ("inspections", "location, told"),
            ("zones", "name, void_reason"),
            ("issued", "narrative"),
            ("questions", "text, answer"),
            ("revisions", "json_extract(design, '$.notes')"),
        )
        for row in demo.store.all(f"SELECT {columns} FROM {table}")
        for value in row.values()
    )
    browser, codes = demo.browser(role), "SELECT qr_token FROM zones WHERE status != 'void'"
    waiting = ["/"] if role else [f"/q/{row['qr_token']}" for row in demo.store.all(codes)]
    seen, english = set(waiting), set()
    while waiting:
        response = browser.get(waiting.pop(), follow_redirects=True, **SPANISH)
        assert response.status_code == 200, response.request.path
        if response.mimetype != "text/html" or 'class="panel sheet"' in response.text:
            continue
        english |= {
            found[0]
            for found in re.finditer(r"\w+ (?:the|and|is|of|with|for) \w+", text(response))
            if found[0] not in users_words
        }
        links = {link.replace("&amp;", "&") for link in re.findall(r'<a [^>]*href="(/[^"#]*)', response.text)}
        waiting += (
            fresh := [
                link for link in links - seen if not re.match(r"/language|/api|.*(\.\w+|/reports/.+)(\?|$)", link)
            ]
        )
        seen.update(fresh)
    assert len(seen) > 20
    assert english == set()
