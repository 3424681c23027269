"""Refusals and failures, as a page for people and as JSON for programs."""

import errno
import sqlite3
from collections.abc import Mapping, Sequence
from itertools import islice

from flask import Flask, current_app, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from werkzeug.exceptions import HTTPException

from fieldqa.engine import Invalid
from fieldqa.engine.text import say
from fieldqa.records.errors import NotFound, Refusal, SignedOut
from fieldqa.web.display.language import translate

MESSAGES = {
    404: str(NotFound()),
    413: say("That is too much at once."),
    429: say("Too many requests from this address. Wait a few minutes and try again."),
    500: say("The server failed. Anything that was not confirmed as saved should be sent again."),
}
MOST_FIELDS = 5000
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# SQLite reports a quota, and a full disk under its shared memory, as errors of input and output.
NO_ROOM_IN_SQLITE = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
DISK_FULL = say("The server's disk is full, so this was not saved. Tell the administrator, then send it again.")
DISK_FULL_FOR_A_DOWNLOAD = say("The server's disk is full, so this could not be made. Tell the administrator.")


def wants_json() -> bool:
    return request.path.startswith("/api/") or request.headers.get("Accept") == "application/json"


def answer(
    status: int, code: str, message: str, *, fields: Mapping[str, str] | None = None, reasons: Sequence[str] = ()
) -> ResponseReturnValue:
    if wants_json():
        error = {"code": code, "message": " ".join(map(translate, [message, *reasons])), "fields": dict(fields or {})}
        headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
        return jsonify(error=error | ({"reasons": list(reasons)} if reasons else {})), status, headers
    details = [*reasons, *(fields or {}).values()]
    return render_template("error.html", status=status, message=message, details=details), status


def _refused(error: Refusal) -> ResponseReturnValue:
    if isinstance(error, SignedOut) and not wants_json():
        return redirect(
            url_for("accounts.sign_in", next=request.full_path.rstrip("?") if request.method == "GET" else None)
        )
    return answer(error.status, error.code, str(error), reasons=error.reasons)


def _invalid(error: Invalid) -> ResponseReturnValue:
    # A request full of unknown fields must not get an answer many times its size.
    fields = dict(islice(error.fields.items(), MOST_FIELDS))
    if request.path.startswith("/api/"):
        message = str(error)[:1000]
    elif wants_json():
        message = " ".join(map(translate, fields.values()))
    else:
        message = say("Something needs mending.")
    return answer(422, "invalid", message, fields=fields)


def _expired(_: Exception) -> ResponseReturnValue:
    return answer(
        400,
        "csrf",
        say("This form has expired, so nothing was saved. Go back, copy what you typed, and reload the page."),
    )


def _http(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    return answer(status, error.name.lower().replace(" ", "_"), MESSAGES.get(status, error.description or error.name))


def _no_room(error: OSError | sqlite3.OperationalError) -> bool:
    if isinstance(error, OSError):
        # Python tries a write before it first uses a temporary folder, and has only words for that failing.
        return error.errno in NO_ROOM or "No usable temporary directory" in str(error)
    return getattr(error, "sqlite_errorcode", None) in NO_ROOM_IN_SQLITE


def _storage(error: OSError | sqlite3.OperationalError) -> ResponseReturnValue:
    if _no_room(error):
        current_app.logger.error("The disk is full: %s", error)
        if request.method in ("GET", "HEAD"):
            return answer(507, "disk_full", DISK_FULL_FOR_A_DOWNLOAD)
        return answer(507, "disk_full", DISK_FULL)
    raise error


def install(app: Flask) -> None:
    app.register_error_handler(Refusal, _refused)
    app.register_error_handler(Invalid, _invalid)
    app.register_error_handler(CSRFError, _expired)
    app.register_error_handler(HTTPException, _http)
    app.register_error_handler(OSError, _storage)
    app.register_error_handler(sqlite3.OperationalError, _storage)
