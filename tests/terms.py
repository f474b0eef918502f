"""Small terms, written the short way."""

import ucttp


def tables(**texts):
    """Each table is one string: rows are separated by "/", and cells by ","."""
    texts = {"rooms": "room,capacity/hall,30", **texts}
    return {name: [row.split(",") for row in text.split("/")] for name, text in texts.items()}


def term(penalties=None, **texts):
    return ucttp.read(tables(**texts), penalties=penalties)


def week(**periods):
    return "day,period/" + "/".join(f"{day},{period + 1}" for day, count in periods.items() for period in range(count))


def attending(**students):
    return "student,event/" + "/".join(f"{student},{event}" for student, events in students.items() for event in events)


def solved(problem, **options):
    return ucttp.solve(problem, iterations=20_000, seed=1, **options).best
