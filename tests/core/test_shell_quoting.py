import shlex

import pytest

from balancing.core.shell_quoting import command_line, for_cmd


@pytest.mark.parametrize(
    "word", ["my file.csv", "it's.csv", "top 10%.csv", "C:\\data\\x.csv", "a&b (1)", "in $", "wow!"]
)
def test_one_spelling_suits_both_shells(word):
    assert command_line(["info", word]) == for_cmd(f'info "{word}"') == f'info "{word}"'


@pytest.mark.parametrize(
    ("word", "spelled"),
    [
        ("$HOME", '"$HOME"'),
        ('6" nails', '"6"" nails"'),
        ("a b\\", '"a b\\\\"'),
        ("%A%", '""^%"A"^%""'),
    ],
)
def test_the_rest_is_spelled_apart_for_cmd(word, spelled):
    command = command_line([word])
    assert shlex.split(command) == [word] and for_cmd(command) == spelled
