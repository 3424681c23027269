"""How large a request's body may be on each kind of route. One that is too large is refused before it is parsed."""

import io
import re
import tempfile
from fnmatch import fnmatch
from functools import cache
from typing import IO, Any, NamedTuple
from urllib.parse import unquote_to_bytes

from flask import Flask, Request, request
from werkzeug.datastructures import ImmutableMultiDict
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.formparser import FormDataParser

from fieldqa.documents.schedule import tables
from fieldqa.engine.text import say
from fieldqa.records.errors import TooLarge
from fieldqa.records.field import kinds
from fieldqa.records.pictures import images, photos
from fieldqa.records.project import plans
from fieldqa.web.guards import callers, cpu_quota
from fieldqa.web.guards.security import MOST_FORM_BYTES

KB, MB = 1024, 1024 * 1024
# Where the server leaves its reason for not having taken the body.
REFUSAL = "fieldqa.refusal"
MOST_FILES = 60


class Limit(NamedTuple):
    most_bytes: int
    refusal: str
    # Of a form, leaving out its files. Text is what takes memory.
    most_text: int = 2 * MB
    most_fields: int = 10_000


SMALL = Limit(64 * KB, say("That is too much at once. This address takes at most 64 kB."), most_fields=1000)
FORM = Limit(2 * MB, say("That is too much at once. This form takes at most 2 MB."))
JSON = Limit(2 * MB, "A JSON body may be at most 2 MB.")
PHOTO = Limit(images.MOST_BYTES, photos.TOO_LARGE)
WITH_PHOTOS = Limit(MOST_FORM_BYTES, say("That is too much at once. A photo may be 40 MB, and one form 512 MB."))
TOO_MUCH_TEXT = say("This form has too many fields, or too much text.")


def _of_form(kind: kinds.Kind) -> Limit:
    if "installer" in kind.permission:
        return WITH_PHOTOS._replace(most_fields=1000)
    return WITH_PHOTOS._replace(most_fields=20_000)


# By endpoint. The first pattern that fits counts.
LIMITS = {
    "accounts.*": SMALL,
    "phone.*": SMALL,
    "substitutions.status": FORM._replace(most_fields=1000),
    **{form: _of_form(kind) for kind in kinds.every().values() for form in kind.forms},
    "photos.receive": PHOTO,
    "photos.attach": PHOTO._replace(most_bytes=images.MOST_BYTES + MB),
    "projects.settings": PHOTO._replace(most_bytes=images.MOST_BYTES + MB),
    "plans.show": Limit(plans.MOST_BYTES + MB, plans.TOO_LARGE),
    "schedules.upload": Limit(tables.MOST_BYTES + MB, tables.TOO_LARGE, most_text=tables.MOST_BYTES + MB),
    "api.put_*_photo": PHOTO,
    "api.attach_photo": PHOTO,
    "api.put_logo": PHOTO,
    "api.add_plan": Limit(plans.MOST_BYTES, plans.TOO_LARGE),
    "api.import_schedule": Limit(tables.MOST_BYTES, tables.TOO_LARGE),
    "api.*": JSON,
    "*": FORM,
}


@cache
def limit_of(endpoint: str | None, method: str) -> Limit:
    if endpoint is None or method not in ("POST", "PUT", "PATCH"):
        return SMALL
    return next(limit for pattern, limit in LIMITS.items() if fnmatch(endpoint, pattern))


def limit() -> Limit:
    # Any word may be sent as the method, so only those of a route that fits reach the cache.
    endpoint = request.endpoint
    return limit_of(endpoint, request.method) if endpoint else SMALL


def admit(length: int) -> str | None:
    """Refuse a body of this length, or return the account or code that it counts against. A small one needs none."""
    if length <= SMALL.most_bytes:
        return None
    if length > limit().most_bytes:
        raise TooLarge(limit().refusal)
    return callers.require_known()


class _Metered(io.RawIOBase):
    """A multipart body that is refused once too much of it has been text rather than files."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.stream = stream
        self.length = 0
        self.files: list[IO[bytes]] = []
        self.filed = 0

    def read(self, size: int = -1) -> bytes:
        in_files = self.filed + sum(map(_length, self.files[-1:]))
        if self.length - in_files > limit().most_text + 128 * KB:
            raise TooLarge(TOO_MUCH_TEXT)
        piece = self.stream.read(size)
        self.length += len(piece)
        return piece

    def new_file(self, *_: Any, **__: Any) -> IO[bytes]:
        if len(self.files) >= MOST_FILES:
            raise TooLarge(say("A record may have at most 50 photos."))
        if self.files:
            self.filed += _length(self.files[-1])
        self.files.append(tempfile.SpooledTemporaryFile(64 * KB))  # noqa: SIM115
        return self.files[-1]


def _length(file: IO[bytes]) -> int:
    place = file.tell()
    length = file.seek(0, io.SEEK_END)
    file.seek(place)
    return length


class _Parser(FormDataParser):
    """Werkzeug limits neither the fields of a urlencoded form nor the text of all parts together."""

    def parse(self, stream: IO[bytes], mimetype: str, content_length: int | None, options: Any = None) -> Any:
        if mimetype == "multipart/form-data":
            metered: Any = _Metered(stream)
            self.stream_factory, self.max_form_parts = metered.new_file, limit().most_fields
            return super().parse(metered, mimetype, content_length, options)
        if mimetype == "application/x-www-form-urlencoded":
            text = stream.read(limit().most_text + 1)
            if len(text) > limit().most_text or text.count(b"&") >= limit().most_fields:
                raise TooLarge(TOO_MUCH_TEXT)
            pairs = (pair.partition(b"=") for pair in text.split(b"&") if pair)
            return stream, self.cls((_unquoted(name), _unquoted(value)) for name, _, value in pairs), self.cls()
        return super().parse(stream, mimetype, content_length, options)


def _unquoted(quoted: bytes) -> str:
    """Decode a field in slices, each cut before a `%`, since Python takes 250 bytes of memory for each escape."""
    if b"%" not in quoted:
        return quoted.replace(b"+", b" ").decode(errors="replace")
    slices = re.findall(rb".{1,10000}[^%]*", quoted.replace(b"+", b" "), re.DOTALL)
    return b"".join(map(unquote_to_bytes, slices)).decode(errors="replace")


class _Request(Request):
    form_data_parser_class = _Parser


def _read() -> None:
    try:
        if refusal := request.environ.get(REFUSAL):
            raise refusal
        cpu_quota.require()
        admit(request.content_length or 0)
        request.max_content_length = limit().most_bytes
        if request.blueprint != "api" and request.content_type:
            _ = request.form
    except Exception as error:
        # The page that tells of the refusal must not read the body either.
        request.form = ImmutableMultiDict()
        request.files = ImmutableMultiDict()
        if isinstance(error, RequestEntityTooLarge):
            raise TooLarge(TOO_MUCH_TEXT) from None
        raise


def install(app: Flask) -> None:
    app.request_class = _Request
    app.config.update(MAX_FORM_MEMORY_SIZE=max(each.most_text for each in LIMITS.values()))
    app.before_request(_read)
