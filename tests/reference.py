"""The model in plain Python, sharing no code with the kernels."""

from collections import Counter
from itertools import combinations

HARD = (
    "student_clashes",
    "lecturer_clashes",
    "room_clashes",
    "unsuitable_rooms",
    "closed_rooms",
    "unavailable_slots",
    "order_violations",
    "broken_pins",
)
SOFT = ("last_period", "consecutive", "single", "idle", "custom", "slot_penalty")


def day_penalties(penalties, busy):
    classes = [period for period, flag in enumerate(busy) if flag]
    run = penalties.longest_run + 1
    return {
        "last_period": penalties.last_period * busy[-1],
        "consecutive": penalties.consecutive * sum(all(busy[i : i + run]) for i in range(len(busy) - run + 1)),
        "single": penalties.single * (len(classes) == 1),
        "idle": penalties.idle * (classes[-1] - classes[0] + 1 - len(classes) if classes else 0),
        "custom": penalties.custom(tuple(busy)) if penalties.custom else 0,
    }


class Reference:
    def __init__(self, problem):
        self.problem = problem
        self.events = range(problem.n_events)
        self.heads = problem.head_counts.tolist()
        self.attends = [set() for _ in range(problem.n_students)]
        self.teaches = [set() for _ in range(problem.n_lecturers)]
        for student, event in problem.enrolments.tolist():
            self.attends[student].add(event)
        for lecturer, event in problem.teaching.tolist():
            self.teaches[lecturer].add(event)
        self.precedence = problem.precedence.tolist()
        self.days, first = [], 0
        for periods in problem.week.periods:
            self.days.append(range(first, first + periods))
            first += periods
        self.sizes = [
            sum(n for n, events in zip(self.heads, self.attends, strict=True) if e in events) for e in self.events
        ]
        self.rooms = [
            [r for r in range(problem.n_rooms) if self.suitable(e, r) and problem.pinned_rooms[e] in (-1, r)]
            for e in self.events
        ]
        self.conflicts = {pair for events in self.attends + self.teaches for pair in combinations(sorted(events), 2)}
        self.conflicts |= {tuple(sorted(pair)) for pair in self.precedence}
        self.conflicts |= {
            (a, b)
            for a, b in combinations(self.events, 2)
            if len(self.rooms[a]) == 1 and self.rooms[a] == self.rooms[b]
        }
        self.conflicts |= {(b, a) for a, b in self.conflicts}

    def suitable(self, event, room):
        features = zip(self.problem.event_features[event], self.problem.room_features[room], strict=True)
        return self.problem.capacities[room] >= self.sizes[event] and all(has for needs, has in features if needs)

    def available(self, event, slot):
        staffed = all(
            self.problem.lecturer_available[i, slot] for i, events in enumerate(self.teaches) if event in events
        )
        return staffed and self.problem.available[event, slot]

    def allowed(self, event, slot):
        return self.available(event, slot) and self.problem.pinned_slots[event] in (-1, slot)

    def score(self, slots, rooms):
        problem, slots, rooms = self.problem, list(slots), list(rooms)
        placed = [event for event in self.events if slots[event] >= 0]
        score = Counter(dict.fromkeys(HARD + SOFT, 0))

        def pairs(keys):
            return sum(n * (n - 1) // 2 for n in Counter(keys).values())

        for heads, events in zip(self.heads, self.attends, strict=True):
            busy = [slots[event] for event in events if slots[event] >= 0]
            score["student_clashes"] += heads * pairs(busy)
            for day in self.days:
                for name, penalty in day_penalties(problem.penalties, [slot in busy for slot in day]).items():
                    score[name] += heads * penalty
        score["lecturer_clashes"] = sum(pairs(slots[e] for e in events if slots[e] >= 0) for events in self.teaches)
        score["room_clashes"] = pairs((slots[event], rooms[event]) for event in placed)
        score["order_violations"] = sum(slots[a] >= slots[b] >= 0 for a, b in self.precedence)
        for event in placed:
            slot, room = slots[event], rooms[event]
            score["unsuitable_rooms"] += not self.suitable(event, room)
            score["closed_rooms"] += not problem.room_available[room, slot]
            score["unavailable_slots"] += not self.available(event, slot)
            score["broken_pins"] += (problem.pinned_slots[event] not in (-1, slot)) + (
                problem.pinned_rooms[event] not in (-1, room)
            )
            score["slot_penalty"] += 0 if problem.slot_penalties is None else problem.slot_penalties[event, slot]
        score["hard"] = sum(score[name] for name in HARD)
        score["distance"] = sum(self.sizes) - sum(self.sizes[event] for event in placed)
        score["unplaced"] = len(slots) - len(placed)
        score["soft"] = sum(score[name] for name in SOFT)
        return {name: int(value) for name, value in score.items()}

    def can_seat(self, events, slot):
        holder = {}

        def seat(event, seen):
            for room in self.rooms[event]:
                if room not in seen and self.problem.room_available[room, slot]:
                    seen.add(room)
                    if room not in holder or seat(holder[room], seen):
                        holder[room] = event
                        return True
            return False

        return all(seat(event, set()) for event in events)

    def is_feasible(self, slots, changes):
        """Whether a valid timetable stays valid, in some rooms, after these {event: slot} changes."""
        slots = [changes.get(event, slot) for event, slot in enumerate(slots)]
        for event, slot in changes.items():
            members = [other for other in self.events if slots[other] == slot]
            if slot < 0:
                if self.problem.pinned_slots[event] >= 0:
                    return False
            elif (
                not self.allowed(event, slot)
                or any((event, other) in self.conflicts for other in members)
                or not self.can_seat(members, slot)
            ):
                return False
        return not any(slots[a] >= slots[b] >= 0 for a, b in self.precedence)

    def gain(self, slots, event, slot):
        day = next(day for day in self.days if slot in day)
        gain = 0 if self.problem.slot_penalties is None else self.problem.slot_penalties[event, slot]
        for heads, events in zip(self.heads, self.attends, strict=True):
            if event in events:
                busy = {slots[other] for other in events}
                for sign, chosen in ((1, busy | {slot}), (-1, busy - {slot})):
                    gain += (
                        sign * heads * sum(day_penalties(self.problem.penalties, [s in chosen for s in day]).values())
                    )
        return gain
