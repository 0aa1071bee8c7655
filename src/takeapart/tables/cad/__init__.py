"""STEP assemblies as solids, and solids as the tables `joints`, `blocks` and `parts`."""
