"""Many designs at once: which ones, a row for each, the stored results, and their summary."""
