"""Run folders, and writing safely."""
