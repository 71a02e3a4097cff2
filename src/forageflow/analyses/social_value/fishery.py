"""Whose fishery a study describes: the values of the `fishery` column."""

SHETLAND, PARTLY_SHETLAND, OWN = "Shetland sandeel", "partly Shetland sandeel", "own"
