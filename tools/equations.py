"""Turn LaTeX into MathML in a hook for MkDocs, so that the manual needs no script and no network."""

import html
import re

from latex2mathml.converter import convert

INLINE = re.compile(r'<span class="arithmatex">\\\((.*?)\\\)</span>', re.DOTALL)
BLOCK = re.compile(r'<div class="arithmatex">\\\[(.*?)(?:\\tag\{(\w+)\})?\s*\\\]</div>', re.DOTALL)


def _mathml(latex: str, display: str) -> str:
    mathml = convert(html.unescape(latex), display=display)
    if unknown := re.search(r">(\\[a-zA-Z]+)<", mathml):
        raise ValueError(f"{unknown[1]} is unknown, in {latex}")
    return mathml


def _block(match: re.Match[str]) -> str:
    number = f"({match[2]})" if match[2] else ""
    return f'<div class="equation"><div>{_mathml(match[1], "block")}</div>{number}</div>'


def on_page_content(content: str, **_: object) -> str:
    return BLOCK.sub(_block, INLINE.sub(lambda match: _mathml(match[1], "inline"), content))
