"""Stage 2: from a grid to a table, with its header and without its titles and totals."""
