"""Parts of the Report step."""
