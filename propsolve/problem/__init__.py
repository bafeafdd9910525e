"""What a model holds, and the snapshot of it that a call works on."""
