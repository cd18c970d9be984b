"""Wording a failure of the database or the machine, without quoting anyone's data."""

import errno

import duckdb

_DISK_FULL = (
    "the disk is full. Free some space, or set temp_directory under [resources] to a larger disk. "
    "The last good warehouse is as it was."
)
_SIGNS_OF_A_FULL_DISK = ("No space left", "quota exceeded", "File too large", "max_temp_directory")


def describe_failure(error: duckdb.Error | OSError, *, is_refusal: bool = False) -> str:
    """`is_refusal` is for a step whose invalid input is an estimator's own message."""
    if isinstance(error, OSError):
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            return _DISK_FULL
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error}."
    if any(sign in str(error) for sign in _SIGNS_OF_A_FULL_DISK):
        return _DISK_FULL
    if isinstance(error, duckdb.OutOfMemoryException):
        return "memory ran out. Raise memory_limit, or lower threads, under [resources]."
    quotes_a_value = duckdb.ConversionException | duckdb.OutOfRangeException
    if isinstance(error, quotes_a_value | duckdb.InvalidInputException) and not is_refusal:
        return "a value could not be used. Check any SQL in popest.toml against the data."
    return str(error).split("\n\n")[0].removeprefix("Invalid Input Error: ")
