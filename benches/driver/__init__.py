"""Runs the suites, and turns their rows into tables and plots."""
