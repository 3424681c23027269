"""Asking the engineer, and answering."""

from contextlib import suppress

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine.input import parse
from fieldqa.engine.text import say
from fieldqa.records.accounts.access import DESIGN
from fieldqa.records.designs import cards, revisions, stops
from fieldqa.records.designs.stops import Stop
from fieldqa.records.field import questions, trials
from fieldqa.records.pictures import photos
from fieldqa.records.storage.rows import QUESTIONS, Row, Zone
from fieldqa.web.card import thicknesses
from fieldqa.web.context import actor, open_record, open_scanned, store
from fieldqa.web.display.formatting import thickness
from fieldqa.web.display.language import translate
from fieldqa.web.forms import field_form
from fieldqa.web.forms.form import Form
from fieldqa.web.guards.security import field_writes

pages = Blueprint("questions", __name__)
ABOUT_NAILS = say("We would like to use nails here. Please give this zone a demand or a rating for them to match.")


def _about_a_stop(fastener: str, flange: str) -> str:
    words = say(
        "No cartridge setting passes the test fastening of {fastener} in {flange}. What should we do?",
        fastener=fastener,
        flange=flange,
    )
    return translate(words)


def _stop_asked_about(zone: Zone) -> Stop | None:
    """Return the Stop that the address names. An earlier release's link names none, and gets the zone's first."""
    flange = None
    with suppress(parse.Unreadable):
        flange = thicknesses.asked_flange(zone["kind"])
    guide = cards.guide(store(), zone, revisions.current(store(), zone))
    fastener = request.args.get("fastener")
    # The shots that make this Stop may still be on their way.
    if flange and fastener in guide.design.fasteners:
        return Stop(flange, fastener=fastener)
    return next(iter(stops.for_cartridges(store(), zone, guide)), None)


def _worded(zone: Zone) -> Row:
    """Return the question that FieldQA words for the crew, by the `about` of the link that leads here."""
    about = request.args.get("about")
    if about == "nails":
        return {"text": translate(ABOUT_NAILS)}
    if about == "cartridge" and zone["revision"] and (stop := _stop_asked_about(zone)):
        text = _about_a_stop(stop.fastener or "", thickness(stop.flange_in, zone["kind"]))
        return {"text": text, "fastener": stop.fastener, "flange_in": stop.flange_in}
    return {}


@pages.route("/q/<token>/question", methods=["GET", "POST"])
@field_writes
def new(token: str) -> ResponseReturnValue:
    zone = open_scanned(token)
    form = Form(questions.QUESTION.schema, field_form.starting_values(zone) | _worded(zone))
    if form.posted:
        card = url_for("card.show", token=token)
        if saved := field_form.save(form, questions.QUESTION, zone, form.data(), lambda _: card):
            return saved
    elif "flange_in" in form.originals:
        # The field is hidden, so it need not be rounded for reading.
        form.texts["flange_in"] = f"{form.originals['flange_in']:.6f} in"
    return form.render(
        "questions/new.html",
        zone=zone,
        sends_mail=store().sends_mail,
        about_a_stop=_about_a_stop("[fastener]", "[flange]"),
        measure=thicknesses.measure(zone["kind"]),
        **field_form.page_values(zone),
    )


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
    return form.render(
        "questions/show.html",
        zone=zone,
        question=question,
        photos=photos.of_record(store(), question["id"]),
        shots=trials.shots_behind(store(), question),
    )
