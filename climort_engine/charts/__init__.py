"""What an exhibit is made of: sentences, charts and tables, as plain data."""
