"""The food web over time, as one group is fished down (Dowd et al. 2022)."""
