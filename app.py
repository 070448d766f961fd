"""Matrix balancing, explored in the browser. Start it with ``streamlit run app.py``.

Streamlit imports this file once, to get the web server, and then runs it for every view of a page.
"""

import streamlit as st
from streamlit import runtime

from balancing.ui import server, shell

PAGES = (
    "Overview",
    "Solve",
    "Structure",
    "Spectrum",
    "Communities",
    "Experiments",
    "Learn",
    "Data",
)

if runtime.exists():
    st.set_page_config(page_title="Balancing", page_icon="⚖️", layout="wide")
    pages = [st.Page(f"pages/{title.lower()}.py", title=title) for title in PAGES]
    shell.run(st.navigation(pages, position="top"))
else:
    app = st.App(__file__, **server.options())
