"""Linking registers: its settings, and the steps that one SELECT cannot do."""
