"""Data statements as columns of keys and values, each traceable to its token."""
