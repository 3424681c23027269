"""Whatever is stored, a PDF builds, keeps its words, and takes work and pages in proportion to them."""

import io
import re
import sys

import pypdfium2
import pytest

from fieldqa.documents.pdf import calculations, final_report, record_tables
from fieldqa.documents.pdf.paper import Paper
from fieldqa.records.findings import findings
from fieldqa.records.pictures import photos
from fieldqa.records.project import plans
from tests.designs import EXAMPLE, N_DECK, support
from tests.paper import codes, words
from tests.site import good, new_id, picture, sha

KEY = "is the Unicode number of a character that this PDF cannot show"
NOTE = 10_000
LONG_REPORTS = {"report.pdf": final_report.final_report, "submittal.pdf": calculations.submittal}
# Each is repeated to a field's greatest length.
FILLERS = {"one word": "W", "line breaks": "x\n", "not in the font": "丢", "markup": "<b>&amp;</para><img src='x'/>"}


def fetch(site, name):
    """The long reports are written here, as a process for each would take most of the tests' time."""
    if fill := LONG_REPORTS.get(name):
        return written(site, lambda paper: fill(paper, lambda *_: None))
    return site.engineer("GET", f"/projects/{site.project}/{name}")


def pages(pdf):
    return len(pypdfium2.PdfDocument(pdf))


def failing(site, zone, **more):
    site.inspect(zone, good(9.6), **more)
    return site.findings(zone)[-1]


def repair(site, zone, finding, note, name="Test installer"):
    values = {"revision": 1, "finding_id": finding["id"], "note": note, "name": name}
    site.installer(zone)("PUT", f"{zone['path']}/repairs/{new_id()}", values, 201)


def notice(site, finding):
    return site.engineer("GET", f"/findings/{finding['id']}/notice.pdf")


def lose(site, inspection, digest, reason):
    site.inspector("POST", f"/inspections/{inspection['id']}/photos/{digest}/loss", {"reason": reason})


def photograph(site, zone, content):
    inspection = site.inspect(zone, photos=[sha(content)])
    site.inspector("PUT", f"/inspections/{inspection['id']}/photos/{sha(content)}", data=content)


def add_plan(site, content, name="Roof"):
    return site.engineer("POST", f"/projects/{site.project}/plans", query_string={"name": name}, data=content)


def written(site, fill):
    paper, out = Paper(site.store, site.store.get("projects", site.project), "Test"), io.BytesIO()
    fill(paper)
    paper.write(out)
    return out.getvalue()


def calls(work):
    """A measure of work that a busy machine does not change."""
    count = 0

    def tally(*_):
        nonlocal count
        count += 1

    sys.setprofile(tally)
    try:
        work()
    finally:
        sys.setprofile(None)
    return count


def off_the_page(pdf):
    """The numbers of the pages with text beyond the paper's margin."""
    found = []
    for number, page in enumerate(pypdfium2.PdfDocument(pdf), 1):
        width, height = page.get_size()
        for each in page.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_TEXT], max_depth=1):
            left, bottom, right, top = each.get_bounds()
            if min(left, width - right) < 40 or min(bottom, height - top) < 20:
                found.append(number)
    return found


@pytest.mark.parametrize(
    ("reason", "mark", "count"), [("gone\n" * 70, "gone", 70), ("丢" * 120, "[U+4E22]", 120)], ids=["lines", "Chinese"]
)
def test_the_reason_for_a_lost_photo_is_printed_whole_and_once(site, reason, mark, count):
    digests = [sha(b"first"), sha(b"second")]
    inspection = site.inspect(site.zone(), photos=digests)
    for digest in digests:
        lose(site, inspection, digest, reason)
    for name in ("daily", "report"):
        printed = words(fetch(site, f"{name}.pdf"))
        assert printed.count(mark) == count
        assert re.search(f"same text as for SHA-256 ({digests[0][:12]}|{digests[1][:12]})", printed)


@pytest.mark.parametrize("filler", FILLERS.values(), ids=FILLERS)
def test_every_pdf_builds_with_every_text_at_its_longest(site, filler):
    def text(length):
        return (filler * length)[:length]

    # In JSON's escapes, these texts would be more than a request may hold.
    site.app.json.ensure_ascii = False
    site.engineer("PATCH", f"/projects/{site.project}", dict.fromkeys(("name", "site", "permit"), text(200)))
    design = EXAMPLE | {"supports": [support(name=text(98) + f"{n:02}") for n in range(12)]}
    zone = site.zone(design, name=text(100), drawing_ref=text(200))
    supplied = site.zone(N_DECK | {"supplied": N_DECK["supplied"] | {"source": text(500)}})
    plan = add_plan(site, picture(), text(100))
    site.engineer("PUT", f"{zone['path']}/outline", {"plan_id": plan["id"], "outline": "0,10 9,10 9,30"})
    inspection = site.inspect(
        zone,
        good(9.6, place=text(100)),
        **dict.fromkeys(("location", "told"), text(200)),
        **dict.fromkeys(("note", "problem"), text(NOTE)),
        photos=[sha(b"lost")],
        pin={"plan_id": plan["id"], "x": 5, "y": 20},
    )
    lose(site, inspection, sha(b"lost"), text(NOTE))
    finding = site.findings(zone)[0]
    repair(site, zone, finding, text(NOTE), text(100))
    request = site.request(zone, {"sidelap_spacing_in": 24}, reason=text(NOTE), name=text(100))
    site.decide(request, override=True, comment=text(NOTE))

    made = {name: fetch(site, f"{name}.pdf") for name in ("daily", "report", "submittal", "placards")}
    made["labels"] = fetch(site, "placards.pdf?labels=yes")
    made["notice"] = notice(site, finding)
    made["record"] = site.engineer("GET", f"/substitutions/{request['id']}/record.pdf")
    assert {name: off_the_page(pdf) for name, pdf in made.items()} == {name: [] for name in made}
    assert max(map(pages, made.values())) < (300 if filler == "丢" else 80)
    for name in ("placards", "labels"):
        assert {code for page in codes(made[name]) for code in page} == {zone["url"], supplied["url"]}


@pytest.mark.parametrize(
    "fill",
    [
        lambda paper, size: paper.text("word " * 12 * size),
        lambda paper, size: paper.table([("A", "B"), ("", "word " * 3 * size)], (3, 1)),
        lambda paper, size: paper.table([("A", "B"), ("", "w" * 15 * size)], (3, 1)),
        lambda paper, size: paper.table([("A", "B")] * size, (1, 1)),
    ],
    ids=["text", "cell", "word", "rows"],
)
def test_work_is_in_proportion_to_the_text(site, fill):
    written(site, lambda paper: paper.text("The fonts are loaded once."))
    small, middling, large = (
        calls(lambda size=size: written(site, lambda paper: fill(paper, size))) for size in (200, 500, 800)
    )
    assert large - middling < 1.1 * (middling - small)


def test_notes_of_thousands_of_lines_run_on_and_lose_no_word(site):
    zone = site.zone()
    finding = failing(site, zone)
    for letter in "ЖЮ":
        repair(site, zone, finding, f"{letter}\n" * 5000)
    pdf = fetch(site, "daily.pdf")
    printed = words(pdf)
    assert (printed.count("Ж"), printed.count("Ю"), printed.count("↵ stands for a line break")) == (5000, 5000, 2)
    assert pages(pdf) < 30
    assert printed.count("Status and correction") >= pages(pdf) - 1


def test_a_flood_of_notes_and_requests_loses_no_word(site):
    zone = site.zone()
    finding = failing(site, zone)
    for number in range(8):
        repair(site, zone, finding, f"{number} " + "修" * 5000)
        site.request(zone, {"sidelap_spacing_in": 13 + number}, reason="换" * 5000)
    assert words(fetch(site, "daily.pdf")).count("[U+4FEE]") == 8 * 5000
    assert words(fetch(site, "report.pdf")).count("[U+6362]") == 8 * 5000


def test_a_long_text_that_many_findings_share_is_printed_once_in_their_table(site):
    zone = site.zone()
    first = site.inspect(zone, good(9.6, 30), location="Grid C-4")
    site.inspect(zone, corrects=first["id"], reason="Misread. " * 1000)
    listed = site.store.all(f"{findings.LISTED} ORDER BY number")
    printed = words(written(site, lambda paper: record_tables.finding_table(paper, listed)))
    assert printed.count("Misread.") == 1000
    assert printed.count("[same text as for finding 1]") == 29
    assert printed.count("Grid C-4") == 30


def test_a_thousand_failed_readings_are_all_listed(site):
    site.inspect(site.zone(), good(9.6, 1000), location="位" * 200)
    pdf = fetch(site, "daily.pdf")
    assert words(pdf).count("OPEN") == 1000
    assert pages(pdf) < 600


def test_right_to_left_text_is_written_as_codes_with_their_key(site):
    zone = site.zone()
    assert KEY not in words(fetch(site, "daily.pdf"))
    site.inspect(zone, note="تم כן \u202e12 mm\u202c \u2067ok\u2069\u200f")
    printed = words(fetch(site, "daily.pdf"))
    assert "[U+062A][U+0645] [U+05DB][U+05DF] [U+202E]12 mm[U+202C] [U+2067]ok[U+2069][U+200F]" in printed
    assert printed.count(KEY) == 1


def test_a_photo_without_a_preview_is_said_to_be_on_record(site):
    site.inspect(site.zone(), photos=[sha(b"large")])
    with site.store.writing():
        site.store.connection.execute(
            "UPDATE photos SET arrived_at = '2026-01-01T00:00:00Z', width = 16000, height = 12000"
        )
    assert "Photo is on record, but is too large to have a preview" in words(fetch(site, "daily.pdf"))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda file: file.unlink(),
        lambda file: file.write_bytes(b"not a picture"),
        lambda file: file.write_bytes(file.read_bytes()[:-200]),
    ],
    ids=["missing", "overwritten", "cut short"],
)
def test_a_spoiled_image_file_is_reported_in_its_place(site, spoil):
    content = picture(size=(640, 480))
    photograph(site, site.zone(), content)
    plan = site.store.get("plans", add_plan(site, content)["id"])
    for file in (photos.path(site.store, sha(content), "thumb"), plans.image_path(site.store, plan)):
        file.chmod(0o600)
        spoil(file)
    printed = words(fetch(site, "report.pdf"))
    assert "preview file is missing or damaged" in printed
    assert "plan's image file is missing or damaged" in printed


def test_images_of_absurd_shapes_stay_on_the_page(site):
    for size in ((400_000, 3), (1, 5000)):
        content, zone = picture("PNG", size), site.zone(name=f"{size} " + "W" * 80)
        photograph(site, zone, content)
        outline = {"plan_id": add_plan(site, content)["id"], "outline": "0,10 9,10 9,30"}
        site.engineer("PUT", f"{zone['path']}/outline", outline)
    pdf = fetch(site, "report.pdf")
    assert "damaged" not in words(pdf)
    assert words(pdf).count("too narrow to show outlines") == 2
    assert off_the_page(pdf) == []
