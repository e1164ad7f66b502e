"""Run folders and price files."""
