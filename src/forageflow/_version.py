"""The package version, which every stored result carries."""

__version__ = "0.2.0"
