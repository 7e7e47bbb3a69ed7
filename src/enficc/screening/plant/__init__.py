"""The plant's own values: equipment, layout and losses."""
