"""Seasonal ARMA models for the time factors."""
