"""What the default search does beside searching: it bounds the objective, relaxes the model, and probes."""
