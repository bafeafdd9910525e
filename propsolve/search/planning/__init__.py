"""What the methods on whole schedules share."""
