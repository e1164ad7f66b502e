"""Results in words, tables and charts: one module a command."""
