"""Climort's calculations. Every submodule is internal: the supported interface is the batch command."""

__version__ = "0.1.0"
