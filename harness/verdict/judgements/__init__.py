"""The judgements, one to a file. Each has a `judge`, and a row in `check.JUDGEMENTS`."""
