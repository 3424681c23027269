"""Answers that belong to no one subject."""

from fieldqa.web.api.answers.base import Answer, Boolean, Dict, List, Nested, String


class Problem(Answer):
    code = String()
    message = String()
    # A schema has `fields` of its own.
    by_field = Dict(data_key="fields", attribute="fields")
    reasons = List(String(), required=False)


class Error(Answer):
    """Only described here: `web/errors.py` answers for pages and the API alike."""

    error = Nested(Problem)


class Ended(Answer):
    """A token that is `revoked`, or a member whose `role` is now null."""

    id = String()
    revoked = Boolean(required=False)
    role = String(required=False, allow_none=True)


class Items(Answer):
    items = List(Dict())
