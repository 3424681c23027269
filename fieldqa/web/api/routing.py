"""What all API routes share: the token, the JSON body, and lists."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any

from flask import g, request
from flask_smorest import Blueprint
from marshmallow import Schema

import fieldqa.web.api.subjects as subjects
from fieldqa.engine import Invalid
from fieldqa.records.accounts import people, tokens
from fieldqa.records.errors import NotFound, SignedOut, TooLarge
from fieldqa.records.storage.paging import Page
from fieldqa.records.storage.rows import Record, Row
from fieldqa.web.api.answers.base import Answer, page_of
from fieldqa.web.api.answers.general import Error
from fieldqa.web.context import NOBODY, PagingSchema, scan, store
from fieldqa.web.guards import bodies, callers
from fieldqa.web.guards.security import field_writes

PREFIX = "/api/v1"
MOST_JSON_BYTES = bodies.JSON.most_bytes
MOST_JSON_LEVELS = 32
TOO_DEEP = f"JSON may be nested at most {MOST_JSON_LEVELS} levels deep."
# They stand for its values, which can then be counted before they take memory.
MOST_JSON_MARKS = 100_000

JSON = "application/json"
# What a view gives its answer's schema to dump, with the status if that may be other than 200.
Reply = Record | tuple[Record, int]
View = Callable[..., Any]


class Routes(Blueprint):  # type: ignore[misc]
    def _prepare_response_doc(self, doc: Row, doc_info: Row, **_: Any) -> Row:
        """flask-smorest would add an error response of its own shape."""
        return doc


routes = Routes("api", __name__)


def _authenticate() -> None:
    secret = callers.credential("bearer")
    if secret and (user := tokens.owner(store(), secret)):
        g.actor = people.actor(user)
        return
    g.actor = NOBODY
    if code := callers.code():
        try:
            scan(code)
            with field_writes:
                return
        except NotFound:
            pass
    raise SignedOut(callers.NO_TOKEN)


routes.before_request(_authenticate)


def _dumping(view: Callable[..., Reply], schema: Schema) -> View:
    @wraps(view)
    def dumped(**arguments: Any) -> tuple[Row, int]:
        reply = view(**arguments)
        values, status = reply if isinstance(reply, tuple) else (reply, 200)
        return schema.dump(values), status

    return dumped


def _responses(gives: str, answer: type[Schema] | None, *, creates: bool) -> Row:
    success = {gives: {"schema": answer} if answer else {}}
    responses = {
        "200": {"description": "OK", "content": success},
        "default": {"description": "Refused", "content": {JSON: {"schema": Error}}},
    }
    if creates:
        responses["201"] = {"description": "Created", "content": success}
    return responses


def route(
    method: str,
    path: str,
    schema: type[Schema] | None = None,
    *,
    query: type[Schema] | None = None,
    answer: type[Answer] | None = None,
    paged: bool = False,
    creates: bool = False,
    takes: str | None = None,
    gives: str = JSON,
    name: str | None = None,
) -> Callable[[View], View]:
    """Register a route and document it. The records load `schema` themselves, after checking access.

    What the view returns is dumped through `answer`, which for a `paged` route is the schema of one item.
    A route that sends a file has no `answer`, and says which media type it `gives`.
    """
    if (gives == JSON) != (answer is not None):
        raise TypeError(f"{method} {path} must name either its answer or the media type that it gives.")
    sent = page_of(answer) if answer and paged else answer
    queries = [each for each in (query, PagingSchema if paged else None) if each]

    def register(view: View) -> View:
        endpoint = name or view.__name__
        doc: Row = {"responses": _responses(gives, sent, creates=creates), "tags": [subjects.subject_of(path)]}
        if schema or takes:
            doc["requestBody"] = {"content": {takes or JSON: {"schema": schema} if schema else {}}}
        if endpoint in subjects.EXAMPLES:
            doc["requestBody"]["content"][JSON]["example"] = subjects.EXAMPLES[endpoint]
        if queries:
            doc["parameters"] = [{"in": "query", "schema": each} for each in queries]
        served = _dumping(view, sent()) if sent else view
        documented = routes.doc(operationId=endpoint, **doc)(served)
        routes.route(path, methods=[method], endpoint=endpoint)(documented)
        return view

    return register


def content(most: int | None = None, refusal: str = "") -> bytes:
    """Return the request's body, which `bodies.py` has held to the route's limit. `most` sets a lower one."""
    if most is not None and (request.content_length or 0) > most:
        raise TooLarge(refusal)
    return request.get_data(cache=False)


def body() -> Any:
    """Return the parsed JSON body. A missing body counts as an empty object."""
    text = content() or b"{}"
    brackets = text.count(b"[") + text.count(b"{")
    if brackets + text.count(b",") > MOST_JSON_MARKS:
        raise TooLarge(f"JSON may have at most {MOST_JSON_MARKS:,} commas and opening brackets.")
    try:
        parsed = json.loads(text)
    except RecursionError:
        raise Invalid({"": TOO_DEEP}) from None
    except ValueError as error:
        raise Invalid({"": f"The body is not JSON: {error}."}) from None
    if brackets > MOST_JSON_LEVELS and _is_too_deep(parsed):
        raise Invalid({"": TOO_DEEP})
    return parsed


def _is_too_deep(parsed: object) -> bool:
    level: list[Any] = [parsed]
    for _ in range(MOST_JSON_LEVELS + 1):
        level = [node for node in level if isinstance(node, dict | list)]
        if not level:
            return False
        level = [inner for node in level for inner in (node.values() if isinstance(node, dict) else node)]
    return True


def listing(page: Page, view: Callable[[Any], Record] | None = None) -> Row:
    """`view` adds what must be computed for each item."""
    return {
        "items": [view(item) for item in page.items] if view else page.items,
        "page": page.number,
        "next_page": page.number + 1 if page.more else None,
    }


def made(answer: Record, created: bool) -> Reply:
    return answer, 201 if created else 200
