"""Equilibrium elasticities beside the responses in Ecosim."""
