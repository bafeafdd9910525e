"""Ways to keep most of the best solution, and the search of what they leave free."""
