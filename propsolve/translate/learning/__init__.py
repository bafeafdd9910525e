"""The forms that constraints take while a search learns."""
