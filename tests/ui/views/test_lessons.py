import pytest

from balancing.gallery import generators
from balancing.learn import LESSONS
from tests.ui.harness import open_page, settle, visitor

pytestmark = pytest.mark.slow

PAGES = {"support": "Structure", "gamma": "Spectrum", "small-step": "Solve"}


@pytest.mark.parametrize("key", PAGES)
def test_each_lesson_leads_to_the_page_that_shows_it_on_the_sidebars_matrix(key):
    app = open_page("learn", lesson=key, matrix="slow-2x2", eps=0.1)
    assert app.title[0].value.endswith(LESSONS[key].title)
    app.button(key="lesson-own").click().run()
    assert not app.exception and app.title[0].value == PAGES[key]


def test_an_untouched_first_lesson_leaves_an_upload_alone():
    app = open_page("learn", generators.slow_pair(0.1))
    app.button(key="lesson-own").click().run()
    assert visitor(settle(app)).problem.dataset.matrix.shape == (2, 2)
