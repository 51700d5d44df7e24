"""The web server's foundation: settings, HTTP and socket plumbing, limits and health."""
