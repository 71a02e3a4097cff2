"""Ecosim without a scenario: the equations of Rpath, solved to a stated tolerance."""
