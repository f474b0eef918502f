"""Reading and writing problems and timetables. The suffix picks the format, and every write is atomic."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from ucttp._extras import import_extra
from ucttp.cost import Penalties
from ucttp.errors import InputError
from ucttp.io._calendar import CalendarOptions, Term, write_calendar
from ucttp.io._page import write_page
from ucttp.io._sheets import TEXT_SUFFIXES
from ucttp.io._sln import read_sln, write_sln
from ucttp.io._sources import sheets_of_folder, sheets_of_mapping, sheets_of_workbook
from ucttp.io._term import problem_from_sheets
from ucttp.io._term_writer import write_empty_tables, write_tables
from ucttp.io._text import PathLike, check_writable
from ucttp.io._tim import read_tim, write_tim
from ucttp.io._timetable import read_timetable, write_timetable_csv, write_timetable_workbook
from ucttp.problem import Problem
from ucttp.solution import Solution

__all__ = ["read", "read_solution", "write_problem", "write_solution", "write_template"]

_WRITERS: dict[str, Callable[[Solution, Path], None]] = {
    ".sln": write_sln,
    ".csv": write_timetable_csv,
    ".xlsx": write_timetable_workbook,
    ".html": write_page,
}


def read(
    source: PathLike | Mapping[str, Any], *, penalties: Penalties | None = None, encoding: str | None = None
) -> Problem:
    """Read a problem.

    Parameters
    ----------
    source : path or mapping
        A ``.tim`` file, a folder of CSV tables, an ``.xlsx`` workbook, or a mapping from table names to
        data frames or rows.
    penalties : Penalties, optional
        The soft constraints; the competitions' by default.
    encoding : str, optional
        For CSV files that are not in UTF-8, UTF-16 or Windows-1252.

    Raises
    ------
    InputError
        With the file, place and cause of each fault.
    """
    if isinstance(source, Mapping):
        problem = problem_from_sheets(sheets_of_mapping(source), "the tables", "")
    elif (path := Path(source)).is_dir():
        problem = problem_from_sheets(sheets_of_folder(path, encoding), str(path), path.resolve().name)
    elif path.suffix.lower() == ".xlsx":
        problem = problem_from_sheets(sheets_of_workbook(path), str(path), path.stem)
    elif path.suffix.lower() in (".xls", ".xlsm", ".xlsb", ".ods", ".numbers"):
        raise InputError(f"{path}: save this workbook as .xlsx, or its sheets as CSV files in one folder")
    elif path.suffix.lower() in (".csv", ".tsv"):
        raise InputError(f"{path}: a problem is several tables, so give the folder that holds them")
    else:
        problem = read_tim(path)
    return problem if penalties is None else problem.replace(penalties=penalties)


def _is_table(path: Path) -> bool:
    return path.suffix.lower() in (*TEXT_SUFFIXES[:2], ".xlsx")


def read_solution(path: PathLike, problem: Problem) -> Solution:
    """Read a timetable for `problem` from a ``.sln``, ``.csv`` or ``.xlsx`` file.

    It may break any constraint. An event that a table leaves out is unplaced.
    """
    path = Path(path)
    if path.suffix.lower() in (".html", ".ics"):
        raise InputError(f"{path}: a timetable can be read back from .sln, .csv and .xlsx files only")
    return read_timetable(path, problem) if _is_table(path) else read_sln(path, problem)


def _check_output(path: Path, problem: Problem, **options: Any) -> None:
    """Raise now whatever would stop a timetable from being written later."""
    suffix = path.suffix.lower()
    if suffix not in (*_WRITERS, ".ics"):
        raise InputError(f"{path}: the suffix must be one of {', '.join(_WRITERS)} or .ics")
    known = [field.name for field in fields(CalendarOptions)] if suffix == ".ics" else []
    for option in options.keys() - known:
        raise TypeError(f"a {suffix} file takes no option {option!r}")
    if suffix == ".ics":
        Term(problem, CalendarOptions(**options))
    if options.get("per") and path.with_suffix("").is_file():
        raise InputError(f"{path.with_suffix('')}: the calendars need a folder of this name, but it is a file")
    if suffix == ".xlsx":
        import_extra("openpyxl", "xlsx")
    check_writable(path)


def write_solution(solution: Solution, path: PathLike, **options: Any) -> None:
    """Write a timetable as ``.sln``, ``.csv``, ``.xlsx``, ``.html`` or ``.ics``.

    Parameters
    ----------
    solution : Solution
        What to write.
    path : path
        Where.
    **options
        For ``.ics`` only. Required: ``term_start`` and ``term_end`` (dates, both included) and ``timezone``
        (such as ``"Europe/Brussels"``). Optional: one of ``student``, ``lecturer`` or ``room`` to name whose
        calendar it is; or ``per="student"`` (or "lecturer" or "room") for a folder, named like the file
        without its suffix, with a calendar for each.
    """
    path = Path(path)
    _check_output(path, solution.problem, **options)
    if path.suffix.lower() == ".ics":
        write_calendar(solution, path, CalendarOptions(**options))
    else:
        _WRITERS[path.suffix.lower()](solution, path)


def _tables_path(path: PathLike, choices: str) -> Path:
    path = Path(path)
    if path.suffix.lower() in (".csv", ".tim", ".xls", ".ods", ".sln", ".html", ".ics") or (
        path.is_file() and not path.suffix
    ):
        raise InputError(f"{path}: expected {choices}")
    return path


def write_problem(problem: Problem, path: PathLike) -> None:
    """Write a problem as a ``.tim`` file, an ``.xlsx`` workbook, or a folder of CSV tables.

    What the format cannot hold is refused, except that ``.tim`` drops names and spells cohorts out as
    students. Tables never replace existing ones.
    """
    if Path(path).suffix.lower() == ".tim":
        write_tim(problem, Path(path))
    else:
        write_tables(problem, _tables_path(path, "a folder, an .xlsx file or a .tim file"))


def write_template(path: PathLike) -> None:
    """Write tables to fill in: an ``.xlsx`` workbook, or a folder of CSV files. Nothing is replaced."""
    write_empty_tables(_tables_path(path, "a folder or an .xlsx file"))
