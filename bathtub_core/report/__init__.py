"""What a user takes away: the HTML report, and the Python that repeats a fit."""
