"""Chapter 6 of the thesis: rebalancing and log-periodic fits."""
