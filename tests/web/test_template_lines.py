"""Templates stay readable. No formatter looks at them, so a test limits the length of their lines."""

from fieldqa.resources import folder

LONGEST_LINE = 160


def test_no_template_has_a_very_long_line():
    root = folder("templates")
    templates = sorted(root.rglob("*.html"))
    assert templates
    too_long = []
    for path in templates:
        lines = path.read_text(encoding="utf-8").splitlines()
        for number, line in enumerate(lines, start=1):
            if len(line) > LONGEST_LINE:
                too_long.append(f"{path.relative_to(root)}:{number}")
    assert too_long == []
