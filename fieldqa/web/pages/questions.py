"""Asking the engineer, and answering."""

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine.text import say
from fieldqa.records.accounts.access import DESIGN
from fieldqa.records.field import questions
from fieldqa.records.pictures import photos
from fieldqa.records.storage.rows import QUESTIONS
from fieldqa.web import field_form
from fieldqa.web.context import actor, open_record, open_scanned, store
from fieldqa.web.forms import Form
from fieldqa.web.language import translate
from fieldqa.web.security import field_writes

pages = Blueprint("questions", __name__)
# Questions that FieldQA words for the crew, by the `about` of the link that leads here.
WORDED = {
    "nails": say("We would like to use nails here. Please give this zone a demand or a rating for them to match."),
    "cartridge": say("No cartridge setting passes the test fastening. What should we do?"),
}


@pages.route("/q/<token>/question", methods=["GET", "POST"])
@field_writes
def new(token: str) -> ResponseReturnValue:
    zone = open_scanned(token)
    worded = translate(WORDED.get(request.args.get("about", ""), ""))
    form = Form(questions.QUESTION.schema, field_form.starting_values(zone) | {"text": worded})
    if form.posted:
        card = url_for("card.show", token=token, _anchor="questions")
        if saved := field_form.save(form, questions.QUESTION, zone, form.data(), lambda _: card):
            return saved
    return form.render("questions/new.html", zone=zone, sends_mail=store().sends_mail, **field_form.page_values(zone))


@pages.route("/questions/<question_id>", methods=["GET", "POST"])
def show(question_id: str) -> ResponseReturnValue:
    question, zone = open_record(QUESTIONS, question_id)
    form = Form(questions.AnswerSchema())
    if form.posted:
        open_record(QUESTIONS, question_id, DESIGN)
        with form.attempt():
            questions.answer(store(), actor(), question_id, form.data())
            flash("The answer is on the zone's card.", "good")
            return redirect(request.path)
    attached = photos.of_record(store(), question["id"])
    return form.render("questions/show.html", zone=zone, question=question, photos=attached)
