"""Generated from proto/ by scripts/python-stubs.sh."""
