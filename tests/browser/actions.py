"""What a person does on a page."""


def fill(page, values):
    for label, value in values.items():
        field = page.get_by_label(label, exact=True).first
        field.select_option(value) if field.evaluate("node => node.tagName") == "SELECT" else field.fill(value)


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()


def heading(page):
    return page.get_by_role("heading", level=1)


def add_readings(page, *standoffs):
    for digits in standoffs:
        page.locator("#keypad").fill(str(digits))
        page.locator('[data-checks="true"]').tap()
