"""The routes under /api/sources, for programs: files are opened once, and each request brings its own edits."""
