"""The report's charts, as markup."""
