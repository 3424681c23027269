"""The shape of each JSON answer, for the OpenAPI document. A test holds the real answers to these."""

from typing import Any

from fieldqa.records.storage.rows import Row

TYPES = {"s": "string", "n": "number", "i": "integer", "b": "boolean", "o": "object"}
_FIELD = (
    "id zone_id revision:i stale:b by_name at device_at? skew_s:i? made_at clock_is_off:b photos:[s] missing_photos:[s]"
)
_ZONE = (
    "id project_id name kind area_ft2:n? drawing_ref? revision:i? status fastened_on? covered_on? cover_by? "
    "plan_id? outline:[[n]]? url?"
)
_FINDING = (
    "id number:i zone_id inspection_id revision:i kind status override:b by_name at description advice place "
    "pin:o? drawing_ref? told? changes:o?"
)
_PROJECT = "id name site? permit? time_zone units sample:b"
_PERSON = "id name email admin:b disabled:b"
# `name:type`, a string where no type is given. [x] is a list, a capital names a shape, and ? allows null.
SHAPES = {
    "Result": """status basis? stiffness_kip_in:n? uplift_capacity_psf:n? cases:[o] checks:[Check] figures:o
        perimeter_pattern? reasons:[s] warnings:[s] assumptions:[s] steps:[Step] utilization:n? tables_version""",
    "Check": "kind name demand:n? capacity:n? unit utilization:n? passes:b",
    "Step": "part symbol formula values:o value:n unit clause",
    "Selection": "options:[o] excluded:[o]",
    "Project": _PROJECT,
    "MyProject": f"{_PROJECT} role",
    "Rules": """sample_count:i sample_area_ft2:n sample_per_failure:i allowance_mm:n screw_days:i nail_days:i
        checklist:[o] cartridge_chart:[o] costs:[o] cost_area""",
    "Person": _PERSON,
    "PersonWithLink": f"{_PERSON} link",
    "Member": "id name email role joined:b",
    "Invitation": "id name email role link?",
    "Token": "id label at",
    "NewToken": "id label at token",
    "ZoneSummary": _ZONE,
    "Zone": f"{_ZONE} design:o result:Result override:b draft:o? recomputed:o?",
    "Revision": "number:i by_name at substitution_id? override:b comment? acknowledged:[s] design:o result:o",
    "Card": """revision:i override:b design:o stop:b options:[o] perimeter_pattern? instructions:[s]
        findings:[FindingSummary] requests:[SubstitutionSummary]""",
    "Reading": "fastener standoff_mm:n? checks:o verdict",
    "Inspection": f"""{_FIELD} location pin:o? readings:[Reading] found:o? checklist:o? problem? told? note? as_built:o?
        recheck? corrects? reason? corrected_by?""",
    "Photo": "sha256 media_type? bytes:i? width:i? height:i? arrived_at? lost_reason? has_preview:b",
    "Shot": f"{_FIELD} fastener tool flange_in:n steel color power:i verdict standoff_mm:n checks:o next:o?",
    "Repair": f"{_FIELD} finding_id note",
    "Preview": "design:o result:Result to_acknowledge:[s] remedies:[o]",
    "SubstitutionSummary": """id zone_id zone_name status verdict override:b reason changes:o revision:i stale:b
        by_name at times:i""",
    "Substitution": f"{_FIELD} status reason changes:o design:o result:Result current:o? override:b decision:o?",
    "FindingSummary": _FINDING,
    "Finding": f"{_FINDING} events:[o] current:o?",
    "Release": """id zone_id revision:i statement comment? counted:i required:i by_name at withdrawn_at? withdrawn_by?
        withdrawn_reason?""",
    "Readiness": "status blockers:[s] sampling:o checklist:[o] no_test_fastening:[s] releases:[Release]",
    "Margin": "has_demand:b widest_spacing_in:n? longest_span_ft:n? fewest_connectors:i? note",
    "Standoffs": "series:[o] verdicts:o drift_rule",
    "HistoryEntry": "seq:i at by_name action kind record_id changed:o? hash",
    "Task": "task id zone_id zone_name words? at",
    "Plan": "id name page:i sha256 width:i height:i by_name at",
    "Items": "items:[o]",
    "Dashboard": "zones:o recomputed:[s]",
    "Import": "stored:b digest columns:[o] lacking:[s] notices:[s] errors:[s] zones:[o]",
    "Job": "id kind percent:i failed:b file?",
    "Cleared": "requests:i photos:i",
    "Problem": "code message fields:o",
    "Error": "error:Problem",
    "Ended": "id",
}
# The routes that answer with each shape, or with a page of them.
ROUTES = {
    "Result": "check_design",
    "Selection": "select_fastener",
    "Project": "create_project get_project update_project",
    "MyProject": "list_projects",
    "Rules": "get_rules update_rules",
    "Person": "get_me change_password list_people set_access",
    "PersonWithLink": "add_person reset_password",
    "Member": "list_members",
    "Invitation": "put_member",
    "Token": "list_tokens",
    "NewToken": "create_token",
    "Ended": "remove_member revoke_token",
    "ZoneSummary": "list_zones replace_code withdraw_release set_dates list_exposed put_outline",
    "Zone": "create_zone get_zone update_zone discard_draft approve_zone",
    "Revision": "list_revisions get_revision",
    "Card": "get_card",
    "Inspection": "put_inspection list_inspections get_inspection",
    "Shot": "put_test_fastening list_test_fastenings",
    "Repair": "put_repair",
    "Preview": "preview_substitution",
    "SubstitutionSummary": "list_substitutions list_zone_substitutions",
    "Substitution": """put_substitution get_substitution decide_substitution withdraw_substitution propose_remedy
        propose_finding_remedy""",
    "FindingSummary": "list_findings list_zone_findings",
    "Finding": "get_finding accept_finding",
    "Release": "release_zone",
    "Readiness": "get_readiness",
    "Margin": "get_margin",
    "Standoffs": "get_standoffs",
    "HistoryEntry": "list_history",
    "Task": "list_waiting",
    "Plan": "add_plan list_plans",
    "Items": "list_alternatives get_zone_quantities get_project_quantities approve_drafts",
    "Dashboard": "get_dashboard",
    "Import": "import_schedule",
    "Cleared": "clear_zone",
    "Job": "start_report get_report_progress",
}


def reference(shape: str) -> Row:
    return {"$ref": f"#/components/schemas/{shape}"}


def _type(code: str) -> Row:
    if code.startswith("["):
        return {"type": "array", "items": _type(code[1:-1])}
    return {"type": TYPES[code]} if code in TYPES else reference(code)


def schema(fields: str) -> Row:
    properties: dict[str, Any] = {}
    for field in fields.split():
        name, _, code = field.removesuffix("?").partition(":")
        typed = _type(code or "s")
        properties[name] = typed | ({"type": [typed["type"], "null"]} if field.endswith("?") else {})
    return {"type": "object", "properties": properties, "required": list(properties)}


def of_route(endpoint: str, *, paged: bool) -> Row:
    shape = (
        "Photo"
        if endpoint.endswith("_photo")
        else next(name for name, routes in ROUTES.items() if endpoint in routes.split())
    )
    return schema(f"items:[{shape}] page:i next_page:i?") if paged else reference(shape)
