"""Mortality under climate scenarios."""
