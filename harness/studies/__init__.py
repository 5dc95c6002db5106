"""What is built on the check: the paper, surveys, yield, pairs and two-port parameters."""
