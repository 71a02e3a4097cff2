"""The report on sustained fishing in Ecosim."""
