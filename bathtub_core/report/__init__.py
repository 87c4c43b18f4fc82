"""An analysis as a whole: its choices, its results in words and tables, its saved file and its report."""
