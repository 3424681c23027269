import io

from PIL import Image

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
    assert 'class="pin" transform="translate(300.0 100.0)"' in page.text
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
