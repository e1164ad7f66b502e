"""All that touches numba's insides: decorators, the cache of compiled code, random numbers.

A kernel is a loop that numba compiles to machine code.
"""
