"""Stage 3: what each column is like, and handing the columns to roles."""
