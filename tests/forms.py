"""What a browser would send for a page's fields as they stand."""

from html.parser import HTMLParser


class Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.open, self.inert = {}, None, False

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        name = found.get("name")
        self.inert |= tag == "template"
        if self.inert:
            return
        if tag == "input" and name and found.get("type") != "file":
            if found.get("type") not in ("checkbox", "radio") or "checked" in found:
                self.values[name] = found.get("value") or ""
        elif tag in ("select", "textarea"):
            self.open = (tag, name)
        elif tag == "option" and self.open and ("selected" in found or self.open[1] not in self.values):
            self.values[self.open[1]] = found.get("value") or ""

    def handle_data(self, data):
        if self.open and self.open[0] == "textarea":
            self.values[self.open[1]] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        self.inert &= tag != "template"
        if tag in ("select", "textarea"):
            self.open = None


def filled(response):
    parser = Fields()
    parser.feed(response.text)
    return parser.values
