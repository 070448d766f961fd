from weakref import WeakKeyDictionary

import pytest

from balancing.errors import InputError
from balancing.ui.runtime import upload_memory
from tests.formats.samples import market
from tests.ui.harness import open_page, upload, words

pytestmark = pytest.mark.slow


class Owner:
    def __init__(self, content, **settings):
        self.content, self.cycle = content, self
        upload_memory.hold(self, content, **settings)


@pytest.fixture(autouse=True)
def one_megabyte(monkeypatch):
    monkeypatch.setenv("BALANCING_UPLOAD_MEMORY_MB", "1")
    monkeypatch.setattr(upload_memory, "_held", WeakKeyDictionary())


def test_there_is_room_again_once_an_owner_is_gone():
    first = Owner(bytes(600_000))
    with pytest.raises(InputError, match=r"no room for its 0\.5 MB.*Try again"):
        Owner(bytes(500_000))
    del first
    assert len(Owner(bytes(500_000)).content) == 500_000


def test_what_is_shared_or_about_to_be_replaced_does_not_count_twice():
    first = Owner(bytes(600_000))
    second = Owner(first.content)
    with pytest.raises(InputError, match="no room"):
        Owner(bytes(900_000), replacing=[first])
    Owner(bytes(900_000), replacing=[first, second])
    with pytest.raises(InputError, match="smaller file"):
        Owner(bytes(2_000_000))


def test_a_full_server_refuses_an_upload_and_keeps_the_current_matrix():
    app = open_page("data")
    content = market("coordinate pattern general", "50000 50000 1\n1 1\n").encode()
    said = words(upload(app, "file-data-upload-0", "wide.mtx", content))
    assert "There is no room" in said and "The current matrix is unchanged" in said
