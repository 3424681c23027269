"""Releases, and how near a zone is to one."""

from fieldqa.web.api.answers.base import Answer, Boolean, Integer, List, Nested, Number, String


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


class Sample(Answer):
    fastener = String()
    counted = Integer()
    failed = Integer()
    required = Integer()
    bad_share_upper = Number()
    tolerable_share = Number(allow_none=True)
    held = Boolean()


class Waiver(Answer):
    id = String()
    revision = Integer()
    subject = String()
    failed = Integer(allow_none=True)
    read = Integer(allow_none=True)
    override = Boolean()
    comment = String()
    by_name = String()
    at = String()


class Readiness(Answer):
    status = String()
    blockers = List(String())
    sampling = Nested(Sampling)
    fasteners = List(Nested(Sample))
    waivers = List(Nested(Waiver))
    refused_today = List(String())
    checklist = List(Nested(ChecklistItem))
    no_test_fastening = List(String())
    releases = List(Nested(Release))
