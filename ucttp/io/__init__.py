from ucttp.io._tim import read_tim as read
from ucttp.io._sln import write_sln as write_solution
