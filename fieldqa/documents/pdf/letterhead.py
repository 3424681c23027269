"""What makes a report one of special inspection: whose it is, which clause it answers, and its signature."""

from PIL import Image

from fieldqa.documents.pdf import pictures
from fieldqa.documents.pdf.paper import Paper
from fieldqa.documents.shapes import MUTED, Drawing, Label, Path
from fieldqa.engine.catalogue import tables
from fieldqa.records.project import projects
from fieldqa.records.reports.days import Statement
from fieldqa.records.storage import history
from fieldqa.records.storage.rows import ISSUED, Project, Record
from fieldqa.records.storage.store import now

NOT_GIVEN = "Not given"
# In points.
LOGO_WIDTH, LOGO_HEIGHT, SEAL = 170, 48, 160


def clauses(project: Project) -> str:
    if code := tables.find("codes", edition=project["code_edition"]):
        return f"{code['edition']} IBC {code['reports_clause']} (reports) and {code['deck_clause']} (steel deck)"
    rows = tables.rows("codes")
    deck = " and ".join(f"{row['deck_clause']} in {row['edition']}" for row in rows)
    return f"IBC {rows[-1]['reports_clause']} (reports). Edition not given: steel deck is {deck}"


def _logo(paper: Paper) -> None:
    if not paper.project["logo"]:
        return
    file = projects.logo_path(paper.store, paper.project["logo"])
    if not pictures.is_whole(file):
        paper.text("The logo's file is missing or damaged.", "small")
        return
    with Image.open(file) as image:
        frame = Drawing(*image.size, "")
    paper.blocks.append(pictures.Picture(frame, LOGO_WIDTH, LOGO_HEIGHT, file))


def opening(paper: Paper, *more: tuple[str, object]) -> None:
    """A fact with no value is shown as not given."""
    project = paper.project
    _logo(paper)
    paper.text(paper.title, "title")
    facts = [
        ("Project", project["name"]),
        ("Site", project["site"]),
        ("Permit", project["permit"]),
        ("Agency", project["agency"]),
        ("Contractor", project["contractor"]),
        ("Answers", clauses(project)),
        *more,
    ]
    paper.facts((label, value or NOT_GIVEN) for label, value in facts)


def report_opening(paper: Paper, *more: tuple[str, object]) -> None:
    """For a report that can be issued."""
    issue = paper.issue
    paper.is_draft = issue is None
    if issue:
        paper.title += f" No. {issue['number']}"
    given: Record = issue or {}
    opening(paper, *more, ("Weather", given.get("weather")), ("Hours on site", given.get("hours")))
    if issue and issue["corrects"]:
        old = paper.store.get(ISSUED, issue["corrects"])
        replaces = f"This corrects and replaces No. {old['number']}, issued by {paper.signed(old)}."
        paper.text(f"{replaces} Reason: {issue['reason'] or NOT_GIVEN.lower()}", "strong")


def statement(paper: Paper, said: Statement) -> None:
    paper.text("Conformity", "heading")
    paper.text(" ".join(said.sentences), "alert" if said.conforms is False else "strong")
    paper.text("Narrative", "subheading")
    paper.text((paper.issue and paper.issue["narrative"]) or NOT_GIVEN)


def signature(paper: Paper, *, seal: bool = False) -> None:
    issue, head = paper.issue, history.head(paper.store)
    paper.keep_room(130 + SEAL * seal)
    paper.text("Signature", "heading")
    signed = f"Not signed: this is a draft, printed {paper.when(now())}"
    if issue:
        signed = f"{paper.signed(issue)}, in FieldQA from their own account"
    distribution = issue["distribution"] if issue else paper.project["distribution"]
    paper.facts(
        [
            ("Signed by", signed),
            ("Certification", (issue and issue["certification"]) or NOT_GIVEN),
            ("Distribution", distribution or NOT_GIVEN),
            ("History hash", f"{head['hash']} (row {head['seq']})"),
        ]
    )
    paper.text("The keeper of the project's records can check them against this hash, and an issued PDF too.", "small")
    if seal:
        corners = [(1.0, 1.0), (SEAL - 1, 1), (SEAL - 1, SEAL - 1), (1, SEAL - 1), (1, 1)]
        words = Label((SEAL / 2, SEAL - 8), "Seal, where one is required", 8, color=MUTED)
        paper.blocks.append(pictures.Picture(Drawing(SEAL, SEAL, "", [Path(corners, MUTED, 0.5), words]), SEAL))
