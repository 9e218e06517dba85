"""One writer of boxes for each markup."""
