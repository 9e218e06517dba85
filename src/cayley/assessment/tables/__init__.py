"""What spreadsheets and course platforms export: rosters, and tables of answers."""
