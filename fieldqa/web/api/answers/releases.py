"""Releases, and how near a zone is to one."""

from fieldqa.web.api.answers.base import Answer, Integer, List, Nested, String


class Release(Answer):
    id = String()
    zone_id = String()
    revision = Integer()
    statement = String()
    comment = String(allow_none=True)
    counted = Integer()
    required = Integer()
    by_name = String()
    at = String()
    withdrawn_at = String(allow_none=True)
    withdrawn_by = String(allow_none=True)
    withdrawn_reason = String(allow_none=True)


class Sampling(Answer):
    taken = Integer()
    counted = Integer()
    failed = Integer()
    required = Integer()


class ChecklistItem(Answer):
    key = String()
    phase = String()
    text = String()
    answer = String(allow_none=True)


class Readiness(Answer):
    status = String()
    blockers = List(String())
    sampling = Nested(Sampling)
    checklist = List(Nested(ChecklistItem))
    no_test_fastening = List(String())
    releases = List(Nested(Release))
