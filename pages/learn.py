"""Short lessons, one at a time."""

from balancing.ui.views import lessons

lesson = lessons.chosen_lesson()
lessons.body(lesson)
lessons.question(lesson)
lessons.next_steps(lesson)
