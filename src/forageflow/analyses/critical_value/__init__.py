"""The value of predators at which a fish is worth more in the water (Dowd et al. 2022)."""
