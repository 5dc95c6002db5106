"""Many filters at once, held to their baselines: from the command, or from pytest."""
