"""Short lessons, one at a time."""

import streamlit as st

from balancing.ui.views import lessons

lesson = lessons.chosen_lesson()
words, formula = st.columns([3, 2], gap="medium")
words.markdown(lesson.text)
with formula, st.container(gap="xsmall"):
    st.latex(lesson.formula)
    value = lessons.control(lesson)

lessons.pictures(lesson, value)
lessons.question(lesson)
lessons.next_steps(lesson)
