"""A shot's report, written and read back."""

from html.parser import HTMLParser

from ventlab.analysis.report import write_report


class Page(HTMLParser):
    def __init__(self, result, folder, **options):
        super().__init__()
        self.source = write_report(result, folder / "report.html", **options).read_text(encoding="utf-8")
        self.tags, self.attributes, self._words = [], [], []
        self.feed(self.source)
        self.text = " ".join(" ".join(self._words).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        if self.lasttag not in ("style", "script"):
            self._words.append(data)

    def values(self, *names):
        return [value for name, value in self.attributes if name in names]
