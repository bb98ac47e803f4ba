"""From daily climate to the columns of a regression."""
