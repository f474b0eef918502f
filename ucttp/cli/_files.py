"""The commands that check, convert and create files."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import ucttp
from ucttp.cli._common import (
    INVALID,
    VALID,
    add_command,
    add_instance,
    add_output,
    checked_outputs,
    print_verdict,
    read_instance,
    write_outputs,
)

_TIMETABLE = "a .sln, .csv or .xlsx timetable"
_PROBLEM = "a .tim file, an .xlsx workbook or a folder"
_GENERATOR_COUNTS = ("events", "rooms", "students", "features", "precedences", "seed")


def add_commands(commands: Any) -> None:
    parser = add_command(commands, "validate", validate)
    add_instance(parser)
    parser.add_argument("solution", type=Path, metavar="SOLUTION", help=_TIMETABLE)
    parser.add_argument("--json", action="store_true", help="print the cost by constraint as JSON")

    parser = add_command(commands, "check", check)
    add_instance(parser, weights=False)
    parser.add_argument(
        "solution", type=Path, nargs="?", metavar="SOLUTION", help=f"{_TIMETABLE} whose unplaced events to explain"
    )
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")

    parser = add_command(commands, "export", export)
    add_instance(parser)
    parser.add_argument("solution", type=Path, metavar="SOLUTION", help=_TIMETABLE)
    add_output(parser, required=True)

    parser = add_command(commands, "convert", convert)
    add_instance(parser, weights=False)
    parser.add_argument("target", type=Path, metavar="TARGET", help=_PROBLEM)

    parser = add_command(commands, "template", template)
    parser.add_argument("target", type=Path, metavar="TARGET", help="a folder or an .xlsx workbook")

    parser = add_command(commands, "generate", generate)
    parser.add_argument("target", type=Path, metavar="TARGET", help=_PROBLEM)
    defaults = ucttp.generate.__kwdefaults__ or {}
    for name in _GENERATOR_COUNTS:
        parser.add_argument(f"--{name}", type=int, metavar="N", default=defaults[name], help="default %(default)s")


def validate(options: argparse.Namespace) -> int:
    """Score a timetable and name what breaks it."""
    solution = ucttp.io.read_solution(options.solution, read_instance(options))
    if not options.json:
        return print_verdict(solution)
    print(json.dumps(solution.breakdown()))
    return VALID if solution.feasible else INVALID


def check(options: argparse.Namespace) -> int:
    """Look for errors in the input, and for proofs that an event cannot be placed."""
    problem = read_instance(options)
    obstacles = ucttp.diagnose(problem)
    reasons = ucttp.explain_unplaced(ucttp.io.read_solution(options.solution, problem)) if options.solution else {}
    unplaced = {problem.event_names[event]: reason for event, reason in reasons.items()}
    if options.json:
        found = [asdict(o) | {"events": [problem.event_names[event] for event in o.events]} for o in obstacles]
        print(json.dumps({"statistics": problem.statistics(), "obstacles": found, "unplaced": unplaced}))
    else:
        print(
            ", ".join(f"{problem.statistics()[what]:,} {what}" for what in ("events", "rooms", "students", "timeslots"))
        )
        print("\n".join(map(str, obstacles)) or "no quick proof that any event must stay out")
        for name, reason in unplaced.items():
            print(f"event {name} is unplaced: {reason}")
    return INVALID if obstacles or unplaced else VALID


def export(options: argparse.Namespace) -> int:
    """Write an existing timetable in other formats."""
    problem = read_instance(options)
    outputs = checked_outputs(options, problem)
    solution = ucttp.io.read_solution(options.solution, problem)
    print(*write_outputs(solution, outputs), sep="\n")
    return print_verdict(solution)


def convert(options: argparse.Namespace) -> int:
    """Write a problem in another format."""
    ucttp.io.write_problem(read_instance(options), options.target)
    print(f"wrote {options.target}")
    return VALID


def template(options: argparse.Namespace) -> int:
    """Write empty tables to fill in."""
    ucttp.io.write_template(options.target)
    print(f"wrote {options.target}: fill in enrolments and rooms; the other tables may stay as they are")
    return VALID


def generate(options: argparse.Namespace) -> int:
    """Write a random problem that has a perfect timetable."""
    perfect = ucttp.generate(**{name: getattr(options, name) for name in _GENERATOR_COUNTS})
    ucttp.io.write_problem(perfect.problem, options.target)
    print(f"wrote {options.target}")
    return VALID
