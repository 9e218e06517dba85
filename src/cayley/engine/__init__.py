"""Plan and solve a case: look up its analyses, read their options, run them, and judge the claims."""
