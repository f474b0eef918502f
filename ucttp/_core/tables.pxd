from ucttp._core.arena cimport Arena
from ucttp._core.data cimport StateData


cdef int allocate_assignment(StateData* s, Arena arena) except -1
cdef void copy_assignment(StateData* s, const StateData* source) noexcept
cdef int build_tables(StateData* s, Arena arena) except -1
cdef int build_gains(StateData* s, Arena arena) except -1
