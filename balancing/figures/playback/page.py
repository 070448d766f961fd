"""One HTML file that holds the player with a film."""

import hashlib
import json
from html import escape

from balancing.figures import browser

STYLE = browser.read("figures/playback/player.css")

_MODULES = {
    name: f"data:text/javascript;charset=utf-8;base64,{browser.base64_text(source)}"
    for name, source in browser.modules("figures/browser", "figures/playback").items()
}
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; font-family: system-ui, sans-serif; }}
body {{ display: flex; flex-direction: column; height: calc(100vh - 2rem); margin: 1rem 1.5rem; }}
h1 {{ margin: 0; font-size: 1.3rem; }}
header p {{ margin: 0 0 0.5rem; }}
main {{ flex: 1; min-height: 26rem; font-size: clamp(1rem, 1.1vw, 1.4rem); }}
@media (max-width: 40rem) {{ main {{ min-height: 58rem; }} }}
{style}</style>
<header><h1>{title}</h1><p>{note}</p></header>
<main data-scene="{scene}" data-film="{film}"></main>
<script type="importmap" nonce="{nonce}">{imports}</script>
<script type="module" nonce="{nonce}" src="{start}"></script>
</html>
"""


def standalone_page(title: str, film: str, scene: str = "", note: str = "") -> str:
    """A page that plays a packed film offline. It fetches nothing and runs no other script."""
    given = {"title": title, "scene": scene, "film": film, "note": note}
    texts = {name: escape(words) for name, words in given.items()}
    return _PAGE.format(
        nonce=hashlib.sha256(repr(texts).encode()).hexdigest(),  # no text can hold its own digest
        style=STYLE,
        imports=json.dumps({"imports": _MODULES}),
        start=_MODULES["balancing/figures/playback/saved_page.js"],
        **texts,
    )
