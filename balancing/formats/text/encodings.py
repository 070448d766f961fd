"""Find the encoding of a text, and convert it to UTF-8."""

import codecs
import re
from contextlib import suppress

from balancing.core.wording import counted, quoted
from balancing.errors import InputError
from balancing.formats.options import hint
from balancing.formats.reading_record import Reading

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OFFERED = [
    *("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"),
    *("cp1257", "cp874", "cp850", "cp866", "mac-roman", "iso8859-2", "koi8-u"),
    *("cp932", "euc_jp", "gb18030", "big5", "cp950", "cp949"),
]
# The detector uses the names of the web, where each stands for its widest extension.
_CODECS = {
    "Shift_JIS": ("cp932", "shift_jis_2004"),
    "EUC-JP": ("euc_jp", "euc_jis_2004"),
    "EUC-KR": ("cp949",),
    "GBK": ("gb18030",),
    "Big5": ("cp950", "big5hkscs"),
    "windows-874": ("cp874",),
}
# The letters beyond ASCII of each language, or of several that share most of them.
_WESTERN_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ",
    "áàâãçéêíñóôõúü",
    "àçéèíìïóòùúü",
    "äåæéöøüß",
    "áæðéíóöúýþ",
)
_TURKISH = "âçğıîöşûü"
_EASTERN_ALPHABETS = (
    *("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    *("ąčęėįšųūž", "āčēģīķļņšūž"),
)
_EASTERN_CODE_PAGES = ("cp1250", "iso8859-2", "cp1254", "cp1257", "iso8859-4", "iso8859-13")
_JOINERS = "’–—…·\xa0"  # may stand between two letters
_SIGNS = "‘“”„«»•°€£¥§©®™×±µ²³"  # may not
_SIGN_IN_A_WORD = re.compile(rf"[^\W\d][{_SIGNS}¹¼¾¿¡¶][a-z]")
_SAMPLE_BYTES, _SAMPLE_WORDS = 1 << 20, 2_000
_STRAY_BYTE_COST = 100
_UNDECODED = re.compile("[\udc80-\udcff]")


def is_iso_2022_jp(data: bytes) -> bool:
    """Whether the text shifts into Japanese by an escape sequence, though its bytes are ASCII."""
    return data.find(b"\x1b$B", 0, _SAMPLE_BYTES) >= 0 and _decodes(data, "iso2022_jp_ext")


def to_utf8(data: bytes, reading: Reading) -> bytes:
    """The text as UTF-8 with no byte-order mark. An encoding that was guessed is noted."""
    encoding = reading.options.encoding or _marked_encoding(data)
    if encoding is None and data.isascii():
        return data
    reading.choices["encoding"] = _OFFERED
    runner_up = None
    if encoding is None:
        data = _without_stray_bytes(data, reading)
        encoding, runner_up = ("utf-8", None) if _decodes(data, "utf-8") else _guess_encoding(data)
    reading.used["encoding"] = encoding
    try:
        text = data.decode(encoding)
        converted = text.replace("\ufeff", "").encode()
    except LookupError as error:
        raise InputError(f"There is no encoding {encoding!r}. Try utf-8 or cp1252.") from error
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"Line {line:,} is not valid {encoding} text. The file is damaged, or has another "
            f"encoding {hint(encoding='cp1252')}."
        ) from error
    if runner_up:
        if encoding not in _OFFERED:
            reading.choices["encoding"] = [*_OFFERED, encoding]
        word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", _sample(data).decode(encoding, "ignore"))
        reading.note(
            f"The text is not UTF-8 and was read as {encoding}, which gives "
            f"{quoted(word[0] if word else '')}. If that looks wrong, name the encoding "
            f"{hint(encoding=runner_up)}."
        )
    return converted


def _marked_encoding(data: bytes) -> str | None:
    """The encoding shown by a byte-order mark, an escape sequence or the zero bytes of UTF-16."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) / 8 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "iso2022_jp_ext" if is_iso_2022_jp(data) else None


def _without_stray_bytes(data: bytes, reading: Reading) -> bytes:
    """Mend UTF-8 into which a few Windows characters were pasted; leave any other text alone."""
    if _decodes(data, "utf-8"):
        return data
    text = data.decode(errors="surrogateescape")
    stray = len(text) - len(data.decode(errors="ignore"))
    if stray > (len(data) - len(text)) / 2:
        return data
    reading.limits.charge("stray bytes", _STRAY_BYTE_COST * stray)
    reading.note(f"The text is UTF-8 but for {counted(stray, 'byte')}, read as cp1252.")
    return _UNDECODED.sub(
        lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text
    ).encode()


def _guess_encoding(data: bytes) -> tuple[str, str]:
    """The likeliest encoding of a text that is not UTF-8, and another one to try.

    The detector tells scripts apart well. Among the code pages of the Latin script it errs on
    short lists of names, so there its answer must also spell the words of one language.
    """
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    if declared and _decodes(data, declared[1].decode()):
        return declared[1].decode(), "cp1252"
    western = "cp1252" if _decodes(data, "cp1252") else "latin-1"
    words = _sample(data)
    detected = next((name for name in _detect(words) if _decodes(data, name)), western)
    chosen = _check_spelling(words, western, detected)
    return chosen, next(name for name in (detected, "cp1252", "cp1250") if name != chosen)


def _check_spelling(words: bytes, western: str, detected: str) -> str:
    """The code page of the Latin script in which the words are of one language, or ``detected``."""
    if detected == "cp1254" and _spells_one_language(words, detected, (_TURKISH,)):
        return detected  # in cp1252 its own letters look Icelandic
    too_short = not re.search(rb"[a-zA-Z\x80-\xff]{2}", words)
    if too_short or _spells_one_language(words, western, _WESTERN_ALPHABETS):
        return western
    eastern = detected in _EASTERN_CODE_PAGES
    if eastern and _spells_one_language(words, detected, _EASTERN_ALPHABETS):
        return detected
    for old in ("cp850", "mac-roman"):
        if _spells_one_language(words, old, _WESTERN_ALPHABETS):
            return old
    if eastern and not _SIGN_IN_A_WORD.search(words.decode(western)):
        return western  # names from several countries
    return detected


def _sample(data: bytes) -> bytes:
    """The first different words that are not ASCII. No encoding splits a letter at a blank."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 20, 0) if first else 0
    words = dict.fromkeys(re.findall(rb"[0-9\x40-\xff]+", data[start : start + _SAMPLE_BYTES]))
    return b" ".join([word for word in words if not word.isascii()][:_SAMPLE_WORDS]) + b" "


def _detect(words: bytes) -> tuple[str, ...]:
    """The codecs for what Firefox's detector finds; none on a platform that lacks the detector."""
    if all(len(word) == 2 for word in words.split(b" ")[:-1]):  # it distrusts lone ideographs
        words = b" ".join(re.findall(rb".{1,6}", words.replace(b" ", b""))) + b" "
    with suppress(ImportError, LookupError):
        from chardetng_py import detect

        name = detect(words)
        return _CODECS.get(name) or (codecs.lookup(name).name,)
    return ()


def _spells_one_language(words: bytes, encoding: str, alphabets: tuple[str, ...]) -> bool:
    """Whether the words read as ASCII with some letters of one alphabet, and no stray capitals."""
    text = words.decode(encoding, "replace")
    others = [letter for letter in text if not letter.isascii() and letter not in _JOINERS + _SIGNS]
    if 2 * len(others) >= len(re.findall(r"\S", text)) > 0 or re.search(r"[^\x00-\x7f]{4}", text):
        return False
    pairs = re.findall(r"(?=(\w)([^\x00-\x7f]))", text)
    if any(before.islower() and letter.isupper() for before, letter in pairs):
        return False
    if _SIGN_IN_A_WORD.search(text):
        return False
    letters = {letter.lower()[0] for letter in others}  # the Turkish İ gives i
    return any(letters <= {*alphabet, "i"} for alphabet in alphabets)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (UnicodeError, LookupError):
        return False
    return True
