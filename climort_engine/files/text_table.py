"""Text to grid: find the encoding and the separator."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from climort_engine.common.messages import InputError, Notice
from climort_engine.common.progress import Progress
from climort_engine.files import limits
from climort_engine.files.choices import MENUS, NoTable, Question
from climort_engine.files.fixed_width import cutter
from climort_engine.files.grid import ROWS_AT_ONCE, Batch, Grid, grid_from, in_batches
from climort_engine.files.json_table import json_rows
from climort_engine.files.long_text import plain_grid
from climort_engine.files.station_formats import station_batches

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SPACES = " "
_SEPARATORS = ("\t", ";", "|", ",", _SPACES)
_SAMPLE_LINES = 400
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_WRAPPED = re.compile(r'"((?:[^"]|"")*+)"[;,]*\s*')
_GUARDED_FORMULA = re.compile(r"'(?=[=+\-@])|^=\"(.*)\"$")


def clean_text(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    cell = cell.strip(" \t\r\n\x1a").strip()
    # Both are ways of telling a spreadsheet that a cell is text.
    if guard := _GUARDED_FORMULA.match(cell):
        return guard[1] if guard[1] is not None else cell[1:]
    return cell


def text_grid(name: str, content: bytes, encoding: str, progress: Progress) -> Grid:
    encoding, notices = _encoding(name, content, encoding)

    def lines() -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(content), encoding, newline="")

    try:
        sample = [line for line in islice(lines(), _SAMPLE_LINES) if line.strip()]
        if any("\x00" in line for line in sample):
            raise NoTable(f"{name} is not a text table. Save it as CSV or as an Excel workbook.")
        if sample and re.match(r"\s*[\[{]\s*([\"{\[]|$)", sample[0][:100]):
            batches = in_batches(json_rows(name, content))
            return grid_from(
                name, "", batches, lambda cell: cell if isinstance(cell, float) else clean_text(str(cell)), progress
            )
        if sample and re.match(r"\s*<[!?a-z]", sample[0], re.IGNORECASE):
            raise NoTable(f"{name} is a web page or XML, and not a table. Download or save it as CSV or .xlsx.")
        if stations := station_batches(name, next(iter(sample), ""), lines()):
            return grid_from(name, "", stations, clean_text, progress)
        unwrap = _unwrapped if _are_wrapped(sample) else str
        separator = _separator(list(map(unwrap, sample)))
        width = max((line.count(separator) for line in sample), default=0) if separator != _SPACES else 1
        limits.require_within(name, content.count(b"\n") * width, limits.TEXT_CELLS, "cells")
        if separator == _SPACES and (cut := cutter(sample)):
            return replace(grid_from(name, "", in_batches(map(cut, lines())), clean_text, progress), notices=notices)
        is_plain = unwrap is str and separator != _SPACES and encoding.startswith("utf-8")
        grid = plain_grid(name, content, separator, width + 1, clean_text, progress) if is_plain else None
        grid = grid or grid_from(name, "", _batches(name, map(unwrap, lines()), separator), clean_text, progress)
    except UnicodeError:
        raise InputError(f"{name} is damaged: it is not all {encoding} text. Save it again as “CSV UTF-8”.") from None
    return replace(grid, separator=separator, notices=notices)


def _encoding(name: str, content: bytes, chosen: str) -> tuple[str, tuple[Notice, ...]]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding, ()
    start = content[:2000]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) / 4 > start[1 - offset :: 2].count(0):
            return encoding, ()
    with suppress(UnicodeDecodeError):
        if content.isascii() or content.decode("utf-8"):
            return "utf-8", ()
    if chosen:
        return chosen, ()
    found = re.findall(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}", content[:5_000_000])
    words = list(dict.fromkeys(found))[:200]
    if any(byte < 9 for byte in start):
        raise NoTable(f"{name} is not a text table. Save it as CSV or as an Excel workbook.")
    text = content[:5_000_000].decode("utf-8", "replace")
    if 0 < 2 * text.count("\ufffd") < len(text) - len(text.encode("ascii", "ignore")):
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(f"{name}, line {line}: the file is UTF-8, but a character here is damaged. Type it again.")
    # Whole words of high bytes are another alphabet, and these signs do not belong inside Western words.
    foreign = [
        word
        for word in words
        if re.search(
            rb"[\xc0-\xff]{3}|[\x80-\xff]{4}|[A-Za-z][\x80-\x89\x8b-\x91\x98\x9b\x9d\x9f\xa1-\xac\xb1-\xb3\xb9\xbc-\xbf][a-z]",
            word,
        )
    ]
    if foreign or re.search(rb"[\x81\x8d\x8f\x90\x9d]", content):
        word = (foreign or words or [b""])[0]
        answers = {code: f"{label}: {word.decode(code, 'replace')}" for code, label in MENUS["encoding"][1].items()}
        raise Question(f"{name} is not UTF-8, and does not say which alphabet it uses.", "encoding", answers)
    example = words[0].decode("cp1252") if words else ""
    text = f"{name} is not UTF-8 and was read as Western European (“{example}”). If that is wrong, choose its encoding."
    return "cp1252", (Notice(text),)


def _are_wrapped(sample: list[str]) -> bool:
    """A spreadsheet that took each row for one cell saves it in quotation marks."""
    return sum(bool(_WRAPPED.fullmatch(line) and re.search("[;,\t]", line)) for line in sample) > 0.8 * len(sample)


def _unwrapped(line: str) -> str:
    return match[1].replace('""', '"') + "\n" if (match := _WRAPPED.fullmatch(line)) else line


def _separator(sample: list[str]) -> str:
    """The first of the usual separators that splits nearly as many lines alike as any other does."""
    if sample and (declared := re.fullmatch(r'"?sep=(.)"?\s*', sample[0], re.IGNORECASE)):
        return declared[1]
    unquoted = [re.sub(r'"[^"]*"', "x", line) for line in sample]
    alike = {}
    for separator in _SEPARATORS:
        counts = Counter(len(line.split()) - 1 if separator == _SPACES else line.count(separator) for line in unquoted)
        alike[separator] = max((lines for fields, lines in counts.items() if fields > 0), default=0)
    return next(each for each in _SEPARATORS if alike[each] >= 0.55 * max(alike.values()))


def _batches(name: str, lines: Iterator[str], separator: str) -> Iterator[Batch]:
    source = (line.strip().replace("\t", " ") + "\n" for line in lines) if separator == _SPACES else lines
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
    while True:
        first, broken = reader.line_num + 1, False
        rows: list[list[str]] = []
        try:
            rows.extend(islice(reader, ROWS_AT_ONCE))
        except csv.Error:
            broken = True
        if broken or reader.line_num >= first + len(rows):
            *numbers, after = _line_numbers(name, first, rows, separator)
            if broken:
                raise _never_closed(name, after)
            yield numbers, rows
        elif rows:
            yield range(first, first + len(rows)), rows
        else:
            return


def _line_numbers(name: str, number: int, rows: list[list[str]], separator: str) -> Iterator[int]:
    """Where each row starts, and the one after them, when some cells hold line breaks."""
    for row in rows:
        yield number
        # A stray quotation mark swallows the rows after it into one cell.
        if any(_holds_rows(cell, separator) for cell in row):
            raise _never_closed(name, number)
        number += 1 + sum(len(re.findall(r"\r\n?|\n", cell)) for cell in row)
    yield number


def _never_closed(name: str, number: int) -> InputError:
    return InputError(f"{name}, row {number}: a quotation mark is never closed. Remove it, or close it.")


def _holds_rows(cell: str, separator: str) -> bool:
    mark = re.escape(separator)
    return bool(re.search(rf"[\r\n][^\r\n]*{mark}-?\d[\d.,]*({mark}|[\r\n]|$)", cell)) and separator != _SPACES
