"""Expressions inside pandas objects. Only a program that has imported pandas gets here."""
