"""What every room needs: errors, arrays, seeds, results, text, charts, safe writing, kernels.

It uses nothing else of ours.
"""
