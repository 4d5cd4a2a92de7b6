"""The report and the index: single HTML files that need no network."""
