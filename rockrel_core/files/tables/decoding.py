"""Bytes to text."""

import codecs
import re
from contextlib import suppress

from rockrel_core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["gb18030", "big5", "cp932", "cp949", "cp1251", "cp1253", "cp1252"]
_SAMPLE = 1 << 16
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")
NOT_A_TABLE = "is not a table that can be read. Save it as CSV, text or a workbook."


def decode(data: bytes) -> tuple[str, str]:
    """The text, with plain line ends, and the name of its encoding."""
    encoding = _encoding(data)
    text = data.decode(encoding, errors="replace").rstrip("\x00\x1a")
    if text.startswith("%PDF") or len(_CONTROLS.findall(text, 0, _SAMPLE)) > 2:
        raise InputError("data", NOT_A_TABLE)
    if "\r" in text:
        # Text written twice through Windows ends its lines CR CR LF.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    name = encoding.removesuffix("-sig").upper().replace("CP", "Windows-")
    return text.replace("\ufeff", "").replace("\x00", ""), name


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE].rstrip(b"\0")
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    text = data.decode("utf-8", errors="replace")
    broken = text.count("\ufffd")
    # One damaged byte must not turn every other accent into nonsense.
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - broken
    return "utf-8" if sound >= 4 * broken else _code_page(data)


def _code_page(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = data[start : start + _SAMPLE]
    if len(sample) == _SAMPLE:
        sample = sample.rpartition(b"\n")[0] or sample
    # Detectors misjudge short Western files, whose accented letters stand alone.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if max(map(len, runs), default=0) < 3 and sum(len(run) == 1 for run in runs) >= len(runs) / 2:
        return "cp1252"
    with suppress(UnicodeDecodeError):
        sample.decode("gb2312")
        return "gb18030"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
