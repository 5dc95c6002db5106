"""What users give: quantities, sweeps, descriptions, measurements and baselines."""
