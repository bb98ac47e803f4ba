"""The answer: deaths from heat and cold on today's population and mortality, with only the weather changed."""
