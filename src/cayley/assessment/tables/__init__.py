"""Read the rosters and answer tables that spreadsheets and course platforms export."""
