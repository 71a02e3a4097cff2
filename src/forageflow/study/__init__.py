"""A study as users hold it: its config, folder, published data, results and archives."""
