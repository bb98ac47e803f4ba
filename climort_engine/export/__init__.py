"""Writing tables and charts to files."""
