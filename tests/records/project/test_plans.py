import io
import re

import pytest
from PIL import Image

from fieldqa.records.pictures import images
from fieldqa.records.storage import backups, verification
from tests.site import good, picture, text


def two_page_pdf():
    out = io.BytesIO()
    Image.new("RGB", (300, 200), "red").save(
        out, "PDF", save_all=True, append_images=[Image.new("RGB", (200, 400), "blue")]
    )
    return out.getvalue()


def upload(site, content, query="", expect=201):
    return site.engineer("POST", f"/projects/{site.project}/plans?name=Roof{query}", data=content, expect=expect)


def test_the_chosen_page_of_a_pdf_becomes_the_plan(site):
    content = two_page_pdf()
    plan = upload(site, content, "&page=2")
    image = Image.open(io.BytesIO(site.viewer("GET", f"/plans/{plan['id']}/image")))
    assert (image.size, image.getpixel((50, 50))[2] > 200) == ((1600, 3200), True)
    assert upload(site, content, "&page=2", 200)["id"] == plan["id"]
    assert "page 2" in upload(site, content, "&page=3", 422)["error"]["fields"]["page"]
    assert "damaged" in upload(site, b"%PDF-1.7 and no more", expect=422)["error"]["fields"]["file"]


def test_outlines_show_status_and_open_findings_show_their_pins(site):
    zone, plan = site.zone(name="Bay <1>"), upload(site, picture(size=(400, 200)))
    site.engineer("PUT", f"{zone['path']}/outline", {"plan_id": plan["id"], "outline": "10,10 60,10 60,50"})
    site.inspect(zone, good(4), pin={"plan_id": plan["id"], "x": 30, "y": 20})
    page = site.browser("viewer").get(f"/projects/{site.project}/plan")
    assert 'class="zone findings" d="M100.0 50.0 600.0 50.0 600.0 250.0 Z"' in page.text
    assert re.search(r'<g transform="translate\(300.0 100.0\)">\s*<g class="pin">', page.text)
    assert "Bay <1> Open findings" in text(page)
    for outline in ("10,10 60,10", "10,10 60,10 60,101", [[1, 2], [3, 4], [5, "x"]]):
        assert (
            "outline"
            in site.engineer.refused("PUT", f"{zone['path']}/outline", {"plan_id": plan["id"], "outline": outline})[
                "fields"
            ]
        )


def test_another_project_s_plan_cannot_be_used(site):
    elsewhere = site.outsider("POST", "/projects", {"name": "Elsewhere"})["id"]
    plan = site.outsider("POST", f"/projects/{elsewhere}/plans?name=Roof", data=picture())
    assert (
        "pin.plan_id"
        in site.inspect(site.zone(), pin={"plan_id": plan["id"], "x": 1, "y": 1}, expect=422)["error"]["fields"]
    )


def test_a_plan_over_the_limit_is_refused_by_name(site):
    refusal = site.engineer.refused(
        "POST", f"/projects/{site.project}/plans?name=S-1", data=bytes(100 * 2**20 + 1), status=413
    )
    assert "100 MB" in refusal["message"]


def pdf_with_a_field(value, *, appearance=False):
    """One white page with a text field across it. Without an appearance, it is the viewer that draws the value."""
    drawing = b"BT /Helv 40 Tf 5 30 Td (%b) Tj ET" % value
    fonts = b"<< /Font << /Helv << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >>"
    objects = (
        b"<< /Type /Catalog /Pages 2 0 R /AcroForm << /Fields [4 0 R] /DR %b >> >>" % fonts,
        b"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        b"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 400 100] /Annots [4 0 R] >>",
        b"<< /Type /Annot /Subtype /Widget /FT /Tx /T (Status) /F 4 /Rect [10 10 390 90] /DA (/Helv 40 Tf 0 g) "
        b"/V (%b) %b >>" % (value, b"/AP << /N 5 0 R >>" if appearance else b""),
        b"<< /Subtype /Form /BBox [0 0 380 80] /Resources %b /Length %d >>\nstream\n%b\nendstream"
        % (fonts, len(drawing), drawing),
    )
    body = b"".join(b"%d 0 obj\n%b\nendobj\n" % each for each in enumerate(objects, 1))
    return b"%PDF-1.7\n" + body + b"trailer\n<< /Root 1 0 R >>\n%%EOF\n"


def inked_share(site, plan):
    """Return the share of the plan's image that is not white."""
    image = Image.open(io.BytesIO(site.viewer("GET", f"/plans/{plan['id']}/image"))).convert("L")
    return sum(image.histogram()[:250]) / (image.width * image.height)


@pytest.mark.parametrize("appearance", [False, True])
def test_a_form_field_is_drawn_with_its_value_and_no_highlight(site, appearance):
    assert 0.03 < inked_share(site, upload(site, pdf_with_a_field(b"SUPERSEDED", appearance=appearance))) < 0.3
    assert inked_share(site, upload(site, pdf_with_a_field(b"", appearance=appearance))) == 0


def test_a_plan_that_was_drawn_without_its_field_gets_it_when_uploaded_again(site, tmp_path_factory):
    content = pdf_with_a_field(b"SUPERSEDED")
    blank = images.read_plan(pdf_with_a_field(b""), 1, {"plan": 3200})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(images, "read_plan", lambda *_: blank)
        old = upload(site, content)
    new = upload(site, content)
    assert inked_share(site, old) == 0
    assert inked_share(site, new) > 0.03
    assert upload(site, content, expect=200)["id"] == new["id"]
    assert verification.verify(site.store).faults == []
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    assert backups.back_up(site.store, elsewhere / "backup.zip", lambda *_: None) == []
    assert backups.restore(elsewhere / "backup.zip", elsewhere / "restored", lambda *_: None).faults == []


@pytest.mark.parametrize(
    "damage",
    [
        lambda whole: whole[:200],
        lambda whole: whole[:4],
        lambda whole: whole[20:],
        lambda whole: bytes(512) + whole[512:],
        lambda whole: b" " * 2000 + whole,
    ],
    ids=["cut short", "cut in the header", "no header", "first block zeroed", "header too late"],
)
def test_a_damaged_pdf_is_called_a_damaged_pdf(shared_site, damage):
    refusal = upload(shared_site, damage(two_page_pdf()), expect=422)["error"]
    assert refusal["fields"]["file"].startswith("This PDF is damaged")


def test_another_kind_of_file_is_told_that_a_pdf_would_do(shared_site):
    assert "not a PDF or a JPEG" in upload(shared_site, b"AC1032 a drawing", expect=422)["error"]["fields"]["file"]
