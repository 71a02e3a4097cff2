"""Ecosim as Ecopath with Ecosim (EwE) runs it: the equations and monthly steps of a scenario."""
