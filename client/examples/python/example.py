"""This example has given way to a package. docs/clients.md says how to install it."""

raise SystemExit(
    "Install the package with `pip install ./client/python`, and run training_batches.py or "
    "message_batches.py in this folder. See docs/clients.md."
)
