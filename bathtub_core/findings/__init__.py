"""What a fit or a ranking found, as plain values, and the one wording of each."""
