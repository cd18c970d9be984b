"""The demo: a seeded synthetic country whose truth is known, and two real Polish tables."""
