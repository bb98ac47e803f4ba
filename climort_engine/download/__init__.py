"""Fetch deaths, population and weather for a place."""
