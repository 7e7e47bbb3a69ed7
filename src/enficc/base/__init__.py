"""What every room stands on: errors, findings, words, limits, files and the table catalogue."""
