"""The workbench: a face on the stages, in the browser. Its screens never compute: workers do."""
