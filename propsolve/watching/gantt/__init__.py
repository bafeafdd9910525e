"""Gantt charts: the rows of a schedule, their markup, and the picture or the page that holds them."""
