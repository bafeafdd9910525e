"""Search on whole schedules, held in plain arrays. Read `project`, `timetables`, `decoder` and `plan` first."""
