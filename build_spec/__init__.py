"""Set-up, packaging and the tools around them."""
