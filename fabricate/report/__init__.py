"""What a job comes to: its files' names, its BOM and its totals."""
