import streamlit as st

from balancing.ui.runtime import url
from balancing.ui.views.data import import_preview, input_methods
from balancing.ui.widgets import second_file

WAYS = {
    "file": ("Upload a file", input_methods.upload),
    "text": ("Paste text", input_methods.paste),
    "grid": ("Type a matrix", input_methods.grid),
    "suitesparse": ("SuiteSparse", input_methods.collection),
    "more": ("Add totals or groups", second_file.show),
}

st.title("Data")
way = url.choice(
    st.segmented_control,
    "Where the data comes from",
    "way",
    list(WAYS),
    "file",
    format_func=lambda key: WAYS[key][0],
    label_visibility="collapsed",
)
WAYS[way][1]()
import_preview.show()
