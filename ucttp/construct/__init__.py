from ucttp.construct._first import FirstTimetable, Greedy
