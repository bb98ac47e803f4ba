"""Turns a project of format 1 into format 2. It uses none of the engine's classes, so they are free to change."""
