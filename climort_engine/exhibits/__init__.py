"""Results as plain data: sentences, tables and charts."""
