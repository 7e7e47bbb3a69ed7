"""The plant file and XM's request JSON."""
