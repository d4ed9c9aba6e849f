"""Quick fixes, and refactorings of data."""
