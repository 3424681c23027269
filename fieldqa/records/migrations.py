"""The database's schema, as named migrations. A released migration is never edited: add another."""

from sqlite_utils import Database, Migrations

migrations = Migrations("fieldqa")

AUTHOR = "by_id TEXT REFERENCES users, by_name TEXT NOT NULL, at TEXT NOT NULL"
IN_ZONE = "id TEXT PRIMARY KEY, project_id TEXT NOT NULL REFERENCES projects, zone_id TEXT NOT NULL REFERENCES zones"
# What every record made on a phone has: see `field_records.py`.
FROM_THE_FIELD = f"""{IN_ZONE}, {AUTHOR}, revision INTEGER NOT NULL, stale INTEGER NOT NULL,
    request_hash TEXT NOT NULL, device_at TEXT, skew_s INTEGER"""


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
            digest TEXT NOT NULL, hash TEXT NOT NULL);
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
            comment TEXT, design TEXT NOT NULL, result TEXT NOT NULL, steps TEXT NOT NULL);
        CREATE UNIQUE INDEX revisions_by_zone ON revisions (zone_id, number);
    """)


@migrations()
def inspections_and_substitutions(db: Database) -> None:
    db.executescript(f"""
        CREATE TABLE inspections (
            {FROM_THE_FIELD}, location TEXT NOT NULL, note TEXT, taken INTEGER NOT NULL, counted INTEGER NOT NULL,
            failed INTEGER NOT NULL, readings TEXT NOT NULL);
        CREATE INDEX inspections_by_zone ON inspections (zone_id, at);
        CREATE INDEX inspections_by_project ON inspections (project_id, at);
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
            media_type TEXT, bytes INTEGER, width INTEGER, height INTEGER, arrived_at TEXT, lost_reason TEXT);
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
