"""The ways in which a request is refused. Bad input is the engine's `Invalid`."""

from collections.abc import Sequence

from fieldqa.engine.text import say


class Refusal(Exception):
    status = 400
    code = "refused"

    def __init__(self, message: str, reasons: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.reasons = list(reasons)


class SignedOut(Refusal):
    status, code = 401, "unauthorized"


class Forbidden(Refusal):
    status, code = 403, "forbidden"


class NotFound(Refusal):
    status, code = 404, "not_found"

    def __init__(self, message: str = say("There is nothing here, or it is not in one of your projects.")) -> None:
        super().__init__(message)


class Conflict(Refusal):
    status, code = 409, "conflict"


class TooLarge(Refusal):
    status, code = 413, "too_large"


class TooMany(Refusal):
    status, code = 429, "too_many_requests"


class Unavailable(Refusal):
    status, code = 503, "unavailable"
