"""A document as one HTML file that needs nothing else and prints on A4."""

import base64

import jinja2

from bayes_trials.report.document import Document


def render_html(document: Document) -> str:
    """Return the page. Every string of the document is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("bayes_trials.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["base64"] = lambda text: base64.b64encode(text.encode()).decode()
    return environment.get_template("page.html").render(document=document)
