"""Files, settings and scripts: which files belong together, and what an edit invalidates."""
