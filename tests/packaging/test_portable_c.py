"""The build hides a failure to compile, so a C dialect that one compiler lacks would go unseen."""

import re
import shutil
import subprocess
import sysconfig

import pytest

from balancing.core.environment import APP_ROOT

SOURCES = sorted((APP_ROOT / "balancing").rglob("*.c"))
FROM_SYSTEM_MACROS = r"__builtin_(inf|huge_val|is|offsetof)|__attribute__ ?\(\(visibility"
GNU_ONLY = r"_Pragma|__builtin_|__attribute__|__int128|__typeof__|\brestrict\b"


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.name)
def test_the_code_that_msvc_sees_is_plain_c(source, tmp_path):
    """System headers are read as this compiler reads them, and our own code as MSVC would."""
    text = source.read_text("utf-8")
    after = list(re.finditer(r"#include <.*>\n", text))[-1].end()
    as_msvc = "".join(f"#undef __{name}__\n" for name in ("GNUC", "BYTE_ORDER", "linux"))
    as_msvc += "#define _MSC_VER 1930\nint ours;\n"
    copy = tmp_path / source.name
    copy.write_text(text[:after] + as_msvc + text[after:], "utf-8")
    command = ["cc", "-std=c99", "-I", source.parent, "-isystem", sysconfig.get_path("include")]
    strict = ["-fsyntax-only", "-pedantic-errors", "-Werror=vla", "-Werror=pointer-arith"]
    subprocess.run([*command, *strict, copy], check=True)
    expanded = subprocess.check_output([*command, "-E", "-P", copy], text=True)
    ours = expanded.split("int ours;")[1]
    ours = re.sub(FROM_SYSTEM_MACROS, "", ours)
    assert not re.findall(f"{GNU_ONLY}|#pragma GCC", ours)
