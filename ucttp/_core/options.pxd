# Every feasible move of one event, found with word operations and written to s.options.
from libc.stdint cimport int32_t

from ucttp._core.bits cimport BLOCK_WORDS, intersects, list_bits, lowest_bit, unite_rows, word
from ucttp._core.clashes cimport list_slots
from ucttp._core.data cimport Option, StateData, conflicts_of, members_of, rooms_of, sole_occupant
from ucttp._core.feasibility cimport is_pinned, keeps_order
from ucttp._core.gains cimport shift_delta
from ucttp._core.matching cimport freeable_without, has_room_in, has_room_instead_of, refresh_rooms
from ucttp.plugin cimport UNPLACED


cdef inline int add_ejection(StateData* s, int event, int slot, int other, int count) noexcept nogil:
    s.options[count] = Option(slot, other)
    return count + (has_room_instead_of(s, event, other) & (not is_pinned(s, other)))


cdef inline int list_insertions(StateData* s, int event, int n_free, int n_once) noexcept nogil:
    cdef int count = 0, i, slot, room, other, w
    cdef word rival
    for i in range(n_free):
        slot = s.free_slots[i]
        if has_room_in(s, event, slot):
            s.options[count] = Option(slot, -1)
            count += 1
            continue
        for room in range(s.instance.n_rooms):
            other = sole_occupant(s, slot, room)
            if other >= 0:
                count = add_ejection(s, event, slot, other, count)
    for i in range(n_once):
        slot = s.once_slots[i]
        other = 0
        for w in range(s.instance.event_words):
            rival = members_of(s, slot)[w] & conflicts_of(s, event)[w]
            other += (64 * w + lowest_bit(rival | (<word>1 << 63))) & -<int>(rival != 0)
        count = add_ejection(s, event, slot, other, count)
    return count


cdef inline int list_partners(StateData* s, int event, int n_free, int n_once) noexcept nogil:
    # Fills s.event_list with the events that could trade slots with this one without a clash.
    cdef int words = s.instance.event_words, stride = s.instance.slot_stride, count = 0, block, w, at
    cdef const word* conflicts = conflicts_of(s, event)
    cdef const word* clash_free = s.clash_free + s.slot_of[event]
    cdef const word* clash_once = s.clash_once + s.slot_of[event]
    cdef int32_t* partners = s.event_list
    cdef word in_free_slots[BLOCK_WORDS]
    cdef word in_once_slots[BLOCK_WORDS]
    for block in range(words // BLOCK_WORDS):
        unite_rows(in_free_slots, s.members + block * BLOCK_WORDS, words, s.free_slots, n_free)
        unite_rows(in_once_slots, s.members + block * BLOCK_WORDS, words, s.once_slots, n_once)
        for w in range(BLOCK_WORDS):
            at = block * BLOCK_WORDS + w
            count += list_bits(
                (in_free_slots[w] & clash_free[at * stride])
                & ~conflicts[at] | (in_once_slots[w] & clash_once[at * stride] & conflicts[at]),
                64 * at, partners + count,
            )
    return count


cdef inline int list_relocations(StateData* s, int event, int n_free, int n_once, int words) noexcept nogil:
    cdef const word* fits = rooms_of(s, event)
    cdef const word* leaves = freeable_without(s, event)
    cdef Option* options = s.options
    cdef int count = not is_pinned(s, event), i, slot, other
    options[0] = Option(UNPLACED, -1)
    for i in range(n_free):
        slot = s.free_slots[i]
        options[count] = Option(slot, -1)
        count += intersects(fits, s.freeable + slot * words, words)
    for i in range(list_partners(s, event, n_free, n_once)):
        other = s.event_list[i]
        options[count] = Option(s.slot_of[other], other)
        count += (
            intersects(fits, s.freeable_without + other * words, words)
            & intersects(s.instance.fits + other * words, leaves, words)
        )
    return count


cdef inline int keep_ordered(StateData* s, int event, int count) noexcept nogil:
    cdef int kept = 0, i
    cdef Option option
    for i in range(count):
        option = s.options[i]
        s.options[kept] = option
        kept += keeps_order(s, event, option.slot, option.partner)
    return kept


cdef inline int list_options(StateData* s, int event, bint skip_last) noexcept nogil:
    refresh_rooms(s)
    cdef int n_free = list_slots(s, s.clash_free, event, skip_last, s.free_slots)
    cdef int n_once = list_slots(s, s.clash_once, event, skip_last, s.once_slots)
    cdef int count
    if s.slot_of[event] == UNPLACED:
        count = list_insertions(s, event, n_free, n_once)
    elif s.instance.room_words == 1:  # a constant lets the compiler drop the loops over words
        count = list_relocations(s, event, n_free, n_once, 1)
    else:
        count = list_relocations(s, event, n_free, n_once, s.instance.room_words)
    return keep_ordered(s, event, count) if s.instance.has_precedence else count


cdef inline int keep_cheap_options(StateData* s, int event, int count, double ceiling) noexcept nogil:
    # Prices the options into s.option_deltas and keeps those within the ceiling.
    # Without prices nothing may leave, and the event must be a placed one.
    cdef int source = s.slot_of[event], kept = 0, i
    cdef Option option
    cdef double delta
    for i in range(count):
        option = s.options[i]
        delta = shift_delta(s, event, source, option.slot)
        if option.partner >= 0:
            delta += shift_delta(s, option.partner, option.slot, source)
        if source == UNPLACED:
            delta += (s.price[option.partner] if option.partner >= 0 else 0) - s.price[event]
        elif option.slot == UNPLACED:
            if not s.price:
                continue
            delta += s.price[event]
        s.options[kept] = option
        s.option_deltas[kept] = delta
        kept += delta <= ceiling
    return kept
