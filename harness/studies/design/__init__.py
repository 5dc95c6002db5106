"""From masks to the smallest composite filter that meets them."""
