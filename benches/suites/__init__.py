"""Each file here lists its suites in `SUITES`, and gets make goals of its own name."""
