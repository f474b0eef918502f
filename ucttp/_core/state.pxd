from ucttp._core.arena cimport Arena
from ucttp._core.data cimport StateData
from ucttp._core.instance cimport Instance
from ucttp.plugin cimport ANY_ROOM, UNPLACED, Change, Moves, Timetable


cdef class State(Timetable):
    cdef StateData data
    cdef Instance instance
    cdef Arena arena
    cdef unsigned long searching_thread  # 0 unless a search owns the timetable
    cdef readonly object _problem, _slots, _rooms

    cdef int require_access(self, bint to_change) except -1
    cdef int use_gains(self, bint wanted) except -1


cdef int reject_move(StateData* s, const Change* changes, int faulty) except -1 nogil


cdef inline StateData* data_of(Timetable timetable) noexcept nogil:
    # Only a State gets past Timetable._prepare, so compiled blocks never see anything else.
    return &(<State>timetable).data


cdef inline bint is_in_range(const StateData* s, const Change* change) noexcept nogil:
    if not 0 <= change.event < s.instance.n_events:
        return False
    if change.slot == UNPLACED:
        return ANY_ROOM <= change.room < s.instance.n_rooms
    return 0 <= change.slot < s.instance.n_slots and (
        change.room == ANY_ROOM or 0 <= change.room < s.instance.n_rooms
    )


cdef inline int check_move(StateData* s, const Change* changes, int length) except -1 nogil:
    # The boundary: every move that a built-in does not vouch for passes through here.
    cdef int marked = 0, i
    while marked < length and is_in_range(s, changes + marked) and not s.in_journal[changes[marked].event]:
        s.in_journal[changes[marked].event] = True
        marked += 1
    for i in range(marked):
        s.in_journal[changes[i].event] = False
    return 0 if marked == length else reject_move(s, changes, marked)


cdef inline void vouch(Moves moves, int first, int promise) noexcept nogil:
    # The promise covers the whole buffer, so it is made only if the caller wrote all of it.
    if first == 0:
        moves._vouched = promise
