"""Jobs: tables with their plan and results, kept on this computer for the page."""
