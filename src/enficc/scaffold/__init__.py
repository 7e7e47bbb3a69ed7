"""Getting a plant file ready: what ``inspect`` and ``check`` find, and what ``init`` writes."""
