"""Questions from the roof, in words and photos, and the engineer's answers. Neither changes a design."""

from fieldqa.engine.input import names, parse
from fieldqa.engine.input.fields import Invalid, Quantity, Strict, Text, Typed, load
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN, READ_CARD, WORK, Actor
from fieldqa.records.errors import Conflict
from fieldqa.records.field import trials
from fieldqa.records.field.intake import Entry, FieldSchema
from fieldqa.records.field.kinds import Kind
from fieldqa.records.mail import notices
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import QUESTIONS, ZONES, Question
from fieldqa.records.storage.store import Store, now

# Waiting questions with the same author and content are one line, and are answered together.
FIRST_OF_ITS_KIND = """NOT EXISTS (SELECT 1 FROM questions AS alike WHERE alike.request_hash = questions.request_hash
    AND alike.answered_at IS questions.answered_at AND alike.rowid < questions.rowid)"""


class QuestionSchema(FieldSchema):
    revision = Quantity(say("Revision"), formats.REVISION, hint="The one that the phone was showing, if any.")
    text = Text(say("Your question"), required=True, lines=True)
    email = Typed(say("E-mail for the answer, if you want one"), formats.email)
    fastener = Typed(say("Fastener"), names.fastener, hint="With `flange_in`, the Stop that the question is about.")
    flange_in = Quantity(say("Flange thickness"), parse.FLANGE)


class AnswerSchema(Strict):
    answer = Text("Your answer", required=True, lines=True, hint="It shows on the zone's card, and changes no design.")


def _waiting_alike(store: Store, question: Question) -> list[Question]:
    return store.all("SELECT id FROM questions WHERE request_hash = ? AND answer IS NULL", question["request_hash"])


def _write(entry: Entry) -> None:
    columns = {key: entry.values.get(key) for key in ("text", "email", "fastener", "flange_in")}
    for given, needed in (("fastener", "flange_in"), ("flange_in", "fastener")):
        if columns[given] and not columns[needed]:
            raise Invalid({needed: say("Enter a value.")})
    question = entry.add(QUESTIONS, columns, say("Asked a question"))
    if len(_waiting_alike(entry.store, question)) == 1:
        notices.new_question(entry.store, entry.zone, question, trials.shots_behind(entry.store, question))


QUESTION = Kind(
    "questions",
    QuestionSchema(),
    WORK,
    _write,
    caption="Question, {day}",
    forms=("questions.new",),
    needs_a_design=False,
)


def record_answer(store: Store, actor: Actor, question_id: str, words: str, at: str) -> Question:
    """Store the answer to one question. The caller must have checked access."""
    given = {"answer": words, "answered_by": actor.name, "answered_at": at}
    return history.change(store, actor, QUESTIONS, question_id, given, say("Answered a question"))


def answer(store: Store, actor: Actor, question_id: str, raw: object) -> Question:
    """Answer a question and its waiting repeats, and notify the person who asked."""
    with store.writing():
        question = access.record(store, actor, QUESTIONS, question_id, DESIGN)
        words, at = load(AnswerSchema(), raw)["answer"], now()
        if question["answer"] == words:
            return question
        if question["answer"]:
            raise Conflict(f"{question['answered_by']} has already answered this question.")
        for each in _waiting_alike(store, question):
            record_answer(store, actor, each["id"], words, at)
        question = store.get(QUESTIONS, question["id"])
        notices.answer(store, store.get(ZONES, question["zone_id"]), question)
        return question


def of_zone(store: Store, actor: Actor, zone_id: str, paging: Paging = FIRST) -> Page:
    access.zone(store, actor, zone_id, READ_CARD)
    return in_zone(store, zone_id, paging)


def in_zone(store: Store, zone_id: str, paging: Paging) -> Page:
    """Return a page of the zone's questions, with the most recently asked or answered first."""
    sql = f"""SELECT * FROM questions WHERE zone_id = ? AND {FIRST_OF_ITS_KIND}
              ORDER BY coalesce(answered_at, at) DESC, rowid DESC"""
    return page(store, paging, sql, zone_id)
