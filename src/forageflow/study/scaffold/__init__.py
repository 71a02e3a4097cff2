"""New studies, as `forageflow init` writes them."""
