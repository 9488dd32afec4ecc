"""Users' own distributions: their set-up on the host, and the objects that hold them."""
