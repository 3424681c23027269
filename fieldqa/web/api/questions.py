"""Questions from the roof, and their answers."""

from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import READ_CARD
from fieldqa.records.field import questions
from fieldqa.records.storage.rows import QUESTIONS
from fieldqa.web.api import views
from fieldqa.web.api.answers.field import Question
from fieldqa.web.api.routing import Reply, body, listing, made, route
from fieldqa.web.context import actor, paging, store, submit


@route("PUT", "/zones/<zone_id>/questions/<record_id>", questions.QuestionSchema, answer=Question, creates=True)
def put_question(zone_id: str, record_id: str) -> Reply:
    """Ask the engineer, under an id of your making."""
    record, created = submit(questions.QUESTION, zone_id, record_id, body())
    return made(views.question(record), created)


@route("GET", "/zones/<zone_id>/questions", answer=Question, paged=True)
def list_questions(zone_id: str) -> Reply:
    """A zone's questions. The latest asked or answered come first."""
    return listing(questions.of_zone(store(), actor(), zone_id, paging()), views.question)


@route("GET", "/questions/<record_id>", answer=Question)
def get_question(record_id: str) -> Reply:
    """A question, with its answer once there is one."""
    return views.question(access.record(store(), actor(), QUESTIONS, record_id, READ_CARD))


@route("POST", "/questions/<record_id>/answer", questions.AnswerSchema, answer=Question)
def answer_question(record_id: str) -> Reply:
    """Answer a question. The answer shows on the zone's card. Engineers only."""
    return views.question(questions.answer(store(), actor(), record_id, body()))
