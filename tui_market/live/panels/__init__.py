"""One module a panel. Each draws the latest snapshot, and nothing else."""
