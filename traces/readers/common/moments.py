"""Dates and times of day, as instruments write them."""

import re
from datetime import datetime, timedelta

# Not dateutil: it guesses at 01/02/2020 and fills in what is missing, and a wrong start would shift a whole logger.
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(r"(?<![\d:])(\d{1,4})([-./ ])(\d\d?|[a-z]{3,9})\2(\d{1,4})(?![\d:])", re.ASCII | re.IGNORECASE)
_TIME = re.compile(r"(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?) ?([AP]M)?", re.ASCII | re.IGNORECASE)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_UNSET_BEFORE_YEAR = 1981  # a clock that was never set counts from 1899, 1904, 1970 or 1980


def parse_moment(text: str) -> datetime | None:
    """None unless the text holds a time of day, and a date that can mean only one day.

    >>> str(parse_moment("02.01.20 10:00:00,5")), parse_moment("01/02/2020 10:00:00")
    ('2020-01-02 10:00:00.500000', None)
    """
    date, time = _DATE.search(text), _TIME.search(text)
    if not (date and time and (day := _year_month_day(*date.groups()))):
        return None
    hours = int(time[1]) % 12 + 12 * (time[4].upper() == "PM") if time[4] else int(time[1])
    try:
        return later(datetime(*day, hours, int(time[2])), float(time[3].replace(",", ".")))
    except ValueError:
        return None


def _year_month_day(first: str, mark: str, middle: str, last: str) -> tuple[int, int, int] | None:
    named = middle[:3].lower() in _MONTHS
    if not (named or middle.isdigit()):
        return None
    month = _MONTHS.index(middle[:3].lower()) + 1 if named else int(middle)
    if len(first) == 4:
        return int(first), month, int(last)
    if named or mark == "." or (len(last) == 4 and (int(first) > 12 or int(first) == month)):
        return int(last) + 2000 * (len(last) == 2), month, int(first)
    return (int(last), int(first), month) if len(last) == 4 and month > 12 else None


def later(moment: datetime | None, seconds: float) -> datetime | None:
    """None where there is no moment, or where the sum is no time at which anything was recorded."""
    try:
        found = moment and moment + timedelta(seconds=seconds)
    except (OverflowError, ValueError):
        return None
    return found if found and found.year >= _UNSET_BEFORE_YEAR else None


def from_serial_days(days: float) -> datetime | None:
    """From the count of days that spreadsheets and Windows programs keep."""
    return later(_SPREADSHEET_EPOCH, round(days * 86_400, 3))
