"""The figures and findings of the optimal-harvest analysis."""
