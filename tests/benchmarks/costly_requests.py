"""For any route, the costliest requests within its limits, and one just past them."""

import json
import os
from typing import NamedTuple
from urllib.parse import urlencode

from fieldqa.engine.input.fields import LONGEST_TEXT
from fieldqa.records.findings import repairs, rounds
from fieldqa.web.api import routing
from fieldqa.web.guards import bodies
from tests.benchmarks import pictures
from tests.designs import EXAMPLE, HSN, support, wind
from tests.documents.costly_schedules import COSTLY
from tests.senders import SHOT, hashes
from tests.site import good, new_id, picture

URLENCODED, BOUNDARY = "application/x-www-form-urlencoded", "a-line-that-no-file-holds"
NOTE = ("word\n" * LONGEST_TEXT)[:LONGEST_TEXT]
DESIGN = EXAMPLE | {
    "supports": [support(HSN, 0.1875 + number / 100, 0.375, name=f"Support {number}") for number in range(12)],
    "loads": [load for number in range(12) for load in wind(600 + number, 30)],
}
# It fails, so remedies are looked for.
CHANGES = {"sidelap_spacing_in": 36, "pattern": "36/4", "gauge": 22}
INSPECTION = {"revision": 1, "location": "C-4", "readings": good(4, 1000), "note": NOTE, "problem": NOTE}
REQUEST = {"revision": 1, "name": "Crew", "changes": CHANGES, "reason": NOTE}
QUESTION = {"revision": 1, "name": "Crew", "text": NOTE}


class Load(NamedTuple):
    name: str
    body: bytes = b""
    content_type: str = "application/json"
    query: str = ""
    # The answer that it must get. Without one, any but a failure or a 429 will do.
    status: int | None = None
    # A photo that its record must name first.
    named: bool = False


def as_json(name, value, **more):
    return Load(name, json.dumps(value, separators=(",", ":")).encode(), **more)


def as_form(name, fields, **more):
    return Load(name, urlencode(fields).encode(), URLENCODED, **more)


def as_parts(name, fields, files=(), file_field="photo", **more):
    start = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="%s"%s\r\n\r\n'
    pieces = [f"{start % (key, '')}{value}\r\n".encode() for key, value in fields.items()]
    for content in files:
        pieces += [(start % (file_field, '; filename="file"')).encode(), content, b"\r\n"]
    body = b"".join([*pieces, f"--{BOUNDARY}--".encode()])
    return Load(name, body, f"multipart/form-data; boundary={BOUNDARY}", **more)


def _any_json():
    yield as_json("unknown keys", {f"{number:x}": 0 for number in range(routing.MOST_JSON_MARKS)})
    yield as_json("empty lists", {"changes": {"supports": [[]] * (routing.MOST_JSON_MARKS // 2 - 2)}})
    yield as_json("a value too many", [0] * (routing.MOST_JSON_MARKS + 1))


def _any_form(limit):
    most = min(limit.most_bytes, limit.most_text)
    yield as_form("most fields", {f"f{number}": "x" for number in range(limit.most_fields)})
    yield Load("escapes", b"name=" + b"%41" * (most // 3 - 2), URLENCODED)
    count = min(limit.most_fields, most // 100)
    yield as_parts("most parts", {f"f{number}": "x" for number in range(count)})


def _rows(path, count, **cells):
    return {f"{path}.{row}.{key}": value for row in range(count) for key, value in cells.items()}


def _photos():
    for name in pictures.PHOTOS:
        yield Load(name, pictures.kept(name), "image/*", status=413 if "past" in name else 201, named=True)


def _largest_photo():
    return (picture() + os.urandom(8)).ljust(bodies.PHOTO.most_bytes)


def _one_photo(status=201):
    yield Load("40 MB", _largest_photo(), "image/*", status=status, named=True)


def _plans():
    for name in (*pictures.PLANS, "200 MP PNG", "250 MP WebP"):
        yield Load(name, pictures.kept(name), "application/octet-stream", "name=Roof")


def _schedules():
    for name, build in COSTLY.items():
        yield Load(name, build(), "application/octet-stream")
    yield Load("5,000 zones, stored", COSTLY["full sheet"](), "application/octet-stream", "confirm=true", 201)


def _shots_with_photos():
    contents = (pictures.kept("200 MP JPEG")[:-2] + os.urandom(8) + b"\xff\xd9" for _ in range(17))
    yield as_parts("17 JPEGs of 200 MP", SHOT | {"record_id": new_id()}, contents, status=302)


def _inspection_forms():
    form = {"action": "save", "revision": 1, "location": "C-4"}
    yield as_form("1,000 failing readings", form | _rows("readings", 1000, standoff=4, checks="true"), status=302)
    yield as_form("2,000 unreadable readings", form | _rows("readings", 2000, standoff="x"), status=422)
    yield as_form("a row too many", form | _rows("readings", 2001, standoff="x"), status=413)


def _design_forms(at):
    fields = {f"{at}.{key}": value for key, value in (DESIGN | CHANGES).items() if not isinstance(value, list)}
    for key in ("supports", "loads"):
        for row, cells in enumerate(DESIGN[key]):
            fields |= {f"{at}.{key}.{row}.{name}": value for name, value in cells.items()}
    yield as_form("alternatives, nothing held", fields | {"action": "alternatives"}, status=200)
    yield as_form("24 supports", _rows(f"{at}.supports", 24, flange_min_in="x"), status=200)
    yield as_form("a row too many", _rows(f"{at}.supports", 25, flange_min_in="x"), status=413)


# By endpoint, what only that route would work on.
SPECIAL = {
    "accounts.sign_in": lambda: [as_form("a password", {"email": "viewer@example.com", "password": "x" * 200})],
    "api.check_design": lambda: [as_json("12 supports and 12 loads", DESIGN, status=200)],
    "api.create_zone": lambda: [as_json("12 supports and 12 loads", {"name": "New", "design": DESIGN}, status=201)],
    "api.preview_substitution": lambda: [as_json("remedies", {"changes": CHANGES}, status=200)],
    "api.list_alternatives": lambda: [as_json("nothing held", {"changes": CHANGES, "hold": []}, status=200)],
    "api.put_substitution": lambda: [as_json("remedies", REQUEST | {"photos": hashes(50)}, status=201)],
    "api.put_test_fastening": lambda: [as_json("50 photos", SHOT | {"photos": hashes(50)}, status=201)],
    "api.put_inspection": lambda: [as_json("1,000 failing readings", INSPECTION, status=201)],
    "api.put_question": lambda: [as_json("50 photos", QUESTION | {"photos": hashes(50)}, status=201)],
    "api.issue_report": lambda: [as_json("a day's", {"kind": "daily", "narrative": NOTE}, status=201)],
    "api.put_logo": lambda: [Load("250 MP HEIC", pictures.kept("250 MP HEIC"), "image/*")],
    "api.approve_drafts": lambda: [as_json("5,000 ids", {"draft_ids": [new_id() for _ in range(5000)]})],
    "api.put_test_fastenings_photo": _photos,
    "api.put_inspections_photo": _one_photo,
    "api.put_substitutions_photo": _one_photo,
    "api.put_repairs_photo": _one_photo,
    "api.put_questions_photo": _one_photo,
    "photos.receive": lambda: _one_photo(200),
    "api.attach_photo": lambda: [Load("40 MB", _largest_photo(), "image/*", status=201)],
    "photos.attach": lambda: [as_parts("40 MB", {}, [_largest_photo()], status=302)],
    "api.add_plan": _plans,
    "plans.show": lambda: [as_parts("100 MB", {"name": "Roof"}, [pictures.kept("PDF of 100 MB")], "file")],
    "api.import_schedule": _schedules,
    "schedules.upload": lambda: [
        as_parts(name, {}, [COSTLY[name]()], "file", status=200) for name in ("full sheet", "slow cells")
    ],
    "shots.new": _shots_with_photos,
    "inspections.new": _inspection_forms,
    "substitutions.new": lambda: _design_forms("changes"),
    "designs.new": lambda: _design_forms("design"),
    "designs.edit": lambda: _design_forms("design"),
}


def _of_many_findings(endpoint, finding_ids):
    if endpoint == "api.put_repair":
        repair = {"revision": 1, "name": "Crew", "finding_id": finding_ids[0], "also": finding_ids[1:101]}
        yield as_json("101 findings", repair | {"note": NOTE[: repairs.MOST_CHARACTERS // 101]}, status=201)
        yield as_json("too long a note for them", repair | {"note": NOTE}, status=422)
    if endpoint == "rechecks.new":
        form = {"action": "save", "revision": 1} | _rows("rechecks", rounds.MOST, standoff=4, put_right="true")
        form |= {f"rechecks.{row}.finding_id": each for row, each in enumerate(finding_ids[-rounds.MOST :])}
        yield as_form(f"{rounds.MOST} that fail again", form, status=302)


def of_route(endpoint, method, finding_ids):
    limit = bodies.limit_of(endpoint, method)
    if method in ("GET", "DELETE"):
        yield Load("plain", query="flange=0.25" if endpoint == "api.select_fastener" else "")
        yield Load("longest list", query="page_size=500")
        yield Load("longest query", query="a=b&" * 5000)
    else:
        yield from SPECIAL.get(endpoint, tuple)()
        yield from _of_many_findings(endpoint, finding_ids)
        if limit is bodies.JSON:
            yield from _any_json()
        elif not endpoint.startswith("api."):
            yield from _any_form(limit)
    yield Load("a byte too many", bytes(limit.most_bytes + 1), URLENCODED, status=413)
