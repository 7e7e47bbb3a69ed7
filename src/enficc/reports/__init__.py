"""Papers made from results: HTML reports and workbooks."""
