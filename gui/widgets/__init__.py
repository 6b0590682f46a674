"""Fields, tables and plots that the panels and the tools share."""
