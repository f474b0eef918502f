"""Neighborhoods that propose one random move at a time."""
from libc.stdint cimport uint32_t

from ucttp._core.bits cimport has, intersects, list_bits, list_set, word
from ucttp._core.clashes cimport could_replace, list_slots
from ucttp._core.data cimport FEASIBLE, Day, StateData, members_of, patterns_on, rooms_of, vacant_in
from ucttp._core.feasibility cimport keeps_order, swap_is_feasible
from ucttp._core.gains cimport slot_penalty
from ucttp._core.state cimport data_of, vouch
from ucttp.plugin cimport ANY_ROOM, UNPLACED, Moves, Neighborhood, Random, Timetable

cdef enum:
    MAX_TRIES = 100  # draws after which a neighborhood reports that it has nothing


cdef inline int random_vacant_room(StateData* s, int event, int slot, Random rng) noexcept nogil:
    cdef int count = 0, w
    for w in range(s.instance.room_words):
        count += list_bits(rooms_of(s, event)[w] & vacant_in(s, slot)[w], 64 * w, s.room_queue + count)
    return s.room_queue[rng.below(count)]


cdef inline int move_at_random(
    StateData* s, int event, bint skip_last, bint rematch, Moves moves, Random rng
) except -1 nogil:
    # Returns whether the event had anywhere to go.
    cdef int words = s.instance.room_words, first = moves.count, count = 0, i, slot
    cdef const word* rooms = s.freeable if rematch else s.vacant
    if rematch:
        s.kernels.refresh_rooms(s)
    for i in range(list_slots(s, s.clash_free, event, skip_last, s.free_slots)):
        slot = s.free_slots[i]
        s.free_slots[count] = slot
        count += intersects(rooms_of(s, event), rooms + slot * words, words) & keeps_order(s, event, slot, -1)
    if not count:
        return False
    slot = s.free_slots[rng.below(count)]
    moves.begin(event, slot, ANY_ROOM if rematch else random_vacant_room(s, event, slot, rng))
    vouch(moves, first, FEASIBLE)
    return True


cdef inline bint is_penalised(const StateData* s, int event) noexcept nogil:
    cdef int slot = s.slot_of[event], i
    if slot == UNPLACED:
        return True
    cdef const Day* day = s.instance.days + s.instance.day_of[slot]
    cdef const uint32_t* patterns = patterns_on(s, s.instance.day_of[slot])
    cdef uint32_t blamed = 0
    for i in range(s.instance.students_of.start[event], s.instance.students_of.start[event + 1]):
        blamed |= day.blame[patterns[s.instance.students_of.items[i]]]
    return (blamed >> s.instance.period_of[slot]) & 1 or slot_penalty(s, event, slot) > 0


cdef class _RoomChoice(Neighborhood):
    cdef readonly bint rematch
    _settings = ("rematch",)

    def __init__(self, *, rematch=False):
        self.rematch = rematch
        self._ready = True


cdef class MoveEvent(_RoomChoice):
    """Moves a random event to a random free place in another timeslot. Verhees's N1.

    Parameters
    ----------
    rematch : bool
        Also use timeslots where other events must change rooms to make way.
    """

    cdef int generate(self, Timetable timetable, Moves moves, Random rng) except -1 nogil:
        cdef int _
        for _ in range(MAX_TRIES):
            if move_at_random(data_of(timetable), rng.below(timetable.n_events), False, self.rematch, moves, rng):
                break
        return 0


cdef class MovePenalisedEvent(_RoomChoice):
    """Like `MoveEvent`, for an event that takes part in a soft violation or is unplaced. Verhees's N2.

    Parameters
    ----------
    rematch : bool
        Also use timeslots where other events must change rooms to make way.
    """

    cdef int generate(self, Timetable timetable, Moves moves, Random rng) except -1 nogil:
        cdef StateData* s = data_of(timetable)
        cdef int _, event
        for _ in range(MAX_TRIES if s.cost.soft or s.cost.unplaced else 0):
            event = rng.below(timetable.n_events)
            if is_penalised(s, event) and move_at_random(s, event, False, self.rematch, moves, rng):
                break
        return 0


cdef class LeaveLastPeriod(_RoomChoice):
    """Moves an event from the last period of a day to a free place in an earlier period. Verhees's N5.

    Parameters
    ----------
    rematch : bool
        Also use timeslots where other events must change rooms to make way.
    """

    cdef int generate(self, Timetable timetable, Moves moves, Random rng) except -1 nogil:
        cdef StateData* s = data_of(timetable)
        cdef int count = 0, day, w, i, event
        cdef word late
        for w in range((timetable.n_events + 63) // 64):
            late = 0
            for day in range(s.instance.n_days):
                late |= members_of(s, s.instance.days[day].first_slot + s.instance.days[day].periods - 1)[w]
            count += list_bits(late, 64 * w, s.event_list + count)
        for _ in range(min(count, <int>MAX_TRIES)):
            i = rng.below(count)
            count -= 1
            event, s.event_list[i] = s.event_list[i], s.event_list[count]
            if move_at_random(s, event, True, self.rematch, moves, rng):
                break
        return 0


cdef inline int list_swaps(StateData* s, int event, bint rematch) noexcept nogil:
    cdef int slot = s.slot_of[event], listed = 0, count = 0, w, i, other
    cdef const word* fitting = s.instance.fitting + s.room_of[event] * s.instance.event_words
    cdef word others
    for w in range((s.instance.n_events + 63) // 64):
        others = could_replace(s, event, w) & ~members_of(s, slot)[w]
        listed += list_bits(others if rematch else others & fitting[w], 64 * w, s.event_list + listed)
    for i in range(listed):  # a cheap filter without branches, before the full check
        other = s.event_list[i]
        s.event_list[count] = other
        count += (s.slot_of[other] != UNPLACED) & (rematch | has(rooms_of(s, event), max(s.room_of[other], 0)))
    listed, count = count, 0
    for i in range(listed):
        other = s.event_list[i]
        s.event_list[count] = other
        count += (could_replace(s, other, event >> 6) >> (event & 63)) & 1
    listed, count = count, 0
    for i in range(listed):
        other = s.event_list[i]
        s.event_list[count] = other
        count += swap_is_feasible(s, event, other, rematch)
    return count


cdef class SwapEvents(_RoomChoice):
    """Lets a random event trade places with one in another timeslot. Verhees's N3.

    Parameters
    ----------
    rematch : bool
        Trade timeslots only, and re-match the rooms in both.
    """

    cdef int generate(self, Timetable timetable, Moves moves, Random rng) except -1 nogil:
        cdef StateData* s = data_of(timetable)
        cdef int first = moves.count, _, event, other, count
        if self.rematch:
            s.kernels.refresh_rooms(s)
        for _ in range(MAX_TRIES):
            event = rng.below(timetable.n_events)
            count = 0 if s.slot_of[event] == UNPLACED else list_swaps(s, event, self.rematch)
            if count:
                other = s.event_list[rng.below(count)]
                moves.begin(event, s.slot_of[other], ANY_ROOM if self.rematch else s.room_of[other])
                moves.also(other, s.slot_of[event], ANY_ROOM if self.rematch else s.room_of[event])
                vouch(moves, first, FEASIBLE)
                break
        return 0


cdef inline bint all_allowed(const StateData* s, int source, int target) noexcept nogil:
    cdef int w
    for w in range(s.instance.event_words):
        if members_of(s, source)[w] & ~s.instance.allowed_in[target * s.instance.event_words + w]:
            return False
    return True


cdef class SwapTimeslots(Neighborhood):
    """Exchanges all the events of two random timeslots; each keeps its room. Verhees's N4."""

    cdef int generate(self, Timetable timetable, Moves moves, Random rng) except -1 nogil:
        cdef StateData* s = data_of(timetable)
        cdef int _, a, b, count, i, event
        for _ in range(MAX_TRIES):
            a, b = rng.below(timetable.n_slots), rng.below(timetable.n_slots)
            if a == b or not (all_allowed(s, a, b) and all_allowed(s, b, a)):
                continue
            count = list_set(members_of(s, a), s.instance.event_words, s.event_list)
            count += list_set(members_of(s, b), s.instance.event_words, s.event_list + count)
            for i in range(count):
                event = s.event_list[i]
                if i:
                    moves.also(event, a + b - s.slot_of[event], s.room_of[event])
                else:
                    moves.begin(event, a + b - s.slot_of[event], s.room_of[event])
            if count:
                break
        return 0


cdef class KempeChain(Neighborhood):
    """Sends a random event to a random timeslot, with every event of the two that must then change sides.

    Rooms are re-matched. The search drops a chain that finds no rooms or breaks a precedence.
    """

    cdef int generate(self, Timetable timetable, Moves moves, Random rng) except -1 nogil:
        cdef StateData* s = data_of(timetable)
        cdef int _, event, slot
        for _ in range(MAX_TRIES):
            event, slot = rng.below(timetable.n_events), rng.below(timetable.n_slots)
            if UNPLACED != s.slot_of[event] != slot and has(s.instance.allowed + event * s.instance.slot_words, slot):
                return timetable.add_kempe_chain(event, slot, moves)
        return 0
