"""The result as one self-contained HTML page, in the style of the report plugin."""

import base64
import io
import warnings
from typing import TYPE_CHECKING, Any

import jinja2
import matplotlib as mpl

from simframe.plugin import format_number, printable
from simframe_changes import wording
from simframe_changes.picture import draw

if TYPE_CHECKING:
    from simframe_changes.result import Changes


def render_page(result: "Changes", *, embedded: bool) -> str:
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(name) for name in ("simframe_changes", "simframe_report")]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    template = environment.get_template("changes.html" if embedded else "changes-page.html")
    return template.render(result=result, picture=_picture(result), wording=wording, number=format_number)


def _shown(value: Any) -> Any:
    return value if hasattr(value, "__html__") else printable(value)


def _picture(result: "Changes") -> str:
    """An SVG in base 64. Its text stays text, so the browser's fonts draw names in any script."""
    content = io.BytesIO()
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "simframe"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw(result, titled=False).savefig(content, format="svg", metadata={"Date": None})
    return base64.b64encode(content.getvalue()).decode()
