"""Sessions, CSRF, rate limits and the headers on every answer."""

from datetime import timedelta

from flask import Flask, Request, Response, g, request, session
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface, SessionMixin
from flask_limiter import Limiter
from flask_limiter.util import get_remote_address
from flask_login import LoginManager, login_user
from flask_wtf.csrf import CSRFProtect, generate_csrf
from itsdangerous import URLSafeTimedSerializer

from fieldqa.records.accounts import people
from fieldqa.records.storage.rows import Row
from fieldqa.web.context import store
from fieldqa.web.display.language import session_serializer

# Where Flask-Login keeps what `User.get_id` returns.
SESSION_ID = "_user_id"
MOST_FORM_BYTES = 512 * 1024 * 1024
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    # A QR token is part of the address, so it must not travel to other sites.
    "Referrer-Policy": "same-origin",
}

csrf = CSRFProtect()
limiter = Limiter(get_remote_address, storage_uri="memory://")
# A crew of 20 emptying a day's queue, 100 records and photos each, stays far below this.
FIELD_RATE = "10000 per 10 minutes"
field_writes = limiter.shared_limit(lambda: FIELD_RATE, scope="field", methods=["POST", "PUT"])
sign_ins = limiter.shared_limit("120 per minute", scope="sign-in", methods=["POST"])
wrong_passwords = limiter.limit(
    "10 per 5 minutes",
    key_func=lambda: f"{get_remote_address()} {request.form.get('email', '').strip().lower()[:254]}",
    methods=["POST"],
    deduct_when=lambda response: response.status_code == 422,
)


class User:
    """A person, as Flask-Login wants one."""

    is_authenticated = is_active = True
    is_anonymous = False

    def __init__(self, row: Row, session_id: str) -> None:
        self.row = row
        self.session_id = session_id

    def get_id(self) -> str:
        return self.session_id


class Cookies(SecureCookieSessionInterface):
    serializer = session_serializer()

    signer: URLSafeTimedSerializer | None = None

    def get_signing_serializer(self, app: Flask) -> URLSafeTimedSerializer | None:
        """Cache the serializer, which Flask would make anew for each request."""
        self.signer = self.signer or super().get_signing_serializer(app)
        return self.signer

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        """Read the session from its cookie. The API uses tokens, and has no session."""
        if request.path.startswith("/api/v1/"):
            return None
        opened = super().open_session(app, request)
        if opened and opened.get(SESSION_ID, "").count(":") == 1:
            _complete_session_id(opened, request.cookies[self.get_cookie_name(app)])
        return opened

    def get_cookie_secure(self, app: Flask) -> bool:
        """Mark the cookie Secure only with HTTPS. On plain HTTP a browser would never send such a cookie back."""
        return request.is_secure or (app.config["PUBLIC_URL"] or "").startswith("https:")

    def should_set_cookie(self, app: Flask, session: SessionMixin) -> bool:
        """The service worker's fetches run beside the page's own, and must not replace its cookie."""
        return "X-FieldQA-Background" not in request.headers and super().should_set_cookie(app, session)


def _complete_session_id(opened: SecureCookieSession, cookie: str) -> None:
    """Give a session of an earlier release, whose id is the same on all of a person's devices, an id of its own.

    The added part comes from the CSRF secret, which differs between devices, or from the cookie if it has none yet.
    Every copy of the cookie gets the same id, so signing out ends them all.
    """
    own_part = people.fingerprint(opened.get("csrf_token", cookie))[:32]
    opened[SESSION_ID] += f":{own_part}"
    # The same id is derived at every request, so the cookie need not be sent again for it.
    opened.modified = False


def end_session() -> None:
    """Sign this browser out, and record it so that a copy of its cookie no longer works."""
    session_id = session.get(SESSION_ID)
    session.clear()
    if session_id:
        people.end_session(store(), session_id)


def start_session(user: Row) -> None:
    end_session()
    session.permanent = True
    login_user(User(user, people.session_id(user)))
    # Otherwise a page and the outbox could each make a CSRF secret, and the page's form would be refused.
    generate_csrf()


def _load_user(session_id: str) -> User | None:
    row = people.by_session(store(), session_id)
    return User(row, session_id) if row else None


def _add_headers(response: Response) -> Response:
    response.headers.extend(HEADERS)
    for directive, source in g.get("inline_sources", {}).items():
        response.headers["Content-Security-Policy"] += f"; {directive} 'self' {source}"
    response.headers.setdefault("Cache-Control", "private, no-cache")
    return response


def _install_limiter(app: Flask) -> None:
    """Install the rate limiter without its hooks on every route, which are slow. Each limited view checks itself."""
    before, after, teardown = app.before_request_funcs, app.after_request_funcs, app.teardown_request_funcs
    others = before[None], after[None], teardown[None]
    before[None], after[None], teardown[None] = [], [], []
    limiter.init_app(app)
    # A wrong password is known, and counted, only from its answer.
    after["accounts"] = after[None]
    before[None], after[None], teardown[None] = others


def install(app: Flask) -> None:
    app.config.update(
        SESSION_COOKIE_NAME="fieldqa",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=timedelta(days=30),
        SESSION_PROTECTION=None,
        # A form may stay open all day. Its token still ends with the session.
        WTF_CSRF_TIME_LIMIT=None,
    )
    app.session_interface = Cookies()
    LoginManager(app, add_context_processor=False).user_loader(_load_user)
    _install_limiter(app)
    csrf.init_app(app)
    app.after_request(_add_headers)
