"""The mortality models."""
