"""Compiling the engines, which takes seconds each and is needed once after installing.

The app compiles the engine that it needs at once, and a background process compiles the others.
They share numba's cache on disk. A thread would not do, since numba compiles one kernel at a time
and stalls the screen while it does.
"""
