"""The parts of the Project pane."""
