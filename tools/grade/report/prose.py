"""Turn Markdown and LaTeX into HTML that can run nothing and fetch nothing."""

import html
import re
from xml.etree.ElementTree import tostring

import mistune
from latex2mathml.converter import convert_to_element
from markupsafe import Markup

_CODE_OR_MATHS = re.compile(
    r"```.*?```|`[^`\n]+`|\\\$"
    r"|\$\$(?P<block>.+?)\$\$|\\\[(?P<bracket>.+?)\\\]"
    r"|(?P<environment>\\begin\{(?P<name>\w+\*?)\}.+?\\end\{(?P=name)\})"
    r"|\$(?P<inline>(?:[^$`\n]|\n(?!\n))+)\$(?!\d)|\\\((?P<round>.+?)\\\)",
    re.S,
)
_LAYOUT = re.compile(
    "display(style)?|mathvariant|stretchy|fence|form|accent|movablelimits|width"
    "|(min|max)size|[lr]space|linethickness|columnalign|scriptlevel"
)


class _Inert(mistune.HTMLRenderer):
    def link(self, text: str, url: str, title: str | None = None) -> str:
        return f"{text} ({html.escape(url)})"

    def image(self, text: str, url: str, title: str | None = None) -> str:
        if re.fullmatch(r"data:image/(png|jpeg|gif);base64,[\w+/=%]+", url):
            return f'<img alt="A student\'s picture" src="{url}">'
        return "" if url.startswith("attachment:") else self.link(text, url)

    def heading(self, text: str, level: int, **attrs: object) -> str:
        return f"<p><b>{text}</b></p>"

    def block_code(self, code: str, info: str | None = None) -> str:
        block = f"<pre>{html.escape(code)}</pre>"
        return f"<details><summary>Code</summary>{block}</details>" if info else block


_MARKDOWN = mistune.create_markdown(renderer=_Inert(escape=True), plugins=["table"])


def _maths(found: re.Match[str]) -> str:
    kind = found.lastgroup or ""
    latex = re.sub(r"\{(aligned|eqnarray\*?)\}", "{align*}", found[kind])
    latex = re.sub(r"\\(begin|end)\{equation\*?\}", "", latex)
    display = "inline" if kind in ("inline", "round") else "block"
    try:
        tree = convert_to_element(latex, display=display)
    except Exception:  # the library has no one class for LaTeX that it cannot read
        return f"<code>{html.escape(found[0])}</code>"
    for node in tree.iter():
        node.text = html.unescape(node.text or "")
        node.attrib = {k: v for k, v in node.attrib.items() if _LAYOUT.fullmatch(k)}
    return tostring(tree, encoding="unicode")


def render(text: str) -> Markup:
    """Formulas are set aside meanwhile, since Markdown would misread _ and *."""
    formulas = []

    def set_aside(found: re.Match[str]) -> str:
        if not found.lastgroup:
            return found[0]
        formulas.append(_maths(found))
        return f"\ue000{len(formulas) - 1}\ue000"

    page = str(_MARKDOWN(_CODE_OR_MATHS.sub(set_aside, text.replace("\ue000", ""))))
    kept = {f"\ue000{place}\ue000": each for place, each in enumerate(formulas)}
    return Markup(re.sub("\ue000\\d+\ue000", lambda at: kept.get(at[0], ""), page))
