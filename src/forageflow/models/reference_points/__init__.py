"""Where a web settles under each fishing rate on a stock, and the rates that matter."""
