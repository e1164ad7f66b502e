"""Doing many pieces of work at once: in threads, in local processes or on a cluster."""
