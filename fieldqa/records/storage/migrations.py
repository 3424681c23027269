"""The database's schema, as named migrations. A released migration is never edited: add another."""

from sqlite_utils import Database, Migrations

migrations = Migrations("fieldqa")

AUTHOR = "by_id TEXT REFERENCES users, by_name TEXT NOT NULL, at TEXT NOT NULL"
IN_ZONE = "id TEXT PRIMARY KEY, project_id TEXT NOT NULL REFERENCES projects, zone_id TEXT NOT NULL REFERENCES zones"
# What every record made on a phone has: see `field/intake.py`.
FROM_THE_FIELD = f"""{IN_ZONE}, {AUTHOR}, revision INTEGER NOT NULL, stale INTEGER NOT NULL,
    request_hash TEXT NOT NULL, device_at TEXT, skew_s INTEGER, made_at TEXT NOT NULL"""
# The same for one that is in no zone.
IN_A_PROJECT = f"""id TEXT PRIMARY KEY, project_id TEXT NOT NULL REFERENCES projects, {AUTHOR},
    request_hash TEXT NOT NULL, device_at TEXT, skew_s INTEGER, made_at TEXT NOT NULL"""


@migrations()
def people_and_projects(db: Database) -> None:
    db.executescript("""
        CREATE TABLE users (
            id TEXT PRIMARY KEY, email TEXT NOT NULL UNIQUE, name TEXT NOT NULL, admin INTEGER NOT NULL,
            password_hash TEXT, session_key TEXT NOT NULL, invited_by TEXT REFERENCES users,
            link_hash TEXT UNIQUE, link_expires_at TEXT, disabled_at TEXT, at TEXT NOT NULL);
        CREATE TABLE tokens (
            id TEXT PRIMARY KEY, user_id TEXT NOT NULL REFERENCES users, hash TEXT NOT NULL UNIQUE,
            label TEXT NOT NULL, at TEXT NOT NULL, revoked_at TEXT);
        CREATE TABLE projects (
            id TEXT PRIMARY KEY, name TEXT NOT NULL, site TEXT, permit TEXT, time_zone TEXT NOT NULL,
            units TEXT NOT NULL, sample INTEGER NOT NULL, rules TEXT NOT NULL, at TEXT NOT NULL);
        CREATE TABLE members (
            id TEXT PRIMARY KEY, project_id TEXT NOT NULL REFERENCES projects,
            user_id TEXT NOT NULL REFERENCES users, role TEXT);
        CREATE INDEX members_by_user ON members (user_id);
        CREATE UNIQUE INDEX members_by_project ON members (project_id, user_id);
        CREATE TABLE history (
            seq INTEGER PRIMARY KEY, at TEXT NOT NULL, by_id TEXT, by_name TEXT NOT NULL, project_id TEXT,
            zone_id TEXT, action TEXT, kind TEXT NOT NULL, record_id TEXT NOT NULL, changed TEXT,
            was TEXT, digest TEXT NOT NULL, hash TEXT NOT NULL);
        CREATE INDEX history_by_zone ON history (zone_id);
    """)


@migrations()
def zones_and_revisions(db: Database) -> None:
    db.executescript(f"""
        CREATE TABLE zones (
            id TEXT PRIMARY KEY, project_id TEXT NOT NULL REFERENCES projects, name TEXT NOT NULL,
            sort_name TEXT NOT NULL, kind TEXT NOT NULL, area_ft2 REAL, drawing_ref TEXT,
            qr_token TEXT NOT NULL UNIQUE, revision INTEGER, draft_id TEXT, status TEXT NOT NULL, at TEXT NOT NULL);
        CREATE INDEX zones_by_name ON zones (project_id, sort_name);
        CREATE INDEX zones_by_status ON zones (project_id, status, sort_name);
        CREATE INDEX zones_with_drafts ON zones (project_id) WHERE draft_id IS NOT NULL;
        CREATE TABLE drafts ({IN_ZONE}, {AUTHOR}, based_on INTEGER, design TEXT NOT NULL);
        CREATE TABLE revisions (
            {IN_ZONE}, {AUTHOR}, number INTEGER NOT NULL, substitution_id TEXT, override INTEGER NOT NULL,
            comment TEXT, acknowledged TEXT NOT NULL, design TEXT NOT NULL, result TEXT NOT NULL, steps TEXT NOT NULL);
        CREATE UNIQUE INDEX revisions_by_zone ON revisions (zone_id, number);
    """)


@migrations()
def inspections_and_substitutions(db: Database) -> None:
    db.executescript(f"""
        CREATE TABLE inspections (
            {FROM_THE_FIELD}, location TEXT NOT NULL, note TEXT, taken INTEGER NOT NULL, counted INTEGER NOT NULL,
            failed INTEGER NOT NULL, readings TEXT NOT NULL);
        CREATE INDEX inspections_by_zone ON inspections (zone_id, made_at);
        CREATE INDEX inspections_by_project ON inspections (project_id, made_at);
        CREATE TABLE substitutions (
            {FROM_THE_FIELD}, status TEXT NOT NULL, reason TEXT NOT NULL, changes TEXT NOT NULL,
            design TEXT NOT NULL, result TEXT NOT NULL, steps TEXT NOT NULL);
        CREATE INDEX substitutions_by_zone ON substitutions (zone_id, status);
        CREATE INDEX substitutions_by_project ON substitutions (project_id, status, at);
        CREATE TABLE decisions (
            {IN_ZONE}, {AUTHOR}, outcome TEXT NOT NULL, revision INTEGER NOT NULL, new_revision INTEGER,
            override INTEGER NOT NULL, comment TEXT, acknowledged TEXT NOT NULL,
            design TEXT, result TEXT, steps TEXT);
        CREATE TABLE photos (
            {IN_ZONE}, kind TEXT NOT NULL, record_id TEXT NOT NULL, sha256 TEXT NOT NULL, by_id TEXT,
            media_type TEXT, bytes INTEGER, width INTEGER, height INTEGER, preview_hash TEXT,
            arrived_at TEXT, lost_reason TEXT);
        CREATE INDEX photos_by_record ON photos (record_id);
        CREATE INDEX photos_by_zone ON photos (zone_id, arrived_at);
    """)


@migrations()
def order_lines(db: Database) -> None:
    db.executescript("""
        CREATE TABLE order_lines (
            project_id TEXT NOT NULL, zone_id TEXT NOT NULL REFERENCES zones, kind TEXT NOT NULL, name TEXT NOT NULL,
            count_needed INTEGER NOT NULL, PRIMARY KEY (project_id, kind, name, zone_id)) WITHOUT ROWID;
        CREATE INDEX order_lines_by_zone ON order_lines (zone_id);
    """)


@migrations()
def quality_process(db: Database) -> None:
    db.executescript(f"""
        CREATE TABLE plans (
            id TEXT PRIMARY KEY, project_id TEXT NOT NULL REFERENCES projects, {AUTHOR}, name TEXT NOT NULL,
            sha256 TEXT NOT NULL, page INTEGER NOT NULL, width INTEGER NOT NULL, height INTEGER NOT NULL,
            preview_hash TEXT NOT NULL);
        CREATE INDEX plans_by_project ON plans (project_id);

        ALTER TABLE zones ADD plan_id TEXT REFERENCES plans;
        ALTER TABLE zones ADD outline TEXT;
        ALTER TABLE zones ADD release_id TEXT;
        ALTER TABLE zones ADD fastened_on TEXT;
        ALTER TABLE zones ADD covered_on TEXT;
        ALTER TABLE zones ADD cover_by TEXT;
        ALTER TABLE zones ADD status_at TEXT;
        CREATE INDEX zones_by_plan ON zones (plan_id) WHERE plan_id IS NOT NULL;
        CREATE INDEX zones_exposed ON zones (project_id, cover_by) WHERE cover_by IS NOT NULL;

        ALTER TABLE inspections ADD found TEXT;
        ALTER TABLE inspections ADD confirms INTEGER;
        ALTER TABLE inspections ADD as_built TEXT;
        ALTER TABLE inspections ADD checklist TEXT;
        ALTER TABLE inspections ADD problem TEXT;
        ALTER TABLE inspections ADD told TEXT;
        ALTER TABLE inspections ADD pin TEXT;
        ALTER TABLE inspections ADD recheck TEXT;
        ALTER TABLE inspections ADD corrects TEXT REFERENCES inspections;
        ALTER TABLE inspections ADD reason TEXT;
        ALTER TABLE inspections ADD corrected_by TEXT REFERENCES inspections;
        CREATE INDEX inspections_counted ON inspections (zone_id, corrected_by, taken, counted, failed);
        CREATE INDEX inspections_confirming ON inspections (zone_id, revision) WHERE confirms;
        CREATE INDEX inspections_with_checklist ON inspections (zone_id, made_at) WHERE checklist IS NOT NULL;
        ALTER TABLE substitutions ADD email TEXT;

        CREATE TABLE test_fastenings (
            {FROM_THE_FIELD}, fastener TEXT NOT NULL, tool TEXT NOT NULL, flange_in REAL NOT NULL, steel TEXT NOT NULL,
            color TEXT NOT NULL, power INTEGER NOT NULL, reading TEXT NOT NULL, verdict TEXT NOT NULL,
            next_color TEXT, next_power INTEGER);
        CREATE INDEX test_fastenings_by_zone ON test_fastenings (zone_id, made_at);
        CREATE INDEX test_fastenings_passed ON test_fastenings (project_id, fastener, tool, flange_in, steel, made_at)
            WHERE verdict = 'ok';

        CREATE TABLE findings (
            {IN_ZONE}, {AUTHOR}, number INTEGER NOT NULL, inspection_id TEXT NOT NULL REFERENCES inspections,
            revision INTEGER NOT NULL, kind TEXT NOT NULL, subject TEXT NOT NULL, description TEXT NOT NULL,
            advice TEXT NOT NULL, place TEXT NOT NULL, drawing_ref TEXT, told TEXT, pin TEXT, reading TEXT,
            changes TEXT, design TEXT, status TEXT NOT NULL, override INTEGER NOT NULL);
        CREATE UNIQUE INDEX findings_by_number ON findings (project_id, number);
        CREATE INDEX findings_by_project ON findings (project_id, status, at);
        CREATE INDEX findings_by_zone ON findings (zone_id, status);
        CREATE INDEX findings_by_inspection ON findings (inspection_id);
        CREATE TABLE finding_events (
            {IN_ZONE}, {AUTHOR}, finding_id TEXT NOT NULL REFERENCES findings, kind TEXT NOT NULL, note TEXT,
            record_id TEXT, override INTEGER NOT NULL, acknowledged TEXT, revision INTEGER, as_built TEXT);
        CREATE INDEX finding_events_by_finding ON finding_events (finding_id);
        CREATE TABLE repairs ({FROM_THE_FIELD}, finding_id TEXT NOT NULL REFERENCES findings, note TEXT NOT NULL);

        CREATE TABLE releases (
            {IN_ZONE}, {AUTHOR}, revision INTEGER NOT NULL, statement TEXT NOT NULL, comment TEXT,
            counted INTEGER NOT NULL, required INTEGER NOT NULL,
            withdrawn_at TEXT, withdrawn_by TEXT, withdrawn_reason TEXT);
        CREATE INDEX releases_by_zone ON releases (zone_id, at);

        CREATE TABLE mail (
            id INTEGER PRIMARY KEY, record_id TEXT NOT NULL, recipient TEXT NOT NULL, subject TEXT NOT NULL,
            body TEXT NOT NULL, path TEXT NOT NULL, attempts INTEGER NOT NULL, due_at TEXT, sent_at TEXT, error TEXT);
        CREATE INDEX mail_due ON mail (due_at) WHERE due_at IS NOT NULL;
        CREATE INDEX mail_by_record ON mail (record_id);
    """)


def seal(db: Database, table: str, *, changing: str = "", once: str = "") -> None:
    """Refuse to delete, replace or update a table's rows. Call it again after adding a column.

    The columns in `changing` may be updated, and those in `once` may be filled in while they are empty.
    """
    key = db.table(table).pks[0]
    guards = [
        f"(NEW.{column} IS NOT OLD.{column}{f' AND OLD.{column} IS NOT NULL' * (column in once.split())})"
        for column in db.table(table).columns_dict
        if column not in changing.split()
    ]
    events = {
        "DELETE": "1",
        "UPDATE": " OR ".join(guards),
        "INSERT": f"EXISTS (SELECT 1 FROM {table} WHERE {key} = NEW.{key})",
    }
    for event, condition in events.items():
        db.execute(f"DROP TRIGGER IF EXISTS {table}_no_{event}")
        db.execute(
            f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} WHEN {condition} "
            f"BEGIN SELECT RAISE(ABORT, 'A submitted record in {table} cannot be changed or deleted'); END"
        )


@migrations()
def sealed_records(db: Database) -> None:
    for table in (
        "history",
        "drafts",
        "revisions",
        "decisions",
        "plans",
        "test_fastenings",
        "finding_events",
        "repairs",
    ):
        seal(db, table)
    seal(db, "inspections", once="corrected_by")
    seal(db, "substitutions", changing="status")
    seal(db, "findings", changing="status override")
    seal(db, "photos", once="media_type bytes width height preview_hash arrived_at lost_reason")
    seal(db, "releases", once="withdrawn_at withdrawn_by withdrawn_reason")


@migrations()
def allowances_and_repeats(db: Database) -> None:
    db.executescript("""
        CREATE TABLE allowances (
            day TEXT NOT NULL, code TEXT NOT NULL, what TEXT NOT NULL, used INTEGER NOT NULL,
            PRIMARY KEY (day, code, what)) WITHOUT ROWID;
        CREATE INDEX substitutions_alike ON substitutions (request_hash, status);
    """)


@migrations()
def messages_and_project_records(db: Database) -> None:
    for table in ("history", "revisions", "decisions", "finding_events"):
        db.execute(f"ALTER TABLE {table} ADD messages TEXT")
        seal(db, table)
    for table in ("inspections", "substitutions", "findings", "releases"):
        db.execute(f"ALTER TABLE {table} ADD messages TEXT")
    seal(db, "inspections", once="corrected_by")
    seal(db, "substitutions", changing="status")
    seal(db, "findings", changing="status override")
    seal(db, "releases", changing="messages", once="withdrawn_at withdrawn_by withdrawn_reason")
    # A photo's record may be in no zone.
    db.executescript("""
        CREATE TABLE new_photos (
            id TEXT PRIMARY KEY, project_id TEXT NOT NULL REFERENCES projects, zone_id TEXT REFERENCES zones,
            kind TEXT NOT NULL, record_id TEXT NOT NULL, sha256 TEXT NOT NULL, by_id TEXT,
            media_type TEXT, bytes INTEGER, width INTEGER, height INTEGER, preview_hash TEXT,
            arrived_at TEXT, lost_reason TEXT);
        INSERT INTO new_photos SELECT * FROM photos ORDER BY rowid;
        DROP TABLE photos;
        ALTER TABLE new_photos RENAME TO photos;
        CREATE INDEX photos_by_record ON photos (record_id);
        CREATE INDEX photos_by_zone ON photos (zone_id, arrived_at);
    """)
    seal(db, "photos", once="media_type bytes width height preview_hash arrived_at lost_reason")


@migrations()
def conformity(db: Database) -> None:
    db.executescript(f"""
        ALTER TABLE zones ADD referred_at TEXT;
        CREATE INDEX zones_referred ON zones (project_id) WHERE referred_at IS NOT NULL;
        ALTER TABLE inspections ADD tally TEXT;
        ALTER TABLE inspections ADD speaks_of_sample INTEGER;
        CREATE INDEX inspections_tallied ON inspections (zone_id, corrected_by, recheck, tally, made_at);
        CREATE INDEX inspections_on_samples ON inspections (zone_id) WHERE speaks_of_sample;
        ALTER TABLE substitutions ADD place TEXT;
        ALTER TABLE decisions ADD changes TEXT;
        ALTER TABLE releases ADD samples TEXT;
        ALTER TABLE test_fastenings ADD voided_at TEXT;
        ALTER TABLE test_fastenings ADD voided_by TEXT;
        ALTER TABLE test_fastenings ADD void_reason TEXT;
        CREATE INDEX test_fastenings_missed ON test_fastenings (project_id, fastener, tool, color, power)
            WHERE verdict IN ('under_driven', 'over_driven');
        CREATE TABLE waivers (
            {IN_ZONE}, {AUTHOR}, revision INTEGER NOT NULL, subject TEXT NOT NULL, failed INTEGER, read INTEGER,
            tolerable_share REAL, override INTEGER NOT NULL, comment TEXT NOT NULL);
        CREATE INDEX waivers_by_zone ON waivers (zone_id);
    """)
    seal(db, "waivers")
    seal(db, "decisions")
    seal(db, "inspections", once="corrected_by")
    seal(db, "substitutions", changing="status")
    seal(db, "releases", changing="messages", once="withdrawn_at withdrawn_by withdrawn_reason")
    seal(db, "test_fastenings", once="voided_at voided_by void_reason")


@migrations()
def questions_and_outlines(db: Database) -> None:
    db.executescript(f"""
        CREATE TABLE questions (
            {FROM_THE_FIELD}, text TEXT NOT NULL, email TEXT, answer TEXT, answered_by TEXT, answered_at TEXT);
        CREATE INDEX questions_by_zone ON questions (zone_id);
        CREATE INDEX questions_alike ON questions (request_hash);
        CREATE INDEX questions_waiting ON questions (project_id) WHERE answer IS NULL;
        ALTER TABLE repairs ADD also TEXT;
        ALTER TABLE zones ADD more_outlines TEXT;
    """)
    seal(db, "questions", once="answer answered_by answered_at")
    seal(db, "repairs")


@migrations()
def issued_reports_and_voiding(db: Database) -> None:
    voiding = "voided_at voided_by void_reason"
    for table in ("zones", "plans"):
        for column in voiding.split():
            db.execute(f"ALTER TABLE {table} ADD {column} TEXT")
    for column in ("agency", "logo", "contractor", "code_edition", "distribution"):
        db.execute(f"ALTER TABLE projects ADD {column} TEXT")
    db.executescript(f"""
        CREATE INDEX zones_voided ON zones (id) WHERE voided_at IS NOT NULL;
        ALTER TABLE plans ADD pages INTEGER;
        CREATE TABLE issued (
            id TEXT PRIMARY KEY, project_id TEXT NOT NULL REFERENCES projects, {AUTHOR}, request_hash TEXT NOT NULL,
            number INTEGER NOT NULL, kind TEXT NOT NULL, day TEXT NOT NULL, weather TEXT, hours TEXT, narrative TEXT,
            certification TEXT, corrects TEXT UNIQUE REFERENCES issued, reason TEXT, distribution TEXT,
            sha256 TEXT NOT NULL);
        CREATE UNIQUE INDEX issued_by_number ON issued (project_id, number);
    """)
    seal(db, "issued")
    seal(db, "plans", changing="name", once=voiding)


@migrations()
def stops_and_open_cards(db: Database) -> None:
    db.executescript("""
        ALTER TABLE questions ADD fastener TEXT;
        ALTER TABLE questions ADD flange_in REAL;
        ALTER TABLE substitutions ADD phone TEXT;
        CREATE INDEX history_for_every_card ON history (project_id)
            WHERE zone_id IS NULL OR kind = 'test_fastenings' OR (kind = 'zones' AND action IS NOT NULL);
    """)
    seal(db, "questions", once="answer answered_by answered_at")
    seal(db, "substitutions", changing="status")


@migrations()
def ended_sessions(db: Database) -> None:
    db.execute("CREATE TABLE ended_sessions (hash TEXT PRIMARY KEY, at TEXT NOT NULL) WITHOUT ROWID")
