"""The parts of the window that bring files in: lists, the mapping screen, and matching."""
